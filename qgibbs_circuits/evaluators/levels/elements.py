"""The matrix elements of couplings between all levels, in single precision."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp
from scipy.sparse import csr_array

from qgibbs_circuits.evaluators.levels.basis import LevelBasis, in_single, scaled_matrix
from qgibbs_circuits.hamiltonians.couplings import Couplings, stack_norm
from qgibbs_circuits.memory import available_memory, require_amplitudes
from qgibbs_circuits.progress import tracked

_CACHE_BYTES = 7 * 2**28  # holds 36 couplings of a real H on 12 qubits, and keeps all within 4 GiB
_WORKING_COPIES = 5  # complex 2^n × 2^n matrices that a gap needs beside the cache

Tile = tuple[slice, slice, np.ndarray]
"""Rows, columns, and the entries there."""


class Matrix(NamedTuple):
    """A Hermitian matrix, as `factor` times its nonzero tiles on and above the diagonal.

    The factor is real or imaginary, so that the tiles of Y are real too if H is.
    """

    factor: complex
    upper: list[Tile]

    def tiles(self) -> Iterator[Tile]:
        """Those on both sides of the diagonal."""
        for rows, columns, entries in self.upper:
            yield rows, columns, entries
            if rows != columns:
                mirrored = np.conjugate(entries.T, order="C")
                yield columns, rows, -mirrored if self.factor.imag else mirrored

    def columns(self, levels: np.ndarray, size: int) -> np.ndarray:
        """Some of the `size` columns, with the factor and in double precision."""
        result = np.zeros((size, len(levels)), complex)
        for rows, columns, entries in self.tiles():
            inside = (columns.start <= levels) & (levels < columns.stop)
            result[rows, inside] = entries[:, levels[inside] - columns.start]
        return self.factor * result


class Elements:
    """Couplings in the eigenbasis. They are kept while memory lasts, and otherwise recomputed."""

    def __init__(self, basis: LevelBasis) -> None:
        entries = len(basis.energies) ** 2
        require_amplitudes(
            entries.bit_length() - 1,
            copies=_WORKING_COPIES,
            task="Estimating the gap",
            advice="Use a smaller system, or state the gap.",
        )
        self.basis = basis
        self._room = min(_CACHE_BYTES, available_memory() - 16 * _WORKING_COPIES * entries)
        self._matrices: dict[Hashable, Matrix] = {}
        self._strengths: dict[Hashable, np.ndarray] = {}

    def matrix(self, coupling: SparsePauliOp) -> Matrix:
        """⟨a|A|b⟩ for all levels a and b."""
        if matrix := self._matrices.get(key_of(coupling)):
            return matrix
        factor, sparse = coupling_matrix(coupling)
        matrix = Matrix(factor, list(self._upper_tiles(sparse)))
        if (size := sum(entries.nbytes for _, _, entries in matrix.upper)) <= self._room:
            self._room -= size
            self._matrices[key_of(coupling)] = matrix
        return matrix

    def strengths(self, couplings: Couplings) -> np.ndarray:
        """Σ_j |⟨a|A_j|b⟩|² over `stack_norm` squared. The latest is kept."""
        if (key := key_of(*couplings)) not in self._strengths:
            total = np.zeros(2 * self.basis.energies.shape, np.float32)
            for coupling in tracked(couplings, "Matrix elements", len(couplings)):
                factor, upper = self.matrix(coupling)
                share = abs(factor / stack_norm(couplings)) ** 2
                for rows, columns, entries in upper:
                    total[rows, columns] += share * np.abs(entries) ** 2
            self._strengths = {key: np.maximum(total, total.T)}
        return self._strengths[key]

    def _upper_tiles(self, sparse: csr_array) -> Iterator[Tile]:
        blocks = self.basis.blocks
        for index, right in enumerate(blocks):
            reach = sparse[:, right.states]
            image, reached = reach @ right.single, np.diff(reach.indptr) > 0
            for left in blocks[: index + 1]:
                if reached[left.states].any():
                    yield left.levels, right.levels, left.single.conj().T @ image[left.states]


def coupling_matrix(coupling: SparsePauliOp) -> tuple[complex, csr_array]:
    """A real or imaginary factor, and a matrix in single precision that is real if it can be."""
    unit, matrix = scaled_matrix(coupling)
    if matrix.data.real.any():
        return unit, in_single(matrix)
    return 1j * unit, in_single(matrix.imag)


def key_of(*operators: SparsePauliOp) -> Hashable:
    """Equal for equal Pauli sums, which cannot be hashed themselves."""
    return tuple(tuple(operator.to_list()) for operator in operators)
