"""The eigenbasis of H, block by block."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.linalg
from qiskit.quantum_info import SparsePauliOp
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from qgibbs_circuits.exact.spectrum import thermal_amplitudes
from qgibbs_circuits.hamiltonians.validation import without_constant
from qgibbs_circuits.memory import require_bytes
from qgibbs_circuits.progress import tracked

_CANCELLED = 1e-14  # against the largest term, what rounding leaves of entries that cancel
_EIGH_COPIES = 5  # the sparse matrix, the eigenvectors and LAPACK's workspace
_MIN_BLOCK = 64  # smaller sectors are joined, since each block costs several calls of NumPy
_MAX_BLOCK = 512  # larger ones are cut, so that half of a Hermitian matrix can be left out


class LevelBlock(NamedTuple):
    """The eigenvectors of a run of `levels`, as columns, on the basis states where they live."""

    states: np.ndarray
    levels: slice
    double: np.ndarray
    single: np.ndarray

    def vectors(self, like: np.ndarray) -> np.ndarray:
        """In the precision of `like`."""
        return self.single if like.real.dtype == np.float32 else self.double


class LevelBasis:
    """H's eigenvectors, in the sectors of basis states that H connects. They are real if H is.

    Attributes:
        energies: Sector by sector, without H's constant.
        ascending: The indices of the levels in order of energy.
        blocks: They hold each level once.
    """

    def __init__(self, hamiltonian: SparsePauliOp) -> None:
        unit, matrix = scaled_matrix(without_constant(hamiltonian))
        energies: list[float] = []
        self.blocks: list[LevelBlock] = []
        for sectors in tracked(_sectors(matrix), "Diagonalising"):
            dense = (matrix[states][:, states].toarray("F") for states in sectors)
            solved = [scipy.linalg.eigh(m, overwrite_a=True, driver="evd") for m in dense]
            values = np.concatenate([part for part, _ in solved])
            vectors = scipy.linalg.block_diag(*(part for _, part in solved))
            for part in np.array_split(vectors, -(-len(values) // _MAX_BLOCK), axis=1):
                first = self.blocks[-1].levels.stop if self.blocks else 0
                levels = slice(first, first + part.shape[1])
                self.blocks.append(
                    LevelBlock(np.concatenate(sectors), levels, part.copy(), in_single(part))
                )
            energies.extend(values)
        self.energies = unit * np.array(energies)
        self.ascending = np.argsort(self.energies, kind="stable")

    def thermal_amplitudes(self, beta: float) -> np.ndarray:
        """The eigenvalues of σ^{1/2}."""
        return thermal_amplitudes(self.energies, beta)

    def to_levels(self, columns: np.ndarray) -> np.ndarray:
        """The components along the eigenvectors of each column, in its own precision."""
        result = np.zeros(columns.shape, np.result_type(columns, self.blocks[0].single))
        for block in self.blocks:
            part = columns[block.states].conj()
            reached = part.any(axis=0)  # a column may lie in other sectors alone
            chosen = slice(None) if reached.all() else reached
            result[block.levels, chosen] = product(block.vectors(columns).T, part[:, chosen])
        return result.conj()

    def to_states(self, columns: np.ndarray) -> np.ndarray:
        """The inverse of `to_levels`."""
        result = np.zeros(columns.shape, np.result_type(columns, self.blocks[0].single))
        for block in self.blocks:
            result[block.states] += product(block.vectors(columns), columns[block.levels])
        return result

    def eigenvectors(self, levels: np.ndarray) -> np.ndarray:
        """Those of the given levels, as columns."""
        return self.to_states(np.equal.outer(np.arange(len(self.energies)), levels).astype(float))

    def fidelity(self, beta: float, state: np.ndarray) -> float:
        """|⟨TFD|state⟩|² for 4^n amplitudes."""
        amplitudes = self.thermal_amplitudes(beta)
        square = state.reshape(len(amplitudes), -1)  # a row for each state of the copy
        total = 0j
        for states, levels, vectors, _ in self.blocks:
            image = product(vectors.T, square[np.ix_(states, states)])
            total += np.vdot(vectors * amplitudes[levels], image.T)
        return min(abs(total) ** 2, 1.0)


def scaled_matrix(operator: SparsePauliOp) -> tuple[float, csr_array]:
    """The largest coefficient, and the matrix in units of it, which is real if it can be."""
    unit = float(np.abs(operator.coeffs).max()) or 1.0
    scaled = SparsePauliOp(operator.paulis, operator.coeffs.real / unit)
    matrix = csr_array(scaled.to_matrix(sparse=True, force_serial=True))
    matrix.data[np.abs(matrix.data) < _CANCELLED] = 0
    matrix.eliminate_zeros()
    return unit, matrix if matrix.data.imag.any() else matrix.real


def in_single(array: np.ndarray) -> np.ndarray:
    """A dense or sparse array in single precision."""
    return array.astype(np.complex64 if np.iscomplexobj(array) else np.float32)


def product(matrix: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """matrix @ columns. A real matrix stays real, which halves the work on complex columns."""
    if np.iscomplexobj(matrix) or np.isrealobj(columns):
        return matrix @ columns
    return (matrix @ np.ascontiguousarray(columns).view(matrix.dtype)).view(columns.dtype)


def _sectors(matrix: csr_array) -> Iterator[list[np.ndarray]]:
    """The connected sets of basis states, in runs that make up a block."""
    _, labels = connected_components(abs(matrix), directed=False)
    sizes = np.bincount(labels)
    require_bytes(
        _EIGH_COPIES * matrix.dtype.itemsize * int(sizes @ sizes),
        task=f"Diagonalising {len(labels).bit_length() - 1} qubits",
        advice="Use a smaller system.",
    )
    run: list[np.ndarray] = []
    for states in np.split(np.argsort(labels, kind="stable"), np.cumsum(sizes)[:-1]):
        if sum(map(len, run)) >= _MIN_BLOCK:
            yield run
            run = []
        run.append(states)
    yield run
