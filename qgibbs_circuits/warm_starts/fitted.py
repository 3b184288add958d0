"""A circuit fitted to the classically computed thermofield double, as the filter's start."""

from dataclasses import replace

import numpy as np

from qgibbs_circuits.exact.thermal import tfd_state
from qgibbs_circuits.fitting.search import Fit, Fitter
from qgibbs_circuits.fitting.synthesis import fitted_block
from qgibbs_circuits.fitting.target import Target, find_target
from qgibbs_circuits.fitting.verification import estimated_fidelity
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.warm_starts.base import UnitaryStart
from qgibbs_circuits.warm_starts.kind import FilterPlanner, StartKind
from qgibbs_circuits.warm_starts.preparation import Preparation, amplified

_RUNG = 4  # between the infidelities of two starts that are tried in turn
_MAX_RUNGS = 4  # in either direction, since each takes a plan of the filter
_FIRST_SHARE = 0.5  # of the request, for the first start: the filter's own errors need the rest


class Fitted(UnitaryStart):
    """A fit as gates."""

    def __init__(self, fit: Fit, target: Target) -> None:
        super().__init__("fitted", fitted_block(fit.ansatz, target))
        self._target = target

    def fidelity(self, request: Request) -> Quantity:
        """That of the gates with the TFD: computed on a few sites, and otherwise from an MPS."""
        if self._target.coarser is not None:
            return estimated_fidelity(self.local_gates, self._target)
        amplitude = np.vdot(tfd_state(request.hamiltonian, request.beta).data, self.output)
        return Quantity(min(float(abs(amplitude)) ** 2, 1.0))


def fitter_for(request: Request) -> Fitter:
    """What fits circuits to the requested TFD."""
    target = find_target(request.hamiltonian, request.beta, request.infidelity)
    return Fitter(target, objective_named(request.objective))


def _plan(request: Request, planner: FilterPlanner) -> Preparation:
    """From a start that meets the request alone, go deeper or shallower while that is cheaper."""
    fitter = fitter_for(request)

    def planned(fit: Fit) -> Preparation:
        start = Fitted(fit, fitter.target)
        if planner.evaluator.is_exact:
            return planner.cheapest(request, [start])
        # A part of a staircase says nothing of the whole, so clusters must not look into it.
        known = replace(request, overlap=request.overlap or start.fidelity(request))
        plan = replace(planner.plan_filter(known, None), warm_start=start.name)
        return Preparation(amplified(plan) if request.amplify else plan, start)

    goal = _FIRST_SHARE * request.infidelity
    first = fitter.fit(goal)
    best = planned(first)

    def improves(fit: Fit) -> bool:
        nonlocal best
        trial = planned(fit)
        best = min(best, trial, key=lambda each: each.cost_per_success)
        return best is trial

    fit = first
    for _ in range(_MAX_RUNGS):
        if best.plan.degree <= 2 or fit.infidelity > goal:  # the least degree, or a stalled fit
            break
        previous, goal = fit, fit.infidelity / _RUNG
        if (fit := fitter.fit(goal)) is previous or not improves(fit):
            fit = previous
            break
    if fit is first:
        for rung in range(1, _MAX_RUNGS + 1):
            previous, fit = fit, fitter.best_known(first.infidelity * _RUNG**rung)
            if fit is not previous and not improves(fit):
                break
    return best


FITTED = StartKind("fitted", _plan)
