"""The search among designs of U_𝔹.

A construction proposes designs, an evaluator assesses them, and an objective prices their gates.
The search is bounded by a count and never by time, so its result is reproducible.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from qgibbs_circuits.constructions.base import Candidates, Judge, Rival, rounded_cost
from qgibbs_circuits.constructions.registry import constructions_for
from qgibbs_circuits.errors import PlanningError, TooLargeError
from qgibbs_circuits.evaluators.base import Evaluator, StartState
from qgibbs_circuits.planning.verdict import judge
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import SUCCESS_TOLERANCE, Request
from qgibbs_circuits.polynomials.threshold import LEAST_DEGREE
from qgibbs_circuits.progress import tracked

_OPTIMISM = 0.8  # a design predicted to cost a little more than the best may still win
_LOOSE_OPTIMISM = 0.4  # where the success sets the degree, which is then hard to predict
_MAX_ASSESSMENTS = 80  # for a search that has found nothing
_CAUTION = 1.2  # by this, each failure of such a search raises the predicted errors
_OUTCLASSED = 1.4  # a construction whose best plan costs this many times another's is given up,
_SHORT_FILTER, _FAIR_TRIAL = 12, 5  # at once if it has so few queries, or else after so many tries
_MAX_TIES = 5  # in a row at that degree: more weights on the same gates can only tie again
_CONFIRMED, _CONTENDER = 2, 1.25  # a scout's best of each construction, if it is so near the best


@dataclass(frozen=True, order=True)
class Priced:
    """A plan with the cost of its filter."""

    cost: float
    plan: Plan = field(compare=False)


def judge_for(
    request: Request, evaluator: Evaluator, start: StartState | None, overlap: Quantity
) -> Judge:
    """The evaluator's verdict on any design, for a start with this overlap."""
    return lambda design: judge(request, design, evaluator.assess(request, design, start), overlap)


def find_plans(
    request: Request, evaluator: Evaluator, start: StartState | None, overlap: Quantity
) -> list[Priced]:
    """Every assessed design that meets the request. If there is none, the first cause is raised."""
    plans, refusals = list[Priced](), list[Exception]()
    verdict, least = judge_for(request, evaluator, start, overlap), (request.overlap or overlap).low
    for construction in constructions_for(request.construction):
        rival = min(plans, default=None)
        query = Rival(rival.cost / rival.plan.degree, rival.plan.alpha) if rival else None
        try:
            families = construction.candidates(request, evaluator, least, query)
            plans += _explore(request, evaluator, families, verdict, rival)
        except (PlanningError, TooLargeError) as error:
            refusals.append(error)
    if not plans:
        raise refusals[0]
    return plans


def confirmed(drafts: Sequence[Priced], verdict: Judge) -> list[Priced]:
    """The best drafts that hold under a better evaluator, with the degrees that it gives."""
    plans, least = list[Priced](), min(drafts).cost
    for name in dict.fromkeys(draft.plan.construction for draft in sorted(drafts)):
        for draft in sorted(d for d in drafts if d.plan.construction == name)[:_CONFIRMED]:
            contends = draft.cost <= _CONTENDER * least or not plans
            price = draft.cost / draft.plan.degree
            could_win = all(LEAST_DEGREE * price < other.cost for other in plans)
            if contends and could_win and (plan := verdict(draft.plan.design).plan):
                plans.append(Priced(price * plan.degree, plan))
                least = max(least, min(plans).cost)
    return plans


def _explore(
    request: Request,
    evaluator: Evaluator,
    families: Sequence[Candidates],
    verdict: Judge,
    rival: Priced | None,
) -> list[Priced]:
    """Assess the most promising design of one construction, again and again."""
    plans, caution, ties = list[Priced](), 1.0, 0
    optimism = _OPTIMISM if request.infidelity < SUCCESS_TOLERANCE else _LOOSE_OPTIMISM
    for assessed in tracked(range(_MAX_ASSESSMENTS), "Planning"):
        best = min(plans, default=None)
        if (best or rival) and assessed >= evaluator.effort(request):
            break
        decided = best and (best.plan.degree <= _SHORT_FILTER or assessed >= _FAIR_TRIAL)
        if best and rival and decided and best.cost > _OUTCLASSED * rival.cost:
            break
        to_beat = best.cost if best else math.inf
        offers = [(*made, f) for f in families if (made := f.propose(caution, to_beat))]
        offer = min(offers, key=lambda entry: rounded_cost(entry[0]), default=None)
        if offer is None or optimism * offer[0] >= to_beat:
            break
        is_tie = best and best.plan.degree == LEAST_DEGREE and math.isclose(offer[0], to_beat)
        if (ties := ties + 1 if is_tie else 0) > _MAX_TIES:
            break
        try:
            found = offer[2].try_out(offer[1], verdict)
        except PlanningError:  # this design is past a limit, which must not cost a valid plan
            if best is None:
                raise
            break
        plans += [Priced(*found)] if found else []
        caution = 1.0 if plans else _CAUTION * caution
    if not plans:
        raise PlanningError(
            f"No plan reaches an infidelity of {request.infidelity:g} with the "
            f"{request.sampler.name} sampler at beta = {request.beta:g}. Lower beta or raise the "
            "infidelity" + ("." if request.sampler.designed else ", or use sampler='dll'.")
        )
    return plans
