"""Figures for up to about 12 qubits, from H's own 2^n × 2^n matrix."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.amplitudes import start_amplitudes
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.evaluators.levels.basis import LevelBasis
from qgibbs_circuits.evaluators.levels.elements import Elements
from qgibbs_circuits.evaluators.levels.gap import GapEstimator
from qgibbs_circuits.evaluators.levels.level_modes import defect_norm
from qgibbs_circuits.evaluators.levels.lines import LineSample
from qgibbs_circuits.evaluators.levels.responses import BuiltResponses
from qgibbs_circuits.evaluators.levels.steps import TrotterSteps
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.local_gates import LocalGate
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.time_grid import TimeGrid

_SINGLE_PRECISION = 1e-4  # the relative error of a sum of squared matrix elements, at worst
_SPURIOUS = 1e-12  # against α², what their rounding errors give at lines that are not reached


class Levels:
    """What follows from the levels of a validated H, which is diagonalised on first use.

    𝔹 is that of the lean construction, with Fourier or window factors that evolve under H itself,
    and 𝔹†𝔹 = ½ Σ_j 𝔹_j†𝔹_j is on the scale of `Plan.gap`.
    """

    def __init__(self, hamiltonian: SparsePauliOp) -> None:
        self._hamiltonian = hamiltonian
        self._line_sample = lru_cache(1)(lambda beta: LineSample(self._basis, beta))

    @property
    def energies(self) -> np.ndarray:
        """The eigenvalues of H without its constant, ascending."""
        return np.sort(self._basis.energies)

    def overlap(self, beta: float, gates: Sequence[LocalGate]) -> float:
        """The fidelity with the thermofield double of Bell pairs followed by `gates`."""
        return self._basis.fidelity(beta, start_amplitudes(self._hamiltonian.num_qubits, gates))

    def lines(self, dynamics: Dynamics) -> BohrLines:
        """The lines of the couplings: from all levels up to 10 qubits, and then from a sample."""
        return self._line_sample(dynamics.beta).lines(dynamics.couplings)

    def trotter_error(self, beta: float, grid: TimeGrid) -> Quantity:
        """The infidelity between the thermofield doubles of H and of the grid's H_eff."""
        return self._steps.error(beta, grid)

    def defect(self, factors: Factors) -> Quantity:
        """‖𝔹|TFD⟩‖², summed over all pairs of levels."""
        responses = BuiltResponses(self._basis.energies, factors)
        strengths = self._elements.strengths(factors.couplings)
        value = defect_norm(strengths, responses, self._basis.thermal_amplitudes(factors.beta))
        rounding = _SINGLE_PRECISION * value + _SPURIOUS
        return Quantity(responses.scale * value, responses.scale * rounding, method="H's levels")

    def gap(self, factors: Factors) -> Quantity:
        """The second eigenvalue of 𝔹†𝔹, estimated. It is 0 only where none can be resolved."""
        return self._gaps.estimate(factors)

    def rough_gap(self, dynamics: Dynamics) -> float:
        """Roughly an upper bound on the gap for the sampler's ideal response with peak 1.

        It is 0 if the kernel is degenerate, or the gap too small to resolve.
        """
        return self._gaps.rough(dynamics)

    @cached_property
    def _basis(self) -> LevelBasis:
        return LevelBasis(self._hamiltonian)

    @cached_property
    def _elements(self) -> Elements:
        return Elements(self._basis)

    @cached_property
    def _steps(self) -> TrotterSteps:
        return TrotterSteps(self._hamiltonian, self._basis)

    @cached_property
    def _gaps(self) -> GapEstimator:
        return GapEstimator(self._elements)
