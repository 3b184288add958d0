"""The mean and the variance of H in the Gibbs state, from one prepared state.

If two states have the infidelity ε, the means of an operator differ by at most 2√ε s + εw. Here s
is its standard deviation in either state, and w the width of its spectrum.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp
from scipy.special import entr

from qgibbs_circuits.chains.operators import Operator
from qgibbs_circuits.chains.superpositions import Superposition, matrix_element
from qgibbs_circuits.execution.mps.refinement import Refinement
from qgibbs_circuits.execution.mps.scope import check_scope, narrow_order
from qgibbs_circuits.execution.mps.states import TARGET_LEVELS, target
from qgibbs_circuits.execution.results import SimulationResult
from qgibbs_circuits.hamiltonians.validation import hermitian_operator, one_norm, without_constant
from qgibbs_circuits.observables.estimate import Estimate
from qgibbs_circuits.warm_starts.preparation import Preparation

BIAS_SHARE = 0.25
"""Of a tolerance that shots must share: they grow as the rest's -2 power, and gates far slower."""

_ROUNDING = 1e-14  # of a simulated fidelity
_REFERENCE_SHARE = 0.25  # of a tolerance, for the error of the TFD as an MPS
_REFERENCE_FLOOR = 1e-5  # of the moments at β = 0: every level drops the same tiny Schmidt values


class Bounded(NamedTuple):
    """A value, and the half-width of its interval."""

    value: float
    error: float


class Tolerances(NamedTuple):
    """The half-widths that are wanted."""

    energy: float
    variance: float
    log_partition: float


class Moments(NamedTuple):
    """For H without its constant. Only a dense state gives ln Z."""

    energy: Bounded
    variance: Bounded
    log_partition: Bounded | None = None
    shots: int = 0

    def excess(self, tolerances: Tolerances) -> float:
        """The largest ratio of an error to its tolerance."""
        pairs = zip(self[:3], tolerances, strict=True)
        return max(found.error / wanted for found, wanted in pairs if found is not None)


def dense_moments(
    result: SimulationResult, hamiltonian: SparsePauliOp, beta: float, width: float
) -> Moments:
    """From the system's reduced state ρ, with rigorous errors.

    ln Z = S(ρ) - β Tr(ρH) + D, where D is the relative entropy of ρ to the Gibbs state σ. That is
    of second order in the state's error: 0 ≤ D ≤ 2ε (2 + ln ‖σ⁻¹‖).
    """
    side, matrix = 2**hamiltonian.num_qubits, hamiltonian.to_matrix(sparse=True)
    if result.density_matrix is None:
        amplitudes = result.state.data.reshape(side, side, order="F")
        reduced = amplitudes @ amplitudes.conj().T
    else:
        reduced = np.einsum("cacb->ab", result.density_matrix.data.reshape([side] * 4))
    energy, product, central = float(np.trace(matrix @ reduced).real), reduced, []
    for _ in range(4):
        product = matrix @ product - energy * product
        central.append(max(float(np.trace(product).real), 0.0))
    variance, infidelity = central[1], 1 - result.fidelity + _ROUNDING

    def bias(square_deviation: float, spread: float) -> float:
        return 2 * math.sqrt(infidelity * max(square_deviation, 0.0)) + infidelity * spread

    shift = bias(variance, width)
    entropy = float(entr(np.abs(np.linalg.eigvalsh(reduced))).sum())
    half = infidelity * (2 + math.log(side) + beta * width)
    return Moments(
        Bounded(energy, shift),
        Bounded(variance, bias(central[3] - variance**2, width**2) + shift**2),
        Bounded(entropy - beta * energy, 2 * half),
    )


def measured_moments(
    estimate: Callable[[SparsePauliOp, float], Estimate],
    hamiltonian: SparsePauliOp,
    tolerances: Tolerances,
) -> Moments:
    """Estimate H, and then (H - E)² with the E that was found."""
    loosest = min(tolerances.variance, one_norm(hamiltonian) ** 2 or 1.0)  # finite, at β = 0
    # The second estimate exceeds the variance by the square of the first one's error.
    wanted = min(tolerances.energy, math.sqrt(loosest * BIAS_SHARE / 2))
    first = estimate(hamiltonian, (1 - BIAS_SHARE) * wanted)
    shifted = hamiltonian - SparsePauliOp("I" * hamiltonian.num_qubits, first.value)
    square = shifted.dot(shifted)
    square = hermitian_operator(SparsePauliOp(square.paulis, square.coeffs.real))
    second = estimate(square, (1 - BIAS_SHARE) * loosest)
    shift, error = (each.statistical_error + each.bias for each in (first, second))
    return Moments(
        Bounded(first.value, shift),
        Bounded(max(second.value, 0.0), error + shift**2),
        shots=first.shots + second.shots,
    )


def chain_moments(preparation: Preparation, tolerances: Tolerances) -> Moments:
    """From the output as an MPS. Each error is the distance to the TFD as an MPS, and its error."""
    check_scope(preparation)
    plan = preparation.plan
    order = narrow_order(plan.factors.hamiltonian)
    simulation = Refinement(preparation, order)
    square = _squared(simulation.hamiltonian)

    def moments_of(state: Superposition) -> np.ndarray:
        mean, second = (
            matrix_element(state, state, o).real for o in (simulation.hamiltonian, square)
        )
        return np.array([mean, max(second - mean**2, 0.0)])

    # Refine the TFD until its own moments settle, and compare the output's with them.
    found, level = moments_of(simulation.state), simulation.target_level
    coarse, fine = moments_of(target(plan, order, level - 1)), moments_of(simulation.target)
    for finer in range(level + 1, TARGET_LEVELS):
        if (abs(fine - coarse) <= _REFERENCE_SHARE * np.array(tolerances[:2])).all():
            break
        coarse, fine = fine, moments_of(target(plan, order, finer))
    deviation = np.linalg.norm(without_constant(plan.factors.hamiltonian).coeffs)
    floor = _REFERENCE_FLOOR * np.array([deviation, deviation**2])
    energy, variance = map(Bounded, found, abs(found - fine) + abs(fine - coarse) + floor)
    return Moments(energy, variance)


def _squared(operator: Operator) -> Operator:
    products = (np.einsum("aijb,cjkd->acikbd", tensor, tensor) for tensor in operator)
    return [product.reshape(len(product) ** 2, 4, 4, -1) for product in products]
