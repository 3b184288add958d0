"""The linked-cluster evaluator."""

import copy
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any, Self

import numpy as np

from qgibbs_circuits.errors import PlanningError
from qgibbs_circuits.evaluators.amplitudes import start_amplitudes
from qgibbs_circuits.evaluators.base import (
    ERROR_PER_DEFECT,
    Assessment,
    Evaluator,
    Forecast,
    StartState,
)
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.evaluators.bounds import BoundsEvaluator, unknown_figures
from qgibbs_circuits.evaluators.clusters.assessment import ClusterAssessment, NoClusterGapError
from qgibbs_circuits.evaluators.clusters.expansion import MAX_ORDER, Expansion, Sites
from qgibbs_circuits.evaluators.clusters.limits import remainder
from qgibbs_circuits.evaluators.clusters.parts import (
    CouplingParts,
    HamiltonianParts,
    Interior,
    StartParts,
)
from qgibbs_circuits.evaluators.clusters.patches import Patches
from qgibbs_circuits.evaluators.clusters.sums import ClusterSums
from qgibbs_circuits.evaluators.small_systems import infidelity, tfd_coordinates, thermal_infidelity
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.couplings import Couplings
from qgibbs_circuits.hamiltonians.validation import without_constant
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.plans.time_grid import TimeGrid

_MAX_NEIGHBOURS = 8.5  # as in the toric code; with more, small clusters are nearly all boundary
_MAX_UNSEEN_SHARE = 0.2  # of Σ c², for the terms that are too long for any cluster
_MAX_COUPLING_SITES = 5  # a patch must hold a coupling and some of its surroundings
_SITES_OF_FORECAST = 5  # `ERROR_PER_DEFECT` is for about so many
_SEARCH_WORK, _EFFORT = 20.0, (6, 12)  # seconds by the count of work, and assessments
_OVERLAP_WORK, _ROUGH_WORK = 40.0, 1.0  # likewise: the overlap is found once, the others often
_ROUGH_ORDER = 6  # for sums that only guide the search or the schedule
_SETTLED, _CONVERGED = 2e-4, 0.05  # uncertainties of log overlap: to stop, and to trust
_LOWEST_OVERLAP = 3.0  # the safe side of an overlap is at most this much lower, in its logarithm


class ClusterEvaluator(BoundsEvaluator):
    """Figures for a Hamiltonian of any size whose terms each tie a few sites to a few others."""

    finds_gap = True
    _scouting = False

    def __init__(self, request: Request, expansion: Expansion, parts: HamiltonianParts) -> None:
        super().__init__(request.hamiltonian)
        self._expansion, self._parts, self.step_limit = expansion, parts, math.inf
        self._patches, self._work = Patches(request.hamiltonian, parts), 0.0
        self._spectrum = cache(lambda interior: Spectrum.of(interior.hamiltonian))

    @classmethod
    def suited_to(cls, request: Request) -> Evaluator | None:
        return cls.on_clusters(request)

    @classmethod
    def on_clusters(cls, request: Request) -> Self | None:
        """This evaluator, if small clusters hold most of H and each of the couplings."""
        parts, sites = HamiltonianParts(request.hamiltonian), request.hamiltonian.num_qubits
        expansion = Expansion(parts.terms, sites, request.beta)
        widest = max(map(len, CouplingParts(request.couplings or ()).by_sites), default=0)
        if expansion.neighbours > _MAX_NEIGHBOURS or widest > _MAX_COUPLING_SITES:
            return None
        expansion.grow()
        coefficients = np.abs(without_constant(request.hamiltonian).coeffs)
        total = min(request.beta * math.hypot(*coefficients), 1e100) ** 2 / 4
        if (
            expansion.unseen(min(expansion.orders[-1], MAX_ORDER - 2))
            > _MAX_UNSEEN_SHARE * total + 1e-6
        ):
            return None
        return cls(request, expansion, parts)

    def scout(self, request: Request) -> Evaluator | None:
        return None if self._expansion.is_complete else self.as_scout()

    def as_scout(self) -> Evaluator:
        """This evaluator with less work, which is about one order less."""
        scout = copy.copy(self)
        scout._scouting = True
        return scout

    def effort(self, request: Request) -> int:
        return int(np.clip(_SEARCH_WORK // max(self._work, 1e-3), *_EFFORT))

    def overlap(self, beta: float, start: StartState) -> Quantity:
        return self._once(("overlap", beta), start, lambda: self._find_overlap(beta, start))

    def thermal_infidelity(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Where the orders do not agree, as for a cold system without a gap, it is the bound."""

        def distance(interior: Interior) -> np.ndarray:
            errors = thermal_infidelity(self._spectrum(interior).energies, first, second)
            return -np.log1p(-np.minimum(errors, 0.999))

        value, spread, complete = self._rough_sum(distance)
        agree = complete | (spread < value / 2)
        return np.where(
            agree, -np.expm1(-value - spread), super().thermal_infidelity(first, second)
        )

    def forecast(self, request: Request, dynamics: Dynamics) -> Forecast:
        edge = self._patches.edge(
            dynamics, self._couplings(dynamics.couplings), request.time_weight
        )
        if request.gap and not edge:
            return super().forecast(request, dynamics)
        return Forecast(edge, ERROR_PER_DEFECT * self._hamiltonian.num_qubits / _SITES_OF_FORECAST)

    def lines(self, dynamics: Dynamics, grid: TimeGrid | None = None) -> BohrLines:
        couplings = self._couplings(dynamics.couplings)
        if grid and not self._expansion.is_complete:  # lines so dense do not move with the step
            grid = None
        return self._once(
            ("lines", dynamics.beta, grid),
            couplings,
            lambda: self._patches.lines(dynamics, couplings, grid),
        )

    def trotter_error(self, beta: float, grid: TimeGrid) -> float:
        def distance(interior: Interior) -> float:
            trotter = self._parts.trotter(interior)
            states = (tfd_coordinates(s, beta) for s in (trotter.spectrum, trotter.effective(grid)))
            return infidelity(*states)

        return float(self._rough_sum(distance)[0])

    def assess(self, request: Request, design: Design, start: StartState | None) -> Assessment:
        couplings = self._couplings(design.factors.couplings)
        try:
            clusters = ClusterAssessment(
                design, self._expansion, self._parts, couplings, self._scouting
            )
        except (NoClusterGapError, PlanningError):
            if request.gap is None:
                raise unknown_figures(self._hamiltonian, "gap") from None
            return self._bounded(request, design, request.gap, "patches of H")
        bound = super().trotter_error(design.factors.beta, design.factors.grid)
        gap = (request.gap or clusters.gap).low
        found = clusters.assessment(gap, self._temperature_error(request), bound)
        if start and found.gap.converged and found.kernel.high < request.infidelity:
            overlap = self.overlap(request.beta, start)
            if overlap.converged and (
                known := clusters.spectra(self._start(start), overlap, found)
            ):
                found = replace(found, spectra=known[0], guide=known[1])
        self._work = max(self._work, clusters.kernels.spent)
        return found

    def _find_overlap(self, beta: float, start: StartState) -> Quantity:
        gates, interior = self._start(start), self._parts.interior
        root = cache(lambda part: self._spectrum(part).tfd(beta))

        def logarithm(cluster: Sites) -> float:
            state = start_amplitudes(len(cluster), gates.lists[gates.number(cluster)])
            return 2 * math.log(max(abs(np.vdot(root(interior(cluster)), state)), 1e-100))

        sums = ClusterSums(
            self._expansion, lambda c: (interior(c), gates.number(c)), logarithm, _matrix_work
        )
        totals, doubt = [], math.inf
        for terms in sums.orders(lambda _: _OVERLAP_WORK):
            totals.append(sum(count * value for count, value in terms))
            doubt = 0.0 if sums.is_complete else float(remainder(totals))
            if len(totals) > 3 and doubt < _SETTLED * -totals[-1]:
                break
        doubt += self._expansion.unseen(sums.order)
        if self._expansion.outside(sums.order, gates.unitaries):  # they may do anything at all
            doubt = math.inf
        value = math.exp(min(totals[-1], 0.0))
        uncertainty = -value * math.expm1(-min(doubt, _LOWEST_OVERLAP))
        converged = doubt <= _CONVERGED * max(-totals[-1], 1)
        return Quantity(
            value, uncertainty, "estimated", f"clusters of up to {sums.order} sites", converged
        )

    def _rough_sum(self, value: Callable[[Interior], Any]) -> tuple[Any, Any, bool]:
        """The sum of a value that depends on H alone, its remainder, and whether it is exact."""
        interior = self._parts.interior
        sums = ClusterSums(self._expansion, interior, lambda c: value(interior(c)), _matrix_work)
        allowed = _OVERLAP_WORK if self._expansion.is_complete else _ROUGH_WORK
        totals = [
            sum(n * v for n, v in terms)
            for terms in sums.orders(
                lambda order: allowed * (order <= _ROUGH_ORDER or self._expansion.is_complete)
            )
        ]
        return np.abs(totals[-1]), remainder(totals) * (not sums.is_complete), sums.is_complete

    def _couplings(self, couplings: Couplings) -> CouplingParts:
        return self._once("couplings", couplings, lambda: CouplingParts(couplings))

    def _start(self, start: StartState) -> StartParts:
        return self._once(
            "start", start, lambda: StartParts(start.local_gates, self._hamiltonian.num_qubits)
        )


def _matrix_work(size: int) -> float:
    """Diagonalising a cluster or running its start: some calls, and passes over 4^n numbers."""
    return 6e-4 + 1e-6 * 4**size
