"""Figures for up to about 12 qubits, from H's own 2^n × 2^n matrix."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.amplitudes import start_amplitudes
from qgibbs_circuits.evaluators.levels.basis import LevelBasis
from qgibbs_circuits.plans.local_gates import LocalGate


class Levels:
    """What follows from the levels of a validated H, which is diagonalised on first use."""

    def __init__(self, hamiltonian: SparsePauliOp) -> None:
        self._hamiltonian = hamiltonian

    @property
    def energies(self) -> np.ndarray:
        """The eigenvalues of H without its constant, ascending."""
        return self._basis.energies

    def overlap(self, beta: float, gates: Sequence[LocalGate]) -> float:
        """The fidelity with the thermofield double of Bell pairs followed by `gates`."""
        return self._basis.fidelity(beta, start_amplitudes(self._hamiltonian.num_qubits, gates))

    @cached_property
    def _basis(self) -> LevelBasis:
        return LevelBasis(self._hamiltonian)
