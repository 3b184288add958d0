"""The Bohr lines of a set of couplings, from the transitions out of a sample of levels."""

from collections.abc import Hashable

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.evaluators.levels.basis import LevelBasis, in_single
from qgibbs_circuits.evaluators.levels.elements import coupling_matrix, key_of
from qgibbs_circuits.evaluators.levels.sampling import sample_levels
from qgibbs_circuits.hamiltonians.couplings import Couplings, stack_norm
from qgibbs_circuits.progress import tracked

_TRANSITIONS = 2**20  # all of them on 10 qubits, and those out of 256 levels on 12
_KEPT_COUPLINGS = 36  # 4 MB each: the one-qubit Paulis, which the sets of couplings share
_ROUNDING = 1e-13  # a squared matrix element below this is the error of single precision


class LineSample:
    """The transitions out of some levels, of which half follow the Gibbs weights."""

    def __init__(self, basis: LevelBasis, beta: float) -> None:
        self._basis, size = basis, len(basis.energies)
        self._gibbs = size * basis.thermal_amplitudes(beta) ** 2
        self._sample = sample_levels(basis, self._gibbs + 1, _TRANSITIONS // size)
        self._vectors = in_single(basis.eigenvectors(self._sample.levels))
        self._known: dict[Hashable, tuple[float, np.ndarray]] = {}

    def lines(self, couplings: Couplings) -> BohrLines:
        """What `BohrLines.of` gives."""
        (levels, chances), energies = self._sample, self._basis.energies
        strengths, norm = np.zeros(self._vectors.shape), stack_norm(couplings)
        for coupling in tracked(couplings, "Bohr lines", len(couplings)):
            size, squares = self._squares(coupling)
            strengths += (size / norm) ** 2 * squares
        reached = strengths > _ROUNDING
        strengths /= chances
        strengths /= strengths.sum()
        rises = np.subtract.outer(energies, energies[levels])
        # A pair of levels is counted twice from its lower end, which is the likelier to be sampled.
        thermal = strengths * self._gibbs[levels] * (1 + np.sign(rises))
        return BohrLines.merged(np.abs(rises[reached]), strengths[reached], thermal[reached])

    def _squares(self, coupling: SparsePauliOp) -> tuple[float, np.ndarray]:
        """A unit, and the squared matrix elements in it."""
        if found := self._known.get(key_of(coupling)):
            return found
        factor, matrix = coupling_matrix(coupling)
        found = abs(factor), np.abs(self._basis.to_levels(matrix @ self._vectors)) ** 2
        if len(self._known) < _KEPT_COUPLINGS:
            self._known[key_of(coupling)] = found
        return found
