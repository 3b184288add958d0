"""A circuit fitted to the classically computed thermofield double, as the filter's start."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from qgibbs_circuits.exact.thermal import tfd_state
from qgibbs_circuits.fitting.search import CircuitFitter, Fit
from qgibbs_circuits.fitting.synthesis import fitted_block
from qgibbs_circuits.fitting.target import Target, find_target
from qgibbs_circuits.fitting.verification import estimated_fidelity
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.polynomials.threshold import LEAST_DEGREE
from qgibbs_circuits.warm_starts.base import UnitaryStart
from qgibbs_circuits.warm_starts.kind import FilterPlanner, StartKind
from qgibbs_circuits.warm_starts.preparation import Preparation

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


def circuit_fitter(request: Request) -> CircuitFitter:
    """What fits circuits to the requested TFD."""
    target = find_target(request.hamiltonian, request.beta, request.infidelity)
    return CircuitFitter(target, objective_named(request.objective))


def _plan(request: Request, planner: FilterPlanner) -> Preparation:
    """From a start that meets the request alone, go deeper or shallower while that is cheaper."""
    fitter, goal = circuit_fitter(request), _FIRST_SHARE * request.infidelity
    first = fitter.fit(goal)
    best = initial = _with_filter(request, planner, Fitted(first, fitter.target))
    if first.infidelity <= goal and best.plan.degree > LEAST_DEGREE:
        best = _walk(request, planner, best, _deeper(fitter, first))
    if best is initial:
        best = _walk(request, planner, best, _shallower(fitter, first))
    return best


def _deeper(fitter: CircuitFitter, fit: Fit) -> Iterator[Fitted]:
    for _ in range(_MAX_RUNGS):
        goal = fit.infidelity / _RUNG
        fit = fitter.fit(goal)
        yield Fitted(fit, fitter.target)
        if fit.infidelity > goal:
            return


def _shallower(fitter: CircuitFitter, first: Fit) -> Iterator[Fitted]:
    fit = first
    for rung in range(1, _MAX_RUNGS + 1):
        previous, fit = fit, fitter.best_known(first.infidelity * _RUNG**rung)
        if fit is not previous:
            yield Fitted(fit, fitter.target)


def _walk(
    request: Request, planner: FilterPlanner, best: Preparation, starts: Iterable[Fitted]
) -> Preparation:
    """Plan for one start after another, until one is no cheaper than the last."""
    cost = best.filter.objective.cost
    for start in starts:
        # Where plans are slow, a worse start must save more than the next degree would cost.
        saving = cost(best.start.outline.steps) - cost(start.outline.steps)
        step = cost(best.filter.outline.steps) * LEAST_DEGREE / best.plan.degree
        if 0 <= saving < step and not planner.evaluator.is_exact:
            break
        trial = _with_filter(request, planner, start)
        if trial.cost_per_success >= best.cost_per_success:
            break
        best = trial
        if saving < 0 and best.plan.degree == LEAST_DEGREE:
            break
    return best


def _with_filter(request: Request, planner: FilterPlanner, start: Fitted) -> Preparation:
    if planner.evaluator.is_exact:
        return planner.cheapest(request, [start])
    # A part of a staircase says nothing of the whole, so clusters must not look into it.
    known = replace(request, overlap=request.overlap or start.fidelity(request))
    return Preparation.of(request, planner.plan_filter(known, None), start)


FITTED = StartKind("fitted", _plan)
