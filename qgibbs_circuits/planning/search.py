"""The search for the cheapest start and filter."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from qgibbs_circuits.constructions.registry import CONSTRUCTIONS
from qgibbs_circuits.errors import NoOverlapError, PlanningError, TooLargeError, UnknownFigureError
from qgibbs_circuits.evaluators.base import Evaluator, StartState
from qgibbs_circuits.evaluators.registry import evaluator_for
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.planning.arguments import MIN_OVERLAP
from qgibbs_circuits.planning.designs import Priced, confirmed, find_plans, judge_for
from qgibbs_circuits.planning.verdict import GAP_AGREEMENT
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.polynomials.minimax import typical_degree
from qgibbs_circuits.warm_starts.base import Start
from qgibbs_circuits.warm_starts.preparation import Preparation

_MIN_COMPUTED_OVERLAP = 1e-10  # its amplitude must stay far above rounding
_RIVAL = 4  # a start with up to this many times the error of the best is always planned


class Search:
    """Plans filters for one Hamiltonian."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator

    @classmethod
    def for_request(cls, request: Request) -> "Search":
        """The search with the first evaluator that suits the request."""
        return cls(evaluator_for(request))

    def cheapest(self, request: Request, starts: Sequence[Start]) -> Preparation:
        """Plan for the starts in order of overlap, skipping those that are far behind."""
        states = [start if start.unitary or not request.overlap else None for start in starts]
        overlaps = [self._overlap(request, state) for state in states]
        best, objective = None, objective_named(request.objective)
        for k in sorted(range(len(starts)), key=lambda k: -round(overlaps[k].value, 9)):
            start, overlap = starts[k], overlaps[k].value
            if best is not None:
                least = objective.cost(start.outline.steps) + _least_filter_cost(best, overlap)
                if least >= best.cost_per_success * overlap:
                    continue
            found = Preparation.of(request, self._plan(request, states[k], overlaps[k]), start)
            if best is None or found.cost_per_success < best.cost_per_success:
                best = found
        assert best
        return best

    def plan_filter(self, request: Request, start: StartState | None) -> Plan:
        """The cheapest filter for the start, or for any start with the overlap that is assumed."""
        return self._plan(request, start, self._overlap(request, start))

    def _overlap(self, request: Request, start: StartState | None) -> Quantity:
        """The overlap as found, or as assumed where finding it is no part of the evaluation."""
        if request.overlap and not (start and self.evaluator.is_exact):
            return request.overlap
        assert start
        return self.evaluator.overlap(request.beta, start)

    def _plan(self, request: Request, start: StartState | None, overlap: Quantity) -> Plan:
        """A stated gap is that of `stated_couplings`, unless it is the default plan's own."""
        minimum = _MIN_COMPUTED_OVERLAP if self.evaluator.is_exact and start else MIN_OVERLAP
        if overlap.low < minimum:
            raise NoOverlapError(
                f"The start has no overlap with the thermofield double ({overlap.low:.1e}, below "
                f"{minimum:g}), so the filter would never succeed. Use warm_start='auto', 'anneal' "
                "or another circuit. The copy, on qubits n to 2n-1, is the complex conjugate."
            )
        if request.gap is None:
            return self._search(request, start, overlap)
        if self.evaluator.finds_gap:
            with contextlib.suppress(PlanningError, UnknownFigureError):
                own = self._search(replace(request, gap=None), start, overlap)
                if GAP_AGREEMENT[0] <= request.gap.value / own.gap <= GAP_AGREEMENT[1]:
                    return replace(own, figures=own.figures | {"gap": request.gap})
        return self._search(replace(request, couplings=request.stated_couplings), start, overlap)

    def _search(self, request: Request, start: StartState | None, overlap: Quantity) -> Plan:
        """The cheapest plan. Where assessments are slow, a scout picks the few to assess."""
        plans: list[Priced] = []
        if scout := self.evaluator.scout(request):
            with contextlib.suppress(PlanningError, TooLargeError):
                drafts = find_plans(request, scout, start, overlap)
                plans = confirmed(drafts, judge_for(request, self.evaluator, start, overlap))
        best = min(plans or find_plans(request, self.evaluator, start, overlap)).plan
        construction = CONSTRUCTIONS[best.construction]
        return replace(best, design=construction.with_errors(best.design, self.evaluator))


def _least_filter_cost(best: Preparation, overlap: float) -> float:
    """A start with many times the error of the best needs about the degree that it predicts."""
    plan = best.plan
    if 1 - overlap < _RIVAL * (1 - plan.overlap + plan.budget.requested):
        return 0.0
    degree = max(float(typical_degree(plan.edge, overlap, plan.budget.requested)) / 2, plan.degree)
    return best.filter.objective.cost(best.filter.outline.steps) * degree / plan.degree
