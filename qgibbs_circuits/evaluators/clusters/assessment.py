"""Assess a design on the clusters of a large system."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cache

import numpy as np

from qgibbs_circuits.evaluators.amplitudes import start_amplitudes
from qgibbs_circuits.evaluators.base import Assessment
from qgibbs_circuits.evaluators.clusters.expansion import Expansion, Sites
from qgibbs_circuits.evaluators.clusters.kernels import ClusterKernel, Excitations
from qgibbs_circuits.evaluators.clusters.limits import OrderGaps, extrapolated_gap, remainder
from qgibbs_circuits.evaluators.clusters.parts import CouplingParts, HamiltonianParts, StartParts
from qgibbs_circuits.evaluators.clusters.spectra import MIN_KEPT, SpectrumGrid, guide, plausible
from qgibbs_circuits.evaluators.clusters.sums import ClusterSums
from qgibbs_circuits.plans.design import Cluster, Design
from qgibbs_circuits.plans.quantity import Quantity, estimate_between
from qgibbs_circuits.polynomials.start_spectrum import StartSpectrum

_WORK = {5: 25.0, 6: 12.0, 7: 10.0, 8: 5.0}  # allowed up to each order: low ones are needed most
_SCOUT_WORK = {5: 3.75, 6: 1.8}  # one order takes about 8 times the work of the one before
_KERNEL_PRODUCTS, _START_PRODUCTS = 80, 25  # typical Lanczos steps
_MAX_GAP_UNCERTAINTY = 0.7  # of its logarithm, for a gap that counts as converged
_MAX_COHERENCE = 0.7  # likewise
_MAX_UNSEEN = 1e-3  # the infidelity that the terms in no cluster may cause, likewise
_LOWEST_GAP = 3.0  # the safe side of a gap is at most this much lower, in its logarithm
_WEIGHT_AGREEMENT = 0.2  # of the logarithms of the clusters' overlap and the one that was found


class NoClusterGapError(Exception):
    """A cluster's kernel is degenerate, as it is if the couplings do not reach all its sites."""


class ClusterAssessment:
    """One design, order by order, and about one order less far when `scouting`.

    Attributes:
        kernels: The design on each cluster.
        gap: The whole system's.
    """

    def __init__(
        self,
        design: Design,
        expansion: Expansion,
        parts: HamiltonianParts,
        couplings: CouplingParts,
        scouting: bool,
    ) -> None:
        work = _SCOUT_WORK if scouting else _WORK
        self._allowed = lambda order: work.get(max(order, min(work)), 0.0)
        self._design, self._expansion = design, expansion
        self._parts, self._couplings = parts, couplings
        self._channels = len(design.factors.couplings) / design.factors.hamiltonian.num_qubits
        self._per_site, self._labels = self._channels, design.labels()
        self._kind = cache(self._find_kind)
        self.kernels = ClusterSums(
            expansion, self._kind, self._kernel, self._work(_KERNEL_PRODUCTS)
        )
        self._sums, self._gaps = list[np.ndarray](), list[OrderGaps]()
        for terms in self.kernels.orders(self._allowed):
            self._sums.append(np.sum([n * _extensive(kernel) for n, kernel in terms], axis=0))
            self._gaps.append(self._order_gaps(self.kernels.order))
        self._method = f"clusters of up to {self.kernels.order} sites"
        self._unseen = expansion.unseen(self.kernels.order)
        self.gap = self._gap()

    def assessment(self, gap: float, temperature: float, trotter_bound: float) -> Assessment:
        """The errors on their safe sides, for a gap of at least `gap`, and without spectra.

        Where terms lie in no cluster, the Trotter error is at least `trotter_bound`.
        """
        last = np.maximum(self._sums[-1], 0)
        spread = 0 * last if self.kernels.is_complete else remainder(self._sums)
        trotter, weights, kernel, lowest, residual = (last + spread).tolist()
        # The error of the weights builds up slowly where the defects feed a slow mode.
        weights = min(weights, residual / gap)
        kernel = min(kernel, (trotter**0.5 + weights**0.5) ** 2)
        if self._unseen > _MAX_UNSEEN and trotter_bound > trotter:
            trotter, kernel = trotter_bound, (trotter_bound**0.5 + weights**0.5) ** 2
        # What no cluster shows may point anywhere, and so adds as an amplitude.
        unseen = self._design.residual_error(gap)
        self._kernel_error, self._slack = kernel, temperature**0.5 + unseen**0.5
        value = min(last[2], kernel) + self._slack**2 / 2
        kernel = min((kernel**0.5 + self._slack) ** 2, 1.0)
        value = min(value, kernel)
        return Assessment(
            gap=self.gap,
            alpha=self._design.alpha,
            trotter=min(trotter, 1.0),
            filter=min((weights**0.5 + unseen**0.5) ** 2, 1.0),
            temperature=temperature,
            kernel=Quantity(float(value), kernel - float(value), "estimated", self._method),
            lowest=min(math.sqrt(lowest + self._design.residual) / self._design.alpha, 1.0),
        )

    def spectra(
        self, start: StartParts, overlap: Quantity, found: Assessment
    ) -> tuple[list[StartSpectrum], StartSpectrum] | None:
        """The start's spectra and their guide, or None if the clusters do not tell them."""

        def excite(cluster: Sites) -> Excitations:
            amplitudes = start_amplitudes(len(cluster), start.lists[start.number(cluster)])
            return self.kernels(cluster).excitations(amplitudes)

        def kind(cluster: Sites) -> tuple[object, int]:
            return self._kind(cluster), start.number(cluster)

        sums, top = (
            ClusterSums(self._expansion, kind, excite, self._work(_START_PRODUCTS)),
            self.kernels.order,
        )
        orders = list(sums.orders(lambda order: (order <= top) * self._allowed(order)))
        self.kernels.spent += sums.spent
        orders = orders[-1:] if sums.is_complete else orders[-2:]
        if (
            len(orders) < 2 - sums.is_complete
            or min(p.kept for o in orders for _, p in o) < MIN_KEPT
        ):
            return None
        least, alpha = float(self._gaps[-1].least[0]), self._design.alpha
        grid = SpectrumGrid(
            orders[-1], least, least - self.gap.low, (found.lowest * alpha) ** 2, alpha
        )
        logarithms = [grid.logarithms(order) for order in orders]
        if len(logarithms) == 2:  # the limit may lie as far beyond the last order as that did
            logarithms.append(2 * logarithms[1] - logarithms[0])
        own = grid.spectrum(logarithms[len(orders) - 1], self._kernel_error)
        if own is None or not grid.resolves_gap:
            return None
        lost, known = -math.log(max(own.overlap, 1e-300)), -math.log(overlap.value)
        if abs(lost - known) > _WEIGHT_AGREEMENT * known + found.kernel.high:
            return None
        scale = max(known / lost, 1.0) if lost > found.kernel.high else 1.0
        scaled = (grid.spectrum(scale * logarithm, self._kernel_error) for logarithm in logarithms)
        spectra = [replace(spectrum, slack=self._slack) for spectrum in scaled if spectrum]
        if len(spectra) < len(logarithms):
            return None
        return plausible(*spectra) if len(spectra) > 1 else spectra, guide(spectra[: len(orders)])

    def _find_kind(self, cluster: Sites) -> Hashable:
        labels = tuple(self._labels[k] for k in self._couplings.within(cluster))
        return self._parts.interior(cluster), self._couplings.number(cluster), labels

    def _kernel(self, cluster: Sites) -> ClusterKernel:
        interior, indices = self._parts.interior(cluster), self._couplings.within(cluster)
        if not indices:
            raise NoClusterGapError
        couplings = tuple(interior.operator(terms) for terms in self._couplings.inside(cluster))
        design = self._design.on(Cluster(cluster, interior.hamiltonian, couplings, indices))
        kernel = ClusterKernel(design, self._parts.trotter(interior))
        if not kernel.gap:
            raise NoClusterGapError
        self._channels = self._per_site * kernel.channels
        return kernel

    def _work(self, products: int) -> Callable[[int], float]:
        """A product takes 16 · 8^n operations for each channel at 4e10 a second, and some calls."""
        return lambda size: products * (4e-10 * self._channels * size * 8**size + 8e-5)

    def _order_gaps(self, order: int) -> OrderGaps:
        counted = [
            cluster for cluster, count in self._expansion.counts(order).items() if count == 1
        ]
        largest = [cluster for cluster in counted if len(cluster) == order]
        densities = [self._expansion.density(cluster) for cluster in largest]
        return OrderGaps(
            least=np.min([self.kernels(cluster).rates for cluster in counted], axis=0),
            typical=np.log([self.kernels(cluster).rates for cluster in largest]).mean(axis=0),
            density=float(np.mean(densities)),
            densest=max(densities),
        )

    def _gap(self) -> Quantity:
        if self.kernels.is_complete:
            value = high = float(self._gaps[-1].least[0])
            doubt = 1e-3  # the tolerance of the clusters' own gaps
        else:
            sites = range(self._design.factors.hamiltonian.num_qubits)
            value, doubt, high = extrapolated_gap(self._gaps, self._expansion.density(sites))
            if self._expansion.has_odd_loop:  # it has no room for the clusters' staggered modes
                high = max(high, float(self._gaps[max(len(self._gaps) - 4, 0)].least[0]))
            # An ordered cluster flips as a whole, unlike a large system with its domain walls.
            order = self.kernels.order
            largest = (c for c in self._expansion.counts(order) if len(c) == order)
            if max(self.kernels(cluster).coherence for cluster in largest) > _MAX_COHERENCE:
                doubt += _LOWEST_GAP
        doubt += min(self._unseen**0.5, 1.0)
        converged = doubt <= _MAX_GAP_UNCERTAINTY and self._unseen <= _MAX_UNSEEN
        low = value * math.exp(-min(doubt, _LOWEST_GAP))
        high = max(high, 2 * value - low)
        return estimate_between(low, high, self._method, converged)


def _extensive(kernel: ClusterKernel) -> np.ndarray:
    """What adds up over clusters: -log fidelity for each error, and the two energies."""
    return np.r_[-np.log1p(-np.minimum(kernel.errors, 0.999)), kernel.lowest, kernel.residual]
