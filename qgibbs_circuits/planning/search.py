"""The search for the cheapest plan.

A construction proposes designs, an evaluator assesses them, and an objective prices their gates.
The search is bounded by a count and never by time, so its result is reproducible.
"""

import contextlib
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from qgibbs_circuits.constructions.base import Candidates, Judge, Verdict, rounded_cost
from qgibbs_circuits.constructions.registry import constructions_for
from qgibbs_circuits.errors import NoOverlapError, PlanningError, TooLargeError, UnknownFigureError
from qgibbs_circuits.evaluators.base import Evaluator, StartState
from qgibbs_circuits.evaluators.registry import evaluator_for
from qgibbs_circuits.hamiltonians.couplings import site_couplings
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.planning.arguments import MIN_OVERLAP
from qgibbs_circuits.planning.verdict import GAP_AGREEMENT, judge
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.polynomials.fixed_point import amplification_rounds
from qgibbs_circuits.polynomials.minimax import typical_degree
from qgibbs_circuits.progress import tracked
from qgibbs_circuits.warm_starts.base import Start
from qgibbs_circuits.warm_starts.preparation import Preparation

_MIN_COMPUTED_OVERLAP = 1e-10  # its amplitude must stay far above rounding
_OPTIMISM = 0.8  # a design predicted to cost a little more than the best may still win
_MAX_ASSESSMENTS = 80  # for a search that has found nothing
_CAUTION = 1.2  # by this, each failure of such a search raises the predicted errors
_HOPELESS = 4  # a construction whose first offer is this many times that of a plan is not searched
_OUTCLASSED = 1.6  # nor is one searched further whose first plan costs this many times the best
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
            plan = replace(self._plan(request, states[k], overlaps[k]), warm_start=start.name)
            if request.amplify:
                rounds, success = amplification_rounds(plan.success_probability)
                plan = replace(plan, rounds=rounds, success_probability=success)
            found = Preparation(plan, start)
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
        """A stated gap is that of X, Y and Z on every site, unless it is the default plan's own."""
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
        # In this order, the sign that transposing gives to Y takes the fewest gates.
        pairs, rest = (site_couplings(request.hamiltonian.num_qubits, p) for p in ("XZ", "Y"))
        request = replace(request, couplings=request.couplings or pairs + rest)
        return self._search(request, start, overlap)

    def _search(self, request: Request, start: StartState | None, overlap: Quantity) -> Plan:
        """The cheapest plan of the constructions, which are searched in order of promise."""
        evaluator, searches, refusals = self.evaluator, [], []
        for construction in constructions_for(request.construction):
            try:
                families = construction.candidates(
                    request, evaluator, (request.overlap or overlap).low
                )
                offer = _best_offer(families, 1.0, math.inf)
                searches.append((offer[0] if offer else math.inf, construction, families))
            except (PlanningError, TooLargeError) as error:
                refusals.append(error)

        def verdict(design: Design) -> Verdict:
            return judge(request, design, evaluator.assess(request, design, start), overlap)

        best, best_cost, promised = None, math.inf, math.inf
        for promise, construction, families in sorted(searches, key=lambda entry: entry[0]):
            if promise > _HOPELESS * promised:
                break
            try:
                found = _explore(families, verdict, lambda: evaluator.effort(request), best_cost)
            except (PlanningError, TooLargeError) as error:
                refusals.append(error)
                continue
            if found and found[0] < best_cost:
                best_cost, promised = found[0], min(promise, promised)
                best = replace(
                    found[1], design=construction.with_errors(found[1].design, evaluator)
                )
        if best is None:
            raise (
                refusals[0]
                if len(refusals) == len(constructions_for(request.construction))
                else _no_plan(request)
            )
        return best


def _explore(
    families: Sequence[Candidates], verdict: Judge, effort: Callable[[], int], rival: float
) -> tuple[float, Plan] | None:
    """The cheapest of the assessed designs of one construction that meet the request."""
    best, caution = None, 1.0
    for assessed in tracked(range(_MAX_ASSESSMENTS), "Planning"):
        if best and (assessed >= effort() or best[0] > _OUTCLASSED * rival):
            break
        to_beat = best[0] if best else math.inf
        offer = _best_offer(families, caution, to_beat)
        if offer is None or _OPTIMISM * offer[0] >= to_beat:
            break
        try:
            found = offer[2].try_out(offer[1], verdict)
        except PlanningError:  # this design is past a limit, which must not cost a valid plan
            if best is None:
                raise
            break
        best = found if found and found[0] < to_beat else best
        caution = 1.0 if best else _CAUTION * caution
    return best


def _best_offer(
    families: Sequence[Candidates], caution: float, to_beat: float
) -> tuple[float, Any, Candidates] | None:
    offers = [(*offer, f) for f in families if (offer := f.propose(caution, to_beat))]
    return min(offers, key=lambda offer: rounded_cost(offer[0]), default=None)


def _no_plan(request: Request) -> PlanningError:
    return PlanningError(
        f"No plan reaches an infidelity of {request.infidelity:g} with the {request.sampler.name} "
        f"sampler at beta = {request.beta:g}. Lower beta or raise the infidelity"
        + ("." if request.sampler.designed else ", or use sampler='dll'.")
    )


def _least_filter_cost(best: Preparation, overlap: float) -> float:
    """A start with many times the error of the best needs about the degree that it predicts."""
    plan = best.plan
    if 1 - overlap < _RIVAL * (1 - plan.overlap + plan.budget.requested):
        return 0.0
    degree = max(float(typical_degree(plan.edge, overlap, plan.budget.requested)) / 2, plan.degree)
    return best.filter.objective.cost(best.filter.outline.steps) * degree / plan.degree
