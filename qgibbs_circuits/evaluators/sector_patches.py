"""A sector too large for matrices: estimate its gap from patches at the same filling."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.base import Assessment, Evaluator, Forecast, StartState
from qgibbs_circuits.evaluators.bounds import BoundsEvaluator, for_quadrature, unknown_figures
from qgibbs_circuits.evaluators.clusters.parts import CouplingParts
from qgibbs_circuits.evaluators.levels.responses import ideal_response
from qgibbs_circuits.evaluators.sector import SectorState
from qgibbs_circuits.evaluators.sector_overlap import estimated_overlap, fidelity
from qgibbs_circuits.evaluators.small_systems import tfd_coordinates
from qgibbs_circuits.exact.gram import Gram
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.exact.lanczos import lowest_beside
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.couplings import Couplings, stack_norm
from qgibbs_circuits.hamiltonians.hopping import diffusion_rate
from qgibbs_circuits.hamiltonians.patches import InteractionGraph, binding, core_sites
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.hamiltonians.terms import operator_of, support
from qgibbs_circuits.plans.design import Cluster, Design
from qgibbs_circuits.plans.factors import sharp_matrices
from qgibbs_circuits.plans.quantity import Quantity, estimate_between
from qgibbs_circuits.plans.request import Request

GAP_SITES = (6, 8)
"""The sizes of the two patches. The larger takes a fraction of a second."""

MAX_OVERLAP_STATES = 1024
"""Up to here the overlap is computed."""

_EFFORT = 6
# benchmarks/particles.py holds these constants to account.
_BELOW, _ABOVE = 1.6, 1.5  # the gap lies within these factors of what the patches' trend allows
_TRENDS = 3  # a gap that settles as 1/size has so many more falls ahead, like that from 6 to 8
_STEADY = 0.7  # the least ratio of the two patches' gaps that counts as settling
_MAX_SLOWDOWN = 10.0  # against β = 0; beyond it barriers or order may set the gap, unseen
_TYPICAL = 0.8  # the share of its most bound qubit's terms that a patch must hold
_LEAST_EDGE_SQUARED = 2e-5  # of a patch: a thousandth of that at β = 0, and slow to resolve
_TOLERANCE = 0.03  # on the residual of a patch's slowest mode, far within the uncertainty
_CONNECTED = 1e-9  # a walk's gap below this share of another's is rounding error


class _Patch(NamedTuple):
    sites: tuple[int, ...]
    hamiltonian: SparsePauliOp
    sector: Sector
    spectrum: Spectrum


class SectorPatchEvaluator(BoundsEvaluator):
    """Patches grow about the most strongly bound qubit. The errors are bounds, given the gap."""

    finds_gap = True

    def __init__(self, hamiltonian: SparsePauliOp, sector: Sector) -> None:
        super().__init__(hamiltonian)
        self._sector, self._graph = sector, InteractionGraph(hamiltonian)

    @classmethod
    def suited_to(cls, request: Request) -> Evaluator | None:
        if not request.sector:
            return None
        return BoundsEvaluator.suited_to(request) or cls(request.hamiltonian, request.sector)

    def effort(self, request: Request) -> int:
        return _EFFORT

    def overlap(self, beta: float, start: StartState) -> Quantity:
        if not isinstance(start, SectorState):
            return super().overlap(beta, start)
        if self._sector.dimension > MAX_OVERLAP_STATES:
            found = estimated_overlap(self._graph, self._sector, beta, start)
            return replace(found, converged=found.converged and self._is_typical)
        return Quantity(fidelity(self._hamiltonian, self._sector, beta, start.confined()))

    def forecast(self, request: Request, dynamics: Dynamics) -> Forecast:
        if request.gap:
            return super().forecast(request, dynamics)
        patch = self._patch(GAP_SITES[-1])
        inside = self._cluster(patch, dynamics.couplings).couplings
        gap = self._ideal_gap(patch, dynamics, dynamics.beta)
        gap *= gap and self._dilution(patch, inside, dynamics.couplings) / _BELOW
        return self._cautious_forecast(request, math.sqrt(gap / 2) / stack_norm(dynamics.couplings))

    def assess(self, request: Request, design: Design, start: StartState | None) -> Assessment:
        gap = request.gap or for_quadrature(self.estimated_gap(design), design)
        return self._bounded(request, design, gap, "the terms of H")

    def estimated_gap(self, design: Design) -> Quantity:
        """That of the factors at t = 0, if they evolve under H itself."""
        factors, patches = design.factors, [self._patch(size) for size in GAP_SITES]
        small, large = (self._patch_gap(patch, design) for patch in patches)
        if not large:
            raise unknown_figures(self._hamiltonian, "gap")
        trend = large / (small or large)
        steady = small and _STEADY <= trend <= 1 / _STEADY
        hot, cold = (self._ideal_gap(patches[-1], factors, beta) for beta in (0.0, factors.beta))
        trusted = bool(self._is_typical and steady and hot <= _MAX_SLOWDOWN * cold)
        ahead = _TRENDS * (1 - GAP_SITES[-1] / self._sector.num_qubits)
        low, high = large * min(trend, 1) ** ahead, large * max(trend, 1)
        low, high = low / _BELOW, high * _ABOVE
        method = "patches of {} and {} qubits at the same filling".format(*GAP_SITES)
        return estimate_between(low, high, method, trusted)

    def _patch_gap(self, patch: _Patch, design: Design) -> float:
        """The patch's own, lowered by as much as particles diffuse more slowly in the whole."""
        cluster = self._cluster(patch, design.factors.couplings)
        if not cluster.couplings:
            return 0.0
        part = design.on(cluster).factors
        gap = _gap(sharp_matrices(part, patch.spectrum), part.alpha, patch.spectrum, part.beta)
        return gap * self._dilution(patch, cluster.couplings, design.factors.couplings)

    def _ideal_gap(self, patch: _Patch, dynamics: Dynamics, beta: float) -> float:
        """On the patch, for the sampler's exact response with a peak of 1."""

        def compute() -> float:
            if not (inside := self._cluster(patch, dynamics.couplings).couplings):
                return 0.0
            spectrum = patch.spectrum
            response = ideal_response(spectrum.energies, beta, dynamics.sampler)
            sharps = spectrum.weigh(spectrum.matrices(inside), response)
            return _gap(sharps, stack_norm(inside), spectrum, beta)

        return self._once(("ideal gap", beta), dynamics.couplings, compute)

    def _dilution(self, patch: _Patch, inside: Couplings, couplings: Couplings) -> float:
        whole = self._once("diffusion", couplings, lambda: diffusion_rate(couplings, self._sector))
        part = diffusion_rate(inside, patch.sector)
        return min(whole / part, 1.0) if min(whole, part) > _CONNECTED * max(whole, part) else 0.0

    def _cluster(self, patch: _Patch, couplings: Couplings) -> Cluster:
        """The patch with the couplings that lie within it."""
        parts = self._once("couplings", couplings, lambda: CouplingParts(couplings))
        inside = tuple(operator_of(terms, len(patch.sites)) for terms in parts.inside(patch.sites))
        return Cluster(patch.sites, patch.hamiltonian, inside, parts.within(patch.sites))

    def _patch(self, size: int) -> _Patch:
        def build() -> _Patch:
            sites = core_sites(self._graph, size)
            hamiltonian, sector = self._graph.restrict(sites), self._sector.on(sites)
            return _Patch(sites, hamiltonian, sector, Spectrum.of(hamiltonian, sector))

        return self._once(("patch", size), self, build)

    @cached_property
    def _is_typical(self) -> bool:
        """Whether the larger patch holds every group, and most of what binds its centre."""
        patch, centre = self._patch(GAP_SITES[-1]), int(binding(self._graph).argmax())
        ties = [t for t in self._graph.terms if centre in support(t.string) and len(t.string) > 1]
        inside = [t for t in ties if {*support(t.string)} <= {*patch.sites}]
        held, total = (math.hypot(*(t.coefficient for t in terms)) for terms in (inside, ties))
        return held >= _TYPICAL**0.5 * total and len(patch.sector.groups) == len(
            self._sector.groups
        )


def _gap(sharps: np.ndarray, alpha: float, spectrum: Spectrum, beta: float) -> float:
    """On the scale of `Plan.gap`, or 0 if it is too small to say anything of a larger system."""
    if len(spectrum.energies) == 1:
        return 0.0
    gram, kernel = Gram(sharps / (2 * alpha)), tfd_coordinates(spectrum, beta)
    value, _ = lowest_beside(gram, kernel, tolerance=_TOLERANCE, above=_LEAST_EDGE_SQUARED)
    return 2 * alpha**2 * value * (value >= _LEAST_EDGE_SQUARED)
