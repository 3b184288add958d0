"""A ladder of local factors, of increasing accuracy and size."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from itertools import islice

import numpy as np

from qgibbs_circuits.constructions.local.refit import SharpFit, residual_of
from qgibbs_circuits.constructions.local.regions import Region
from qgibbs_circuits.constructions.local.surroundings import Surrounding, find_surroundings
from qgibbs_circuits.constructions.local.tiers import RUNGS_PER_TIER, TOP_PRICE, Tier, price_of
from qgibbs_circuits.errors import PlanningError
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.commutators import MAX_SITES, PackedSum, SeriesTooLongError
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.progress import tracked

MAX_STRINGS = 1024
"""The default limit on the candidate strings of one B♯. Five qubits have no more than these."""

DEFECT_PER_RESIDUAL = 6.0
"""At β = 0 the defect is 4 times the residual. The rest allows for thermal correlations."""

RUNGS = 48  # down to a price at which the normal equations lose their last digits
TYPICAL_RESIDUAL = 8.0  # in prices, on the low side: it only says where a search begins
SCOUTS = 2  # fits that find the tier to within a factor of 2 in the defect, or refuse early
PILOTS = 16  # fits that find the rung, so that seldom is more than one tier built in full
PATIENCE = 2 * RUNGS_PER_TIER  # rungs in which the defect must halve; a plateau can fill a tier
BORROWING_LOSS = 3.0  # the growth of a site's residual that is worth one class fewer in U_prep

_TASK = "Fitting local factors"


class LocalFit:
    """Factors B♯_j ≈ e^{-βH/4} A_j e^{βH/4} as short Pauli sums, found without a matrix.

    The coefficients are refitted, which moves each A_j to a Hermitian operator near it. The scale
    is fixed so: on the strings of A_j, the Hermitian part of B♯_j has the coefficients of A_j.

    A surrounding is what a coupling sees of H. Of those that agree in the terms that touch the
    coupling, the first is the leader, and the others borrow its fit unless that serves them badly.

    Rungs are built when they are first needed. A result never depends on earlier calls.

    Args:
        dynamics: H, β and the couplings. Its sampler is passed on and not used.
        max_strings: The most strings from which one B♯ is chosen. About half are kept. A lower
            limit refuses sooner.

    Raises:
        PlanningError: From any method, if the factors would pass that limit.
    """

    def __init__(self, dynamics: Dynamics, *, max_strings: int = MAX_STRINGS) -> None:
        self.dynamics, self.max_strings = dynamics, max_strings
        with self._within_limits():
            self._surroundings = find_surroundings(dynamics)
        self._leaders: dict[Hashable, Surrounding] = {}
        for surrounding in self._surroundings:
            self._leaders.setdefault(surrounding.core, surrounding)
        self._weight = sum(map(_weight, self._surroundings))
        self._tiers: dict[int, Tier] = {}
        self._rungs: dict[int, LocalFactors] = {}

    def factors(self, defect: float) -> LocalFactors:
        """A rung whose estimated defects add up to at most `defect`, and about the lowest."""
        return self.rung(self.rung_for(defect))

    def rung_for(self, defect: float) -> int:
        """The number of the rung that `factors` gives."""
        price = min(max(defect / self._weight / TYPICAL_RESIDUAL, price_of(RUNGS - 1)), TOP_PRICE)
        rung = self._climb(int(math.log2(TOP_PRICE / price)), 2 * defect, SCOUTS)
        while rung > 0 and all(self._forecast(k, PILOTS) <= defect for k in (rung, rung - 1)):
            rung -= 1
        rung = self._climb(rung, defect, PILOTS)
        while sum(self.rung(rung).defects) > defect:
            rung += 1
        return rung

    def rung(self, rung: int) -> LocalFactors:
        """The factors on one rung, from 0 up. On average the defect halves with each."""
        if rung not in self._rungs:
            with self._within_limits():
                self._rungs[rung] = self._assemble(self._fits(rung))
        return self._rungs[rung]

    def _tier(self, rung: int) -> Tier:
        if rung >= RUNGS:
            raise self._refusal("the defect that is needed is below rounding error")
        first = rung - rung % RUNGS_PER_TIER
        if first not in self._tiers:
            self._tiers[first] = Tier(first, list(self._leaders.values()), self.max_strings)
        return self._tiers[first]

    def _climb(self, first: int, defect: float, leaders: int) -> int:
        """The lowest rung from `first` whose forecast is within `defect`."""
        rung = first
        while (forecast := self._forecast(rung, leaders)) > defect:
            if rung - PATIENCE >= first and forecast > self._forecast(rung - PATIENCE, leaders) / 2:
                raise self._refusal(f"their defect stalls at {forecast:.1g}")
            rung += 1
        return rung

    def _forecast(self, rung: int, leaders: int) -> float:
        """The total defect, if every surrounding does as well as the first few leaders."""
        tier, pilots = self._tier(rung), list(islice(self._leaders.values(), leaders))
        with self._within_limits():
            fits = {s.core: tier.fit(s, rung) for s in tracked(pilots, _TASK, len(pilots))}
        covered = [s for s in self._surroundings if s.core in fits]
        defect = sum(_weight(s) * fits[s.core].residual for s in covered)
        return defect * self._weight / sum(map(_weight, covered))

    def _fits(self, rung: int) -> Iterator[tuple[Surrounding, SharpFit]]:
        """A fit for each surrounding: an earlier one with the same core if that serves."""
        tier = self._tier(rung)
        lenders = defaultdict[Hashable, list[tuple[Region, SharpFit]]](list)
        for surrounding in tracked(self._surroundings, _TASK, len(self._surroundings)):
            offers = (_borrow(*offer, surrounding, rung) for offer in lenders[surrounding.core])
            fit = next(filter(None, offers), None)
            if fit is None:
                fit = tier.fit(surrounding, rung)
                lenders[surrounding.core].append((surrounding.region, fit))
            yield surrounding, fit

    def _assemble(self, fits: Iterator[tuple[Surrounding, SharpFit]]) -> LocalFactors:
        sharps, defects = {}, {}
        for surrounding, (sharp, residual) in fits:
            scaled = PackedSum(sharp.strings, surrounding.norm * sharp.coefficients)
            for index, anchor in surrounding.anchors.items():
                sharps[index] = surrounding.region.place(scaled, anchor)
                defects[index] = DEFECT_PER_RESIDUAL * surrounding.norm**2 * residual
        return LocalFactors(
            hamiltonian=self.dynamics.hamiltonian,
            beta=self.dynamics.beta,
            sampler=self.dynamics.sampler,
            couplings=self.dynamics.couplings,
            grid=TimeGrid(0.0, ()),
            error=math.sqrt(sum(defects.values())),
            sharps=tuple(sharps[index] for index in sorted(sharps)),
            defects=tuple(defects[index] for index in sorted(defects)),
        )

    @contextmanager
    def _within_limits(self) -> Iterator[None]:
        try:
            yield
        except SeriesTooLongError:
            raise self._refusal("the expansion of a coupling is too long") from None

    def _refusal(self, cause: str) -> PlanningError:
        return PlanningError(
            f"No local factors within the limit of {self.max_strings} strings on {MAX_SITES} sites "
            f"are accurate enough: {cause}. The system is too cold or too densely coupled for this "
            "accuracy. Use construction='lean', or lower beta."
        )


def _borrow(source: Region, fit: SharpFit, surrounding: Surrounding, rung: int) -> SharpFit | None:
    """The fit of another region with its residual in this one, unless that is much worse."""
    strings = surrounding.region.translate(fit.sharp.strings, source)
    if np.count_nonzero(strings) < np.count_nonzero(fit.sharp.strings):
        return None
    sharp = PackedSum(strings, fit.sharp.coefficients)
    residual = residual_of(sharp, surrounding, price_of(rung))
    usual = max(fit.residual, TYPICAL_RESIDUAL * price_of(rung))
    return SharpFit(sharp, residual) if residual <= BORROWING_LOSS * usual else None


def _weight(surrounding: Surrounding) -> float:
    """The total defect of its couplings, for a unit of residual."""
    return DEFECT_PER_RESIDUAL * surrounding.norm**2 * len(surrounding.anchors)
