"""The eigenbasis of a Hamiltonian, and the functions of it that do not overflow."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_real
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.hamiltonians.validation import without_constant
from qgibbs_circuits.memory import require_bytes

BOHR_TOLERANCE = 1e-9
"""Bohr frequencies closer than this, against the width of the spectrum, count as equal."""

MAX_DENSE_QUBITS = 8
"""Up to here figures come from dense matrices, whose work grows eightfold with each qubit."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Energies, and the eigenvectors as columns: on the states of `sector` if there is one."""

    energies: np.ndarray
    vectors: np.ndarray
    sector: Sector | None = None

    @classmethod
    def of(cls, hamiltonian: SparsePauliOp, sector: Sector | None = None) -> "Spectrum":
        """Diagonalise a validated Hamiltonian, leaving out its constant."""
        side = sector.dimension if sector else 1 << int(hamiltonian.num_qubits)
        task = f"Diagonalising {hamiltonian.num_qubits} qubits"
        require_bytes(6 * 16 * side**2, task=task, advice="Use a smaller system.")
        energies, vectors = np.linalg.eigh(_matrix(without_constant(hamiltonian), sector))
        return cls(energies, vectors, sector)

    def matrices(self, operators: Iterable[SparsePauliOp]) -> np.ndarray:
        """The stack of these operators, on the same states as the eigenvectors."""
        return np.array([_matrix(operator, self.sector) for operator in operators])

    @property
    def bohr_frequencies(self) -> np.ndarray:
        """The matrix of E_a - E_b."""
        return np.subtract.outer(self.energies, self.energies)

    def grouped_frequencies(self, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
        """The distinct Bohr frequencies, ascending, and the index of each pair of levels in them.

        Neighbours within `tolerance` times the width of the spectrum join a group, which takes
        their mean. The result is exactly symmetric about 0.
        """
        bohr = self.bohr_frequencies
        sizes, inverse = np.unique(np.abs(bohr), return_inverse=True)
        apart = np.diff(sizes) > check_real("tolerance", tolerance, minimum=0) * sizes[-1]
        groups = np.r_[0, np.cumsum(apart)]
        means = (np.bincount(groups, sizes) / np.bincount(groups))[1:]
        lines = len(means) + np.sign(bohr).astype(int) * groups[inverse].reshape(bohr.shape)
        return np.r_[-means[::-1], 0.0, means], lines

    def thermal_amplitudes(self, beta: float) -> np.ndarray:
        """The eigenvalues of σ^{1/2}."""
        return thermal_amplitudes(self.energies, beta)

    def sqrt_gibbs(self, beta: float) -> np.ndarray:
        """σ^{1/2}, which is the thermofield double as a matrix."""
        return self.function(self.thermal_amplitudes(beta))

    def tfd(self, beta: float) -> np.ndarray:
        """The amplitudes of the thermofield double, with the system on the lower qubits."""
        return self.sqrt_gibbs(beta).flatten("F")

    def evolution(self, time: float) -> np.ndarray:
        """e^{iHt}."""
        return self.function(np.exp(1j * time * self.energies))

    def function(self, values: np.ndarray) -> np.ndarray:
        """The matrix with these eigenvectors and the given eigenvalues."""
        return (self.vectors * values) @ self.vectors.conj().T

    def to_eigenbasis(self, operators: np.ndarray) -> np.ndarray:
        """Matrix elements between eigenvectors, of one operator or a stack of them."""
        return self.vectors.conj().T @ operators @ self.vectors

    def from_eigenbasis(self, operators: np.ndarray) -> np.ndarray:
        """The inverse of `to_eigenbasis`."""
        return self.vectors @ operators @ self.vectors.conj().T

    def weigh(self, operators: np.ndarray, response: np.ndarray) -> np.ndarray:
        """Σ_ν F(ν) A_ν for each operator A, given F at `bohr_frequencies`."""
        return self.from_eigenbasis(response * self.to_eigenbasis(operators))


def thermal_amplitudes(energies: np.ndarray, beta: float) -> np.ndarray:
    """The square roots of the Gibbs weights of these levels."""
    amplitudes = np.exp(-beta * (energies - energies.min()) / 2)
    return amplitudes / np.linalg.norm(amplitudes)


def _matrix(operator: SparsePauliOp, sector: Sector | None) -> np.ndarray:
    return sector.matrix(operator) if sector else operator.to_matrix(force_serial=True)
