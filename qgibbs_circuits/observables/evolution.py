"""Choose the Trotter steps of e^{iHt} for a tolerance, and bound their error."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import TooLargeError
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.spectrum import MAX_DENSE_QUBITS
from qgibbs_circuits.hamiltonians.terms import operator_of
from qgibbs_circuits.hamiltonians.trotter import STAGES, commuting_groups
from qgibbs_circuits.hamiltonians.validation import one_norm, without_constant
from qgibbs_circuits.plans.time_grid import TimeGrid

_MAX_STEPS = 10**6  # more would take hours to simulate, and their rounding would show
_MAX_PRODUCTS = 10**6  # of two Pauli strings, in the commutators of one depth: about a second


class Evolution(NamedTuple):
    """A grid with one time, and a bound on the operator norm of its error."""

    grid: TimeGrid
    error: float


class Evolutions:
    """The error is computed from matrices on a few qubits, and bounded by commutators above."""

    def __init__(self, hamiltonian: SparsePauliOp) -> None:
        self._qubits, self._groups = hamiltonian.num_qubits, commuting_groups(hamiltonian)
        self._norm = one_norm(without_constant(hamiltonian))
        self._dense = DenseTrotter(hamiltonian) if self._qubits <= MAX_DENSE_QUBITS else None

    def within(self, time: float, tolerance: float) -> Evolution:
        """The evolution with the fewest stages that was found to meet the tolerance."""
        if not time or len(self._groups) <= 1:
            return Evolution(TimeGrid(abs(time), (), offset=int(np.sign(time))), 0.0)
        orders = STAGES if self._dense else [2]
        found = [each for order in orders if (each := self._search(time, order, tolerance))]
        if not found:
            raise TooLargeError(
                f"The evolution to the time {time:g} needs more than {_MAX_STEPS:,} Trotter steps. "
                "Ask for a shorter time or less precision."
            )
        return min(found, key=lambda each: each.grid.num_steps * len(STAGES[each.grid.order]))

    def _search(self, time: float, order: int, tolerance: float) -> Evolution | None:
        steps = 1
        while steps <= _MAX_STEPS:
            error = self._error(abs(time), order, steps)
            if error <= tolerance:
                offset = steps if time > 0 else -steps
                return Evolution(TimeGrid(abs(time) / steps, (), order, offset), error)
            steps = math.floor(steps * min(error / tolerance, 1e100) ** (1 / order)) + 1
        return None

    def _error(self, time: float, order: int, steps: int) -> float:
        if self._dense is None:
            return self._commutators * min(self._norm * time, 1e100) ** 3 / steps**2
        built = np.linalg.matrix_power(self._dense.matrix(time / steps, order), steps)
        return float(np.linalg.norm(built - self._dense.spectrum.evolution(time), ord=2))

    @cached_property
    def _commutators(self) -> float:
        """A bound on the error of one second-order step of length 1, for H over its norm.

        A group G that encloses the later groups R adds ‖[R, [R, G]]‖/12 + ‖[G, [G, R]]‖/24.
        """
        *outer, rest = (operator_of(group, self._qubits) / self._norm for group in self._groups)
        total, limit = 0.0, _MAX_PRODUCTS // len(outer)
        for group in reversed(outer):
            total += _nested(rest, group, limit) / 12 + _nested(group, rest, limit) / 24
            rest = rest + group
        return total


def _nested(outer: SparsePauliOp, inner: SparsePauliOp, limit: int) -> float:
    """A bound on ‖[outer, [outer, inner]]‖, by norms alone once there are `limit` products."""
    factor = 1.0
    for _ in range(2):
        if len(outer) * len(inner) > limit:
            factor *= 2 * one_norm(outer)
        else:  # i[P, Q] of Hermitian sums is twice the Hermitian part of iPQ
            product = outer.dot(inner)
            weights = -2 * product.coeffs.imag
            if not weights.any():
                return 0.0
            inner = SparsePauliOp(product.paulis[weights != 0], weights[weights != 0])
            inner = inner.simplify(atol=0, rtol=0)
    return factor * one_norm(inner)
