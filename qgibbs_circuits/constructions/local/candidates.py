"""The local factors on offer for one set of couplings, from coarse to fine."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from qgibbs_circuits.constructions.base import Judge, rounded_cost
from qgibbs_circuits.constructions.degrees import DegreeModel
from qgibbs_circuits.constructions.local.fit import LocalFit
from qgibbs_circuits.errors import PlanningError
from qgibbs_circuits.evaluators.base import Evaluator
from qgibbs_circuits.evaluators.estimates import Estimates
from qgibbs_circuits.hamiltonians.couplings import Couplings, stack_norm
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.request import SUCCESS_TOLERANCE, Request
from qgibbs_circuits.progress import tracked

_SHARES = (0.1, 0.3, 0.02)  # of the infidelity, for the truncation: the likeliest first
_GAP_OF_FORECAST = 0.6  # a forecast is for the ideal response, on a few sites
_MAX_FAMILIES, _SHORTLIST_MARGIN = 2, 1.15
_RETREAT = 4  # a finer fit after a failure has this many times less defect


class LocalFamily:
    """Rungs of one `LocalFit`, which are built where the predicted error is a good share."""

    def __init__(
        self,
        request: Request,
        couplings: Couplings,
        edge: float,
        tools: tuple[Callable[[LocalFactors], Design], Callable[[Design], float], DegreeModel],
    ) -> None:
        self._request, (self._make, self._price, self._degrees) = request, tools
        self._fit = LocalFit(request.dynamics(couplings))
        # The fit's response is 1 + tanh(βν/4) where the energy falls by ν. Gaps are stated for 1.
        lines = Estimates(request.hamiltonian).lines(couplings)
        response = 1 + np.tanh(request.prepared_beta * lines.frequencies / 4)
        self._scale = 1 / float(response @ lines.strengths)
        self._gap = (
            2 * (edge * stack_norm(couplings)) ** 2 * (1 if request.gap else _GAP_OF_FORECAST)
        )
        self._error_per_bound, self._interference = 1.0, 1.0
        self._rungs: dict[int, tuple[Design, float]] = {}
        self._tried: set[int] = set()
        self.first_cost = self._cost(self._open(_SHARES[0]), 1.0)

    def propose(self, caution: float, to_beat: float) -> tuple[float, int] | None:
        for share in _SHARES if self._tried else ():
            with contextlib.suppress(PlanningError):  # a coarser rung may still do
                self._open(share / caution)
        costs = [(self._cost(rung, caution), rung) for rung in self._rungs.keys() - self._tried]
        return min((entry for entry in costs if entry[0] < math.inf), default=None)

    def try_out(self, choice: int, judge: Judge) -> tuple[float, Plan] | None:
        design, price = self._rungs[choice]
        verdict = judge(design)
        self._tried.add(choice)
        self._gap = (verdict.edge * design.alpha) ** 2
        bound = design.residual / self._gap + 1e-4 * self._request.infidelity
        self._error_per_bound = max(verdict.found.filter / bound, 1e-3)
        if verdict.plan is None and verdict.found.kernel.high < self._request.infidelity:
            self._error_per_bound = _RETREAT * _SHARES[1] * self._request.infidelity / bound
        self._interference = float(verdict.found.kernel.source != "computed")
        self._degrees.learn(verdict, self._interference)
        return (verdict.plan.degree * price, verdict.plan) if verdict.plan else None

    def _open(self, share: float) -> int:
        """The rung whose kernel is predicted to have this share of the infidelity."""
        request = self._request
        # The kernel's eigenvalue costs success, in proportion to the logarithm of the suppression.
        largest = min(share * request.infidelity / self._error_per_bound, SUCCESS_TOLERANCE / 4)
        rung = self._fit.rung_for(2 * largest * self._gap / self._scale**2)
        if rung not in self._rungs:
            fitted, scale = self._fit.rung(rung), self._scale
            factors = replace(
                fitted,
                sharps=tuple(scale * sharp for sharp in fitted.sharps),
                defects=tuple(scale**2 * defect for defect in fitted.defects),
                error=scale * fitted.error,
                objective=request.objective,
            )
            design = self._make(factors)
            self._rungs[rung] = design, self._price(design)
        return rung

    def _cost(self, rung: int, caution: float) -> float:
        design, price = self._rungs[rung]
        error = caution * self._error_per_bound * design.residual / self._gap
        edge = min(math.sqrt(self._gap) / design.alpha, 0.99)
        return price * float(self._degrees.predict(edge, error, self._interference))


def local_families(
    request: Request,
    evaluator: Evaluator,
    overlap: float,
    make: Callable[[LocalFactors], Design],
    price: Callable[[Design], float],
) -> list[LocalFamily]:
    """The sets of couplings whose first factors promise the least cost.

    Raises:
        PlanningError: If the factors of the first set would pass the limit of strings.
    """
    tools, families = (make, price, DegreeModel(request, overlap)), list[LocalFamily]()
    for couplings in tracked(request.coupling_sets, "Local factors", len(request.coupling_sets)):
        if edge := evaluator.forecast_for(request, couplings).edge:
            try:
                families.append(LocalFamily(request, couplings, edge, tools))
            except PlanningError:  # the sets share their letters, so one refusal speaks for all
                if not families:
                    raise
    if not families:
        raise evaluator.no_gap(request, request.dynamics(request.coupling_sets[-1]))
    families.sort(key=lambda family: rounded_cost(family.first_cost))
    least = families[0].first_cost
    return [f for f in families[:_MAX_FAMILIES] if f.first_cost <= _SHORTLIST_MARGIN * least]
