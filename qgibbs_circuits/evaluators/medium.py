"""Systems too large for 𝔹†𝔹, whose H can still be diagonalised."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from qgibbs_circuits.evaluators.base import Assessment, Evaluator, Forecast, StartState
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.evaluators.bounds import BoundsEvaluator, for_quadrature
from qgibbs_circuits.evaluators.clusters.evaluator import ClusterEvaluator
from qgibbs_circuits.evaluators.levels import Levels
from qgibbs_circuits.evaluators.small_systems import thermal_infidelity
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.couplings import stack_norm
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.factors import FourierFactors, WindowFactors
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.plans.time_grid import TimeGrid

MAX_LEVEL_QUBITS = 12
"""Diagonalising H takes up to a minute here, and 8 times as long for each further qubit."""

_EFFORT = 4  # each assessment transforms every coupling's matrix


class _ExactStates(BoundsEvaluator):
    """Overlaps from the levels of H."""

    @cached_property
    def _levels(self) -> Levels:
        return Levels(self._hamiltonian)

    def overlap(self, beta: float, start: StartState) -> Quantity:
        def compute() -> Quantity:
            return Quantity(min(self._levels.overlap(beta, start.local_gates), 1.0))

        return self._once(("overlap", beta), start, compute)

    def thermal_infidelity(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return thermal_infidelity(self._levels.energies, first, second)


class MediumLocalEvaluator(_ExactStates, ClusterEvaluator):
    """A local H: exact overlaps, and the rest from clusters."""

    @classmethod
    def suited_to(cls, request: Request) -> Evaluator | None:
        if request.hamiltonian.num_qubits > MAX_LEVEL_QUBITS:
            return None
        return cls.on_clusters(request)

    def assess(self, request: Request, design: Design, start: StartState | None) -> Assessment:
        """Where the system is too cold for its clusters, its own levels give the gap."""
        found = super().assess(request, design, start)
        if found.gap.converged or not _has_response(design):
            return found
        gap = for_quadrature(self._levels.gap(design.factors), design)
        return replace(found, gap=gap) if gap.converged else found


class MediumDenseEvaluator(_ExactStates):
    """Any other H, such as SYK or a molecule: the gap and the errors from its levels too."""

    finds_gap = True

    @classmethod
    def suited_to(cls, request: Request) -> Evaluator | None:
        fits = request.hamiltonian.num_qubits <= MAX_LEVEL_QUBITS
        return cls(request.hamiltonian) if fits else None

    def effort(self, request: Request) -> int:
        return _EFFORT

    def forecast(self, request: Request, dynamics: Dynamics) -> Forecast:
        if request.gap:
            return super().forecast(request, dynamics)
        edge = math.sqrt(self._levels.rough_gap(dynamics) / 2) / stack_norm(dynamics.couplings)
        return self._cautious_forecast(request, edge)

    def lines(self, dynamics: Dynamics, grid: TimeGrid | None = None) -> BohrLines:
        key = ("lines", dynamics.beta)
        return self._once(key, dynamics.couplings, lambda: self._levels.lines(dynamics))

    def trotter_error(self, beta: float, grid: TimeGrid) -> float:
        return self._levels.trotter_error(beta, grid).high

    def assess(self, request: Request, design: Design, start: StartState | None) -> Assessment:
        if not (request.gap or _has_response(design)):
            raise self.no_gap(request, design.factors)
        gap = request.gap or for_quadrature(self._levels.gap(design.factors), design)
        return self._bounded(request, design, gap, "the levels of H")


def _has_response(design: Design) -> bool:
    """Whether the factors weigh each Bohr frequency, which `Levels` estimates the gap from."""
    return isinstance(design.factors, FourierFactors | WindowFactors)
