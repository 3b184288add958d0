"""The logarithm of a start's overlap at one precision, and its errors from coarser ones."""

import functools
import math
import sys
from typing import TYPE_CHECKING, NamedTuple

from qgibbs_circuits.networks.recipes import Recipe, StartRecipe, TfdRecipe
from qgibbs_circuits.networks.stretches import Stretch
from qgibbs_circuits.progress import tracked

if TYPE_CHECKING:
    from tenpy.networks.mps import MPS


class Precision(NamedTuple):
    """The approximations, each of which improves when it is doubled.

    Attributes:
        steps: The Trotter steps of the TFD, a multiple of 4.
        tfd_bond: The largest bond dimension of the TFD.
        start_bond: That of the start.
        margin: How many places neighbouring stretches share, if the line is split.
    """

    steps: int
    tfd_bond: int
    start_bond: int
    margin: int

    def scaled(self, name: str, factor: float) -> "Precision":
        """With one field multiplied by `factor`."""
        return self._replace(**{name: int(getattr(self, name) * factor)})

    def recipes(self, stretch: Stretch) -> tuple[TfdRecipe, StartRecipe]:
        """The two states whose overlap is sought."""
        tfd = TfdRecipe(stretch.length, stretch.terms, self.tfd_bond, self.steps)
        return tfd, StartRecipe(stretch, self.start_bond)


class Comparisons:
    """The states of one line, each built once, within a limit on their total work."""

    def __init__(self, line: Stretch, max_work: float) -> None:
        self._line, self._work_left = line, max_work
        self._states: dict[Recipe, MPS] = {}
        self._logarithms: dict[tuple[Recipe, Recipe], float] = {}
        self._split = functools.cache(line.split)

    @property
    def largest_bond(self) -> int:
        """The largest bond dimension of any state so far."""
        return max(max(state.chi, default=1) for state in self._states.values())

    def build_if_affordable(self, precision: Precision) -> bool:
        """Build the states that `estimate` needs, unless that would pass the limit of work."""
        stretches, narrower = self._stretches(precision.margin)
        variants = [precision.scaled(name, 1 / 2) for name in Precision._fields]
        variants.append(precision.scaled("steps", 1 / 4))
        needed = [
            r for variant in variants for stretch in stretches for r in variant.recipes(stretch)
        ]
        needed += [recipe for stretch in narrower for recipe in precision.recipes(stretch)]
        missing = [recipe for recipe in dict.fromkeys(needed) if recipe not in self._states]
        work = sum(recipe.work() for recipe in missing)
        if work > self._work_left:
            return False
        self._work_left -= work
        for recipe in tracked(missing, "Overlap of the start", len(missing)):
            self._states[recipe] = recipe.build()
        return True

    def estimate(self, precision: Precision) -> tuple[float, dict[str, float]]:
        """ln|⟨TFD|start⟩|² extrapolated to short steps, and its error from each field.

        An error is the change from half the field's value. Two states can differ and yet have the
        same overlap with a third, so the logarithm of their own fidelity is added to it.
        """
        stretches, narrower = self._stretches(precision.margin)
        fine, middle, coarse = (
            self._log_overlap(stretches, precision.scaled("steps", 1 / k)) for k in (1, 2, 4)
        )
        # The error of the steps is of second order, so a third of the last change is still to come.
        best, previous = fine + (fine - middle) / 3, middle + (middle - coarse) / 3
        errors = {"margin": abs(fine - self._log_overlap(narrower, precision))}
        for name in ("steps", "tfd_bond", "start_bond"):
            half = precision.scaled(name, 1 / 2)
            change = (
                best - previous if name == "steps" else fine - self._log_overlap(stretches, half)
            )
            log_fidelity = sum(
                weight * self._logarithm(precision.recipes(stretch)[k], half.recipes(stretch)[k])
                for stretch, weight in stretches.items()
                for k in (0, 1)
            )
            errors[name] = abs(change) + abs(log_fidelity)
        return min(best, 0.0), errors

    def _stretches(self, margin: int) -> tuple[dict[Stretch, int], dict[Stretch, int]]:
        """Stretches of this margin and of half of it, or twice the whole line if it is shorter."""
        if 4 * margin < self._line.length:
            stretches, narrower = self._split(margin), self._split(margin // 2)
            if sum(stretch.length for stretch in {*stretches, *narrower}) < self._line.length:
                return stretches, narrower
        return {self._line: 1}, {self._line: 1}

    def _log_overlap(self, stretches: dict[Stretch, int], precision: Precision) -> float:
        return sum(
            weight * self._logarithm(*precision.recipes(stretch))
            for stretch, weight in stretches.items()
        )

    def _logarithm(self, bra: Recipe, ket: Recipe) -> float:
        """ln|⟨bra|ket⟩|², which is finite even for orthogonal states."""
        if (bra, ket) not in self._logarithms:
            amplitude = 1 if bra == ket else abs(self._states[bra].overlap(self._states[ket]))
            self._logarithms[bra, ket] = 2 * math.log(max(amplitude, sys.float_info.min))
        return self._logarithms[bra, ket]
