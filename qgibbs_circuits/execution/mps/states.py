"""The heralded output and the thermofield double, at ever finer resolutions."""

import math
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.chains.operators import Operator, Truncation
from qgibbs_circuits.chains.parent import ChainParent
from qgibbs_circuits.chains.pauli_sums import local_parent
from qgibbs_circuits.chains.series import chebyshev_series, step_work
from qgibbs_circuits.chains.states import bell_pairs
from qgibbs_circuits.chains.superpositions import (
    Superposition,
    in_pauli_basis,
    matrix_element,
    normalised,
    real_parts,
    square_norm,
)
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.ordering import SiteOrder
from qgibbs_circuits.memory import require_bytes
from qgibbs_circuits.networks import states as networks
from qgibbs_circuits.networks.operators import line_terms
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.polynomials.fixed_point import amplification_factor
from qgibbs_circuits.polynomials.minimax import PEAK
from qgibbs_circuits.progress import progress_bar
from qgibbs_circuits.samplers.time_weights import Delta
from qgibbs_circuits.warm_starts.preparation import Preparation

BONDS = (12, 16, 24, 32, 48, 64, 96)
"""Of the Chebyshev vectors at each level. Each about doubles the work of the last."""

_START_BOND = 2  # against that of the Chebyshev vectors: gates pass through more entangled states

# For each level of the MPO, its largest bond dimension, and its tolerance against the amplitude
# that the request leaves to one site.
_OPERATORS = ((64, 2e-2), (128, 3e-3), (192, 5e-4), (288, 1e-4))
_WINDOWS = (7, 9)  # the sites of each lean B♯ at each level; 11 would cost 64 times as much as 9
_OPERATOR_COPIES = 3  # the last level, the next, and its mirror image

# For each level of the TFD, its bond dimension, and its Trotter steps for each unit of the largest
# coefficient of βH/2.
_TARGETS = ((16, 4), (24, 8), (36, 16), (54, 32), (80, 64))

_NEGLIGIBLE = 1e-4  # the weight of a part of the start, against the infidelity that it could cause


class Output(NamedTuple):
    """A normalised output, its probability, and the weight of what was left out, against it."""

    state: Superposition
    success: float
    neglected: float


class Outputs:
    """What a program's filters leave of its start, for a level of the MPO and one of the bond.

    Attributes:
        operator_levels: How many levels the MPOs have.
    """

    def __init__(self, preparation: Preparation, order: SiteOrder) -> None:
        self._start, self._plan, self._order = preparation.start, preparation.plan, order
        self._filters = (*self._plan.stages, self._plan)
        self._built: tuple[int, list[Operator]] = (-1, [])
        lean = any(not isinstance(plan.factors, LocalFactors) for plan in self._filters)
        # Once windows stop growing, a comparison of levels would no longer show their error.
        windowed = lean and len(order.qubits) > _WINDOWS[-1]
        self.operator_levels = len(_WINDOWS if windowed else _OPERATORS)

    def output(self, operator_level: int, bond_level: int) -> Output:
        """Apply every filter in turn, and then any amplification."""
        grams, bond = self._grams(operator_level), BONDS[bond_level]
        parts, neglected = self._parts_of_start(_START_BOND * bond)
        steps = len(parts) * sum(plan.degree // 2 for plan in self._filters)
        with progress_bar(f"Filtering at bond dimension {bond}", steps) as bar:
            for plan, gram in zip(self._filters, grams, strict=True):
                shares = PEAK * plan.threshold.cosine_shares()
                parts = [
                    (factor, chebyshev_series(gram, shares, part, bond, bar.update))
                    for factor, part in parts
                ]
        once = square_norm(parts)
        success = once * abs(amplification_factor(once, self._plan.rounds)) ** 2
        return Output(normalised(parts), min(success, 1.0), neglected / (once + neglected or 1.0))

    def work(self, operator_level: int, bond_level: int) -> float:
        """About how many multiplications `output` takes, from the MPOs that were built last."""
        level, grams = self._built
        growth = (_OPERATORS[operator_level][0] / _OPERATORS[level][0]) ** 2
        return growth * sum(
            plan.degree // 2 * step_work(gram, BONDS[bond_level])
            for plan, gram in zip(self._filters, grams, strict=True)
        )

    def _parts_of_start(self, bond: int) -> tuple[Superposition, float]:
        """The real states that are worth filtering, and the weight of the rest."""
        if self._plan.stages or not self._start.unitary:
            return [(1, bell_pairs(self._start.sites))], 0.0
        start = networks.start(self._start.local_gates, self._order, bond=bond)
        larger, smaller = real_parts(in_pauli_basis(start))
        weight = max(square_norm([smaller]), 0.0)
        if weight > _NEGLIGIBLE * self._plan.budget.requested * self._plan.overlap:
            return [larger, smaller], 0.0
        return [larger], weight

    def _grams(self, level: int) -> list[Operator]:
        """𝔹†𝔹/α² of each filter."""
        if self._built[0] != level:
            self._built = (level, [self._gram(plan, level) for plan in self._filters])
        return self._built[1]

    def _gram(self, plan: Plan, level: int) -> Operator:
        qubits, (bond, share) = self._order.qubits, _OPERATORS[level]
        # Tensors are usually about half as wide as they may be, and so a quarter of the size.
        require_bytes(
            _OPERATOR_COPIES * len(qubits) * 16 * (bond // 2) ** 2 * np.dtype(float).itemsize,
            task=f"The matrix product operator of {len(qubits):,} sites",
            advice="Use a shorter chain. resources() counts without simulating.",
        )
        truncation = Truncation(share * math.sqrt(self._plan.budget.requested / len(qubits)), bond)
        if isinstance(plan.factors, LocalFactors):
            tensors, scale = local_parent(plan.factors, qubits, truncation)
        else:
            parent = ChainParent(plan.factors, Delta(), qubits)
            if min(parent.least_window, len(qubits)) > _WINDOWS[0]:
                raise InputError(
                    f"A coupling and the terms of H that touch it cover {parent.least_window} "
                    f"qubits, and an MPS simulation of a lean plan takes up to {_WINDOWS[0]}. "
                    "Compile with construction='local'."
                )
            tensors, scale = parent.operator(_WINDOWS[min(level, len(_WINDOWS) - 1)], truncation)
        return [scale / plan.alpha**2 * tensors[0], *tensors[1:]]


TARGET_LEVELS = len(_TARGETS)
"""How many levels `target` has."""


def target(plan: Plan, order: SiteOrder, level: int) -> Superposition:
    """The normalised TFD at the requested β, extrapolated from two lengths of the Trotter step.

    The error of each falls as the square of the step, so that of 4 · fine - coarse as its fourth
    power.
    """
    hamiltonian, (bond, density) = plan.factors.hamiltonian, _TARGETS[level]
    terms = line_terms(hamiltonian, plan.beta, order.qubits)
    steps = math.ceil(density * max([abs(term.coefficient) for term in terms], default=0.0) or 1)
    coarse, fine = (
        in_pauli_basis(networks.tfd(hamiltonian, plan.beta, order, bond=bond, steps=count))
        for count in (steps, 2 * steps)
    )
    phase = np.exp(1j * np.angle(matrix_element([(1, coarse)], [(1, fine)])))
    return normalised([(4, fine), (-phase, coarse)])
