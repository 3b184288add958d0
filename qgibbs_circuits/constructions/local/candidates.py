"""The local factors on offer for a request, from coarse to fine."""

import contextlib
import itertools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from qgibbs_circuits.constructions.base import Judge, Rival, rounded_cost
from qgibbs_circuits.constructions.degrees import DegreeModel
from qgibbs_circuits.constructions.local.fit import MAX_STRINGS, LocalFit
from qgibbs_circuits.constructions.local.sample import DefectSample, DefectSampler
from qgibbs_circuits.errors import PlanningError
from qgibbs_circuits.evaluators.base import Evaluator
from qgibbs_circuits.evaluators.estimates import Estimates
from qgibbs_circuits.hamiltonians.couplings import Couplings, stack_norm
from qgibbs_circuits.hamiltonians.sectors import conserving
from qgibbs_circuits.hamiltonians.validation import one_norm
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.request import SUCCESS_TOLERANCE, Request

_SHARES = (0.03, 0.25, 0.1, 0.008)  # of the infidelity, for the truncation: the likeliest first
_ERROR_PER_BOUND = 0.05  # typical, where the error is not simply taken to be its bound
_WORTH_RESCALING = 0.85  # letters whose norms are closer than this gain nothing by it
_GAP_OF_FORECAST = 0.4  # a forecast is for the ideal response, on a few sites
_RETREAT = 4  # after a failure, the next fit has at least this many times less defect
_MIN_EDGE_SHARE = 0.6  # of the best forecast, for couplings that are worth a try
_MIN_STRINGS = 32  # fewer would refuse fits that take no time
_PER_STRING = {"cx": 14, "rotations": 4}  # in a query, for a string of each of two letters
_DEAREST_QUERY = 3.5  # times a rival's, for which the strings are still fitted
_HOPELESS = 2.5  # times the rival's price × α, which no difference in the gap makes up for

Pricer = Callable[[LocalFactors, DefectSample | None], tuple[Design, float]]


class LocalCandidates:
    """One design for each set of couplings, and then the promising rungs of any of them.

    The degree differs threefold between sets of equal gap, by where the start lies in their
    spectra, so nothing short of an assessment ranks them.
    """

    def __init__(
        self,
        request: Request,
        evaluator: Evaluator,
        overlap: float,
        rival: Rival | None,
        price: Pricer,
    ) -> None:
        sets = request.local_coupling_sets
        edges = [rounded_cost(evaluator.forecast_for(request, c).edge) for c in sets]
        if not any(edges):
            raise evaluator.no_gap(request, request.dynamics(sets[-1]))
        each = objective_named(request.objective).price(**_PER_STRING)
        affordable = _DEAREST_QUERY * rival.price / each if rival else math.inf
        limit = int(np.clip(affordable, _MIN_STRINGS, MAX_STRINGS))
        self._hopeless = _HOPELESS * rival.price * rival.alpha if rival else math.inf

        def ladder(couplings: Couplings, gap: float) -> _Ladder:
            fit = LocalFit(request.dynamics(couplings), max_strings=limit)
            is_sampled = evaluator.finds_gap and not (evaluator.is_exact or request.sector)
            patch = DefectSampler(fit) if is_sampled else None
            ratio = _ERROR_PER_BOUND if evaluator.finds_gap else 1.0
            return _Ladder(
                request, (fit, patch), gap, ratio, price, DegreeModel(request, overlap, [])
            )

        usable = [k for k, edge in enumerate(edges) if edge >= _MIN_EDGE_SHARE * max(edges)]
        self._unopened = [
            (sets[k], 2 * (edges[k] * stack_norm(sets[k])) ** 2 * _GAP_OF_FORECAST)
            for k in sorted(usable, key=lambda k: (len(sets[k]), -edges[k]))
        ]
        self._open, self._ladders = ladder, list[_Ladder]()
        self._may_rescale = request.couplings is None and not request.sector

    def propose(self, caution: float, to_beat: float) -> tuple[float, tuple["_Ladder", int]] | None:
        while all(ladder.tried for ladder in self._ladders) and (following := self._following()):
            try:
                self._ladders.append(self._open(*following))
            except PlanningError:  # the sets share their letters, so one refusal speaks for all
                if not self._ladders:
                    raise
        design, price = self._ladders[0].rungs[self._ladders[0].first]
        if price * design.alpha > self._hopeless:
            return None
        if not (newest := self._ladders[-1]).tried:
            return 0.0, (newest, newest.first)
        best = min(self._ladders, key=lambda ladder: ladder.least_cost)
        offer = best.offer(caution)
        return offer and (offer[0], (best, offer[1]))

    def try_out(self, proposal: tuple["_Ladder", int], judge: Judge) -> tuple[float, Plan] | None:
        return proposal[0].try_out(proposal[1], judge)

    def _following(self) -> tuple[Couplings, float] | None:
        """The next couplings and their expected gap. Last come the best, with equal ‖c‖₁."""
        if self._unopened:
            return self._unopened.pop(0)
        may, self._may_rescale = self._may_rescale, False
        return min(self._ladders, key=lambda ladder: ladder.least_cost).balanced() if may else None


class _Ladder:
    """Rungs of one `LocalFit`, which are built where the predicted error is a good share."""

    def __init__(
        self,
        request: Request,
        fits: tuple[LocalFit, DefectSampler | None],
        gap: float,
        error_per_bound: float,
        price: Pricer,
        degrees: DegreeModel,
    ) -> None:
        self._request, self._price, self._degrees = request, price, degrees
        (self._fit, self._patch), self._gap = fits, gap
        couplings = self._fit.dynamics.couplings
        # The fit's response is 1 + tanh(βν/4) where the energy falls by ν. Gaps are stated for 1.
        lines = Estimates(request.hamiltonian).lines(couplings)
        response = 1 + np.tanh(request.prepared_beta * lines.frequencies / 4)
        self._scale = 1 / float(response @ lines.strengths)
        self._error_per_bound, self._interference = error_per_bound, 1.0
        self.rungs: dict[int, tuple[Design, float]] = {}
        self.tried, self.least_cost = set[int](), math.inf
        self.first = self._rung(_SHARES[0])

    def balanced(self) -> tuple[Couplings, float] | None:
        """The couplings, with those of the dearer letters weakened, and the gap to expect.

        That lowers α more than the energies at which a good start's error lies.
        """
        factors = self.rungs[self.first][0].factors
        assert isinstance(factors, LocalFactors)
        letters = len(factors.couplings) // factors.hamiltonian.num_qubits
        norms = np.reshape([one_norm(sharp) for sharp in factors.sharps], (-1, letters)).mean(
            axis=0
        )
        scales = (norms.min() / norms).round(2)
        if scales.min() > _WORTH_RESCALING or self.least_cost == math.inf:
            return None
        pairs = zip(itertools.cycle(scales.tolist()), factors.couplings)
        return tuple(scale * coupling for scale, coupling in pairs), self._gap * scales.min() ** 2

    def offer(self, caution: float) -> tuple[float, int] | None:
        """The untried rung of least predicted cost."""
        for share in _SHARES:
            with contextlib.suppress(PlanningError):  # a coarser rung may still do
                self._rung(share / caution)
        costs = [(self._cost(rung, caution), rung) for rung in self.rungs.keys() - self.tried]
        return min((entry for entry in costs if entry[0] < math.inf), default=None)

    def try_out(self, rung: int, judge: Judge) -> tuple[float, Plan] | None:
        """As in `Candidates`."""
        (design, price), infidelity = self.rungs[rung], self._request.infidelity
        self.tried.add(rung)
        verdict = judge(design)
        self._gap = (verdict.edge * design.alpha) ** 2
        bound = design.residual / self._gap + 1e-4 * infidelity
        error = verdict.found.filter if verdict.plan else _RETREAT * max(_SHARES) * infidelity
        self._error_per_bound = max(error, verdict.found.filter, 1e-3 * bound) / bound
        self._interference = float(verdict.found.kernel.source != "computed")
        self._degrees.learn(verdict, self._interference)
        if verdict.plan is None:
            return None
        self.least_cost = min(self.least_cost, verdict.plan.degree * price)
        return verdict.plan.degree * price, verdict.plan

    def _rung(self, share: float) -> int:
        """The rung whose kernel is predicted to have this share of the infidelity."""
        request = self._request
        # The kernel's eigenvalue costs success, in proportion to the logarithm of the suppression.
        bound = min(share * request.infidelity / self._error_per_bound, SUCCESS_TOLERANCE / 4)
        rung = self._fit.rung_for(2 * bound * self._gap / self._scale**2)
        if rung not in self.rungs:
            fitted, scale = self._fit.rung(rung), self._scale
            sample = None
            with contextlib.suppress(PlanningError):
                sample = self._patch.sample(rung, scale) if self._patch else None
            sharps = fitted.sharps
            if request.sector:  # truncation may have kept a string without its partners
                sharps = tuple(conserving(sharp, request.sector) for sharp in sharps)
            factors = replace(
                fitted,
                sector=request.sector,
                sharps=tuple(scale * sharp for sharp in sharps),
                defects=tuple(scale**2 * defect for defect in fitted.defects),
                error=scale * fitted.error,
                objective=request.objective,
            )
            self.rungs[rung] = self._price(factors, sample)
        return rung

    def _cost(self, rung: int, caution: float) -> float:
        design, price = self.rungs[rung]
        error = caution * self._error_per_bound * design.residual / self._gap
        edge = min(math.sqrt(self._gap) / design.alpha, 0.99)
        return price * float(self._degrees.predict(edge, error, self._interference))
