"""States on a stretch as hashable descriptions, whose work is known before they are built."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qgibbs_circuits.hamiltonians.terms import Term
from qgibbs_circuits.networks.operators import LineOperator, trotter_step
from qgibbs_circuits.networks.states import apply_to_bell_pairs
from qgibbs_circuits.networks.stretches import Stretch

if TYPE_CHECKING:
    from tenpy.networks.mps import MPS

# Work is counted as rows × rows × columns of the real matrices that are decomposed. One core does
# about 1e9 a second, and against that these were measured:
_WORK_PER_BOND = 2.5e5  # NumPy's overhead for each bond of an operator
_WORK_PER_SITE = 2e6  # TeNPy's for the canonical form and the overlaps of a state
_COMPLEX_WORK = 2.5


class TfdRecipe(NamedTuple):
    """e^{-Σ terms} on Bell pairs. It holds no gates, so stretches with equal terms share it."""

    length: int
    terms: tuple[Term, ...]
    bond: int
    steps: int

    def build(self) -> "MPS":
        """The state."""
        step = trotter_step(self.terms, 1 / self.steps)
        return apply_to_bell_pairs(step * self.steps, self.length, self.bond)

    def work(self) -> float:
        """About the most that `build` takes."""
        step = trotter_step(self.terms, 1 / self.steps)
        return _work(step, self.steps, self.length, self.bond)


class StartRecipe(NamedTuple):
    """The gates of a stretch on Bell pairs."""

    stretch: Stretch
    bond: int

    def build(self) -> "MPS":
        """The state."""
        return apply_to_bell_pairs(self.stretch.gates, self.stretch.length, self.bond)

    def work(self) -> float:
        """About the most that `build` takes."""
        return _work(self.stretch.gates, 1, self.stretch.length, self.bond)


Recipe = TfdRecipe | StartRecipe


def _work(operators: Sequence[LineOperator], repeats: int, length: int, bond: int) -> float:
    is_complex = any(np.iscomplexobj(t) for operator in operators for t in operator.tensors)
    work = 0.0
    for operator in operators:
        for place, tensor in enumerate(operator.tensors[1:], operator.first + 1):
            size = min(bond, 4 ** min(place, length - place))
            arithmetic = (len(tensor) * size) ** 2 * 4 * size
            work += _WORK_PER_BOND + arithmetic * (_COMPLEX_WORK if is_complex else 1)
    return repeats * max(work, _WORK_PER_BOND * len(operators)) + _WORK_PER_SITE * length
