"""Bring a user's Pauli sum into one canonical form, or say what is wrong with it."""

import numpy as np
from qiskit.quantum_info import Pauli, PauliList, SparsePauliOp

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.conversion import pauli_sum_of

_HERMITIAN_TOLERANCE = 1e-10  # relative to the largest term that is not the identity


class CoefficientError(InputError):
    """The coefficient of `pauli` is not finite or not real."""

    def __init__(self, message: str, pauli: Pauli | None = None) -> None:
        super().__init__(message)
        self.pauli = pauli


def hermitian_operator(
    operator: object, name: str = "The Hamiltonian", *, qubits: int = 1
) -> SparsePauliOp:
    """Return a copy with real coefficients, repeated terms summed and zero terms dropped.

    `operator` is an operator of Qiskit or another framework, or a matrix in Qiskit's order.
    One that does not state its size acts on at least `qubits` qubits.
    No tolerance is absolute, so every energy scale is treated alike.
    """
    pauli_sum = pauli_sum_of(operator, name, qubits)
    if pauli_sum.num_qubits < 1:
        raise InputError(f"{name} must act on at least one qubit.")
    try:
        coefficients = np.asarray(pauli_sum.coeffs, dtype=complex)
    except TypeError:
        raise InputError(f"{name} has unbound parameters. Assign them first.") from None

    paulis, coefficients = _sum_repeats(pauli_sum.paulis, coefficients)
    for index in np.flatnonzero(~np.isfinite(coefficients)):
        raise CoefficientError(
            f"{name} is not finite: see the coefficient of {paulis[index]}.", paulis[index]
        )
    scale = np.abs(coefficients[_acts(paulis)]).max(initial=0.0)
    allowed = _HERMITIAN_TOLERANCE * np.maximum(scale, np.abs(coefficients))
    for index in np.flatnonzero(np.abs(coefficients.imag) > allowed):
        raise CoefficientError(
            f"{name} is not Hermitian: {paulis[index]} has the coefficient "
            f"{coefficients[index]:g}. Every Pauli term needs a real coefficient.",
            paulis[index],
        )
    return _select(SparsePauliOp(paulis, coefficients.real), coefficients.real != 0)


def without_constant(operator: SparsePauliOp) -> SparsePauliOp:
    """Drop the identity term, which changes no Gibbs state and could swamp the other terms."""
    return _select(operator, _acts(operator.paulis))


def constant_of(operator: SparsePauliOp) -> float:
    """The coefficient of the identity, which `without_constant` drops."""
    return float(operator.coeffs[~_acts(operator.paulis)].real.sum())


def one_norm(operator: SparsePauliOp) -> float:
    """The sum of the absolute coefficients, which bounds the operator norm."""
    return float(np.abs(operator.coeffs).sum())


def _sum_repeats(paulis: PauliList, coefficients: np.ndarray) -> tuple[PauliList, np.ndarray]:
    """Sum equal terms in order of first appearance. `simplify` would drop NaN and tiny terms."""
    rows = np.packbits(np.hstack([paulis.x, paulis.z]), axis=1)
    first: dict[bytes, int] = {}
    owners = [first.setdefault(row.tobytes(), index) for index, row in enumerate(rows)]
    sums = np.zeros_like(coefficients)
    with np.errstate(over="ignore", invalid="ignore"):
        np.add.at(sums, owners, coefficients)
    kept = list(first.values())
    return paulis[kept], sums[kept]


def _acts(paulis: PauliList) -> np.ndarray:
    return np.asarray((paulis.x | paulis.z).any(axis=1))


def _select(operator: SparsePauliOp, mask: np.ndarray) -> SparsePauliOp:
    if not mask.any():
        return SparsePauliOp("I" * operator.num_qubits, 0.0)
    return SparsePauliOp(operator.paulis[mask], operator.coeffs[mask])
