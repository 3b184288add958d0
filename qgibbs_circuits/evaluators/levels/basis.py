"""The eigenbasis of H, block by block."""

from typing import NamedTuple

import numpy as np
import scipy.linalg
from qiskit.quantum_info import SparsePauliOp
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from qgibbs_circuits.hamiltonians.validation import without_constant
from qgibbs_circuits.memory import require_bytes
from qgibbs_circuits.progress import tracked

_CANCELLED = 1e-14  # against the largest term, what rounding leaves of entries that cancel
_EIGH_COPIES = 4  # the matrix, its eigenvectors and LAPACK's workspace


class Block(NamedTuple):
    """The eigenvectors, as columns, that live on `states` and have the indices `levels`."""

    states: np.ndarray
    levels: np.ndarray
    vectors: np.ndarray


class LevelBasis:
    """H's eigenvectors, in the sectors of basis states that H connects. They are real if H is.

    Attributes:
        energies: Ascending, without H's constant.
        blocks: One for each sector.
    """

    def __init__(self, hamiltonian: SparsePauliOp) -> None:
        terms = without_constant(hamiltonian)
        unit = float(np.abs(terms.coeffs).max()) or 1.0
        matrix = sparse_matrix(SparsePauliOp(terms.paulis, terms.coeffs.real / unit))
        _, labels = connected_components(abs(matrix), directed=False)
        sizes = np.bincount(labels)
        require_bytes(
            _EIGH_COPIES * matrix.dtype.itemsize * int(sizes @ sizes),
            task=f"Diagonalising {hamiltonian.num_qubits} qubits",
            advice="Use a smaller system.",
        )
        ends = np.cumsum(sizes)[:-1]
        sectors = np.split(np.argsort(labels, kind="stable"), ends)
        solved = [
            scipy.linalg.eigh(
                matrix[states][:, states].toarray("F"), overwrite_a=True, driver="evd"
            )
            for states in tracked(sectors, "Diagonalising", len(sectors))
        ]
        energies = np.concatenate([values for values, _ in solved])
        order = np.argsort(energies, kind="stable")
        self.energies = unit * energies[order]
        ranks = np.split(np.argsort(order), ends)
        self.blocks = [
            Block(states, levels, np.ascontiguousarray(vectors))
            for states, levels, (_, vectors) in zip(sectors, ranks, solved, strict=True)
        ]

    def thermal_amplitudes(self, beta: float) -> np.ndarray:
        """The eigenvalues of σ^{1/2}."""
        amplitudes = np.exp(-beta / 2 * (self.energies - self.energies[0]))
        return amplitudes / np.linalg.norm(amplitudes)

    def fidelity(self, beta: float, state: np.ndarray) -> float:
        """|⟨TFD|state⟩|² for 4^n amplitudes."""
        amplitudes = self.thermal_amplitudes(beta)
        square = state.reshape(len(amplitudes), -1)  # a row for each state of the copy
        total = 0j
        for states, levels, vectors in self.blocks:
            half = vectors * np.sqrt(amplitudes[levels])
            total += np.einsum("cs,cs", half @ half.conj().T, square[np.ix_(states, states)])
        return min(abs(total) ** 2, 1.0)


def sparse_matrix(operator: SparsePauliOp) -> csr_array:
    """The matrix of a sum with terms of order 1, without rounding residue, real if it can be."""
    matrix = csr_array(operator.to_matrix(sparse=True, force_serial=True))
    matrix.data[np.abs(matrix.data) < _CANCELLED] = 0
    matrix.eliminate_zeros()
    return matrix if matrix.data.imag.any() else matrix.real
