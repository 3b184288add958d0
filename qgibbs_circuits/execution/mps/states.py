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

# For each level, the bond dimension of the filtered states and the largest of the MPO. Each about
# doubles the work of the last.
_BONDS = ((12, 64), (16, 88), (24, 112), (32, 136), (42, 160), (54, 192), (72, 224), (96, 256))

# The MPO's tolerance at level 0, which each level halves. It is at most a share of the amplitude
# that the request leaves to one site, and at most what keeps the success of 100 sites within 1%.
_TOLERANCE_SHARE, _MAX_TOLERANCE = 0.04, 3e-5

_START_BOND = 2  # against that of the filtered states: gates pass through more entangled states
_SMALLER_BOND = 0.75  # likewise, of the start's smaller part, which holds no thermofield double
_WINDOWS = (7, 9)  # the sites of each lean B♯; 11 would cost 64 times as much as 9
_SPARE_OPERATORS = 1  # the mirror image of the one in use
_BYTES = np.dtype(float).itemsize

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
    """What a program's filters leave of its start, for a level of the bonds and of the windows.

    Attributes:
        bond_levels: How many levels the bond dimensions have.
        window_levels: The same for the windows; 1 if they have no error.
    """

    def __init__(self, preparation: Preparation, order: SiteOrder) -> None:
        self._start, self._plan, self._order = preparation.start, preparation.plan, order
        self._filters = self._plan.filters
        self._grams: list[Operator] = []
        lean = any(not isinstance(plan.factors, LocalFactors) for plan in self._filters)
        self.bond_levels = len(_BONDS)
        self.window_levels = len(_WINDOWS) if lean and len(order.qubits) > _WINDOWS[0] else 1

    def output(self, level: int, window_level: int) -> Output:
        """Apply every filter in turn, and then any amplification."""
        self._grams.clear()  # frees their memory first
        self._grams += [self._gram(plan, level, _WINDOWS[window_level]) for plan in self._filters]
        bond = _BONDS[level][0]
        if not self._filters:
            start = networks.start(self._start.local_gates, self._order, bond=_START_BOND * bond)
            return Output([(1, in_pauli_basis(start))], 1.0, 0.0)
        parts, neglected = self._parts_of_start(_START_BOND * bond)
        bonds = (bond, math.ceil(_SMALLER_BOND * bond))
        steps = len(parts) * sum(plan.degree // 2 for plan in self._filters)
        with progress_bar(f"Filtering at bond dimension {bond}", steps) as bar:
            for plan, gram in zip(self._filters, self._grams, strict=True):
                shares = PEAK * plan.threshold.cosine_shares()
                parts = [
                    (factor, chebyshev_series(gram, shares, part, size, bar.update))
                    for (factor, part), size in zip(parts, bonds, strict=False)
                ]
        once = square_norm(parts)
        success = once * abs(amplification_factor(once, self._plan.rounds)) ** 2
        return Output(normalised(parts), min(success, 1.0), neglected / (once + neglected or 1.0))

    def tolerance(self, level: int) -> float:
        """The largest singular value that an MPO drops, against its largest local term."""
        if not self._filters:
            return 0.0
        amplitude = math.sqrt(self._plan.budget.requested / len(self._order.qubits))
        return min(_TOLERANCE_SHARE * amplitude, _MAX_TOLERANCE) / 2.0**level

    def work(self, level: int) -> float:
        """About how many multiplications one part of `output` takes, with the last one's MPOs."""
        return sum(
            plan.degree // 2 * step_work(gram, _BONDS[level][0])
            for plan, gram in zip(self._filters, self._grams, strict=True)
        )

    def _parts_of_start(self, bond: int) -> tuple[Superposition, float]:
        """The real states that are worth filtering, and the weight of the rest."""
        if not self._start.unitary:  # the anneal start
            return [(1, bell_pairs(self._start.sites))], 0.0
        start = networks.start(self._start.local_gates, self._order, bond=bond)
        larger, smaller = real_parts(in_pauli_basis(start))
        weight = max(square_norm([smaller]), 0.0)
        if weight > _NEGLIGIBLE * self._plan.budget.requested * self._plan.overlap:
            return [larger, smaller], 0.0
        return [larger], weight

    def _gram(self, plan: Plan, level: int, window: int) -> Operator:
        """𝔹†𝔹/α² of one filter."""
        qubits, bond = self._order.qubits, _BONDS[level][1]
        require_bytes(
            (_SPARE_OPERATORS + len(self._filters)) * len(qubits) * (4 * bond) ** 2 * _BYTES,
            task=f"The matrix product operator of {len(qubits):,} sites",
            advice="Use a shorter chain. resources() counts without simulating.",
        )
        truncation = Truncation(self.tolerance(level), bond)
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
            tensors, scale = parent.operator(window, truncation)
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
    return normalised([(4, fine), (-complex(phase), coarse)])
