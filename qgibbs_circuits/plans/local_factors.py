"""Factors that are short Pauli sums."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from qiskit.quantum_info import PauliList, SparsePauliOp

from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.patches import InteractionGraph
from qgibbs_circuits.hamiltonians.validation import one_norm
from qgibbs_circuits.plans.factors import Factors


@dataclass(frozen=True, kw_only=True, repr=False)
class LocalFactors(Factors):
    """B♯_j = sharps[j], a sum of Pauli strings with complex coefficients, and B♭_j = (B♯_j)†.

    Nothing evolves under H, so `grid` is empty.

    Attributes:
        sharps: One for each coupling.
        defects: For each coupling, an estimate of ‖(I ⊗ B♯ - (B♭)ᵀ ⊗ I)|TFD⟩‖² on the safe side.
            `error` is the square root of their sum.
    """

    sharps: tuple[SparsePauliOp, ...]
    defects: tuple[float, ...] = ()

    @property
    def alpha(self) -> float:
        return math.hypot(*map(one_norm, self.sharps))

    def cluster_sharps(self, indices: Sequence[int], sites: Sequence[int]) -> np.ndarray:
        """Dense B♯ that annihilate the TFD of a cluster exactly, and are `sharps` deep inside it.

        Detailed balance fixes B♯ by its Hermitian part S: between levels that differ by ν, it is
        (1 - tanh(βν/4)) S. This keeps the strings of S that lie within the cluster, and takes the
        levels from the terms of H that do.

        Args:
            indices: The couplings to take.
            sites: The cluster. They become the qubits 0, 1 and so on.
        """
        spectrum = Spectrum.of(self._graph.restrict(sites))
        parts = np.array([_hermitian_part(self.sharps[index], sites) for index in indices])
        return spectrum.weigh(parts, 1 - np.tanh(self.beta * spectrum.bohr_frequencies / 4))

    @cached_property
    def _graph(self) -> InteractionGraph:
        return InteractionGraph(self.hamiltonian)

    def blocks(self) -> list[SparsePauliOp]:
        """(I ⊗ B♯_j - (B♭_j)ᵀ ⊗ I)/√2 for each j, with the system on the lower qubits."""
        identity = SparsePauliOp("I" * self.hamiltonian.num_qubits)
        return [((identity ^ s) - (s.conjugate() ^ identity)) / math.sqrt(2) for s in self.sharps]

    def _sharp(self, spectrum: Spectrum) -> np.ndarray:
        return spectrum.matrices(self.sharps)

    def _reference(self, exact: Spectrum) -> np.ndarray:
        return self._sharp(exact)


def _hermitian_part(operator: SparsePauliOp, sites: Sequence[int]) -> np.ndarray:
    """The matrix of the Hermitian part of the strings that lie within `sites`."""
    z, x, columns = operator.paulis.z, operator.paulis.x, list(sites)
    inside = ~np.delete(z | x, columns, axis=1).any(axis=1)
    strings = PauliList.from_symplectic(z[:, columns], x[:, columns])
    return SparsePauliOp(strings, operator.coeffs.real * inside).to_matrix(force_serial=True)
