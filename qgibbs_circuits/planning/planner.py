"""Search couplings, filters and Trotter steps for the cheapest plan that meets a request."""

import math
from dataclasses import replace

import numpy as np

from qgibbs_circuits.constructions.evolved.candidates import Candidates, QueryCost
from qgibbs_circuits.constructions.evolved.fitters import (
    Problem,
    check_dilatable,
    dense_factors,
    make_problem,
    no_plan,
)
from qgibbs_circuits.constructions.evolved.steps import StepModel
from qgibbs_circuits.errors import PlanningError
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.couplings import Couplings, site_couplings
from qgibbs_circuits.planning.assessment import assess
from qgibbs_circuits.planning.options import LETTERS, Options
from qgibbs_circuits.planning.reference import diagnose, reference_edge
from qgibbs_circuits.planning.request import Request, check_overlap
from qgibbs_circuits.plans.factors import FourierFactors, factor_error
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.quadrature import with_evolution_error
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.progress import tracked

_OPTIMISM = 0.8  # a candidate predicted to cost a little more than the best may still win
_MAX_ASSESSMENTS = 80

_Option = tuple[Problem, float]  # with the edge of its exact factors


class Planner:
    """Plans filters from the computed gap and output, for a system that is small enough."""

    def __init__(self, options: Options, cost: QueryCost) -> None:
        self._options, self._cost = options, cost
        self.trotter = DenseTrotter(options.hamiltonian)

    def request(self, beta: float, infidelity: float, start: np.ndarray) -> Request:
        """The request to filter `start`."""
        options, weight = self._options, self._options.time_weight(beta)
        return Request(
            options.hamiltonian, self.trotter, beta, infidelity, options.sampler, weight, start
        )

    def plan(self, request: Request) -> Plan:
        """The cheapest of the assessed plans that meet `request`.

        The search is bounded by a count and never by time, so its result is reproducible.
        """
        check_overlap(request.overlap)
        return _plan(request, self._options.couplings, self._cost)


def _plan(request: Request, couplings: Couplings | None, cost: QueryCost) -> Plan:
    qubits, trotter = request.hamiltonian.num_qubits, request.trotter
    choices = [couplings] if couplings else [site_couplings(qubits, p) for p in LETTERS]
    settings = [Dynamics(request.hamiltonian, request.beta, request.sampler, c) for c in choices]
    if problems := [p for s in settings if (p := make_problem(s, trotter.spectrum))]:
        edges = _edges(request, [problem.dynamics for problem in problems])
        plan = _search(request, _shortlist(problems, edges, cost), cost)
    else:
        check_dilatable(settings[0])
        plan = _dilate(request, settings, _edges(request, settings))
    if plan is None:
        raise no_plan(request.sampler, request.beta, request.infidelity)
    error = factor_error(plan.factors, trotter.effective(plan.factors.grid), trotter.spectrum)
    quadrature = plan.quadrature and with_evolution_error(plan.quadrature, trotter)
    return replace(plan, factors=replace(plan.factors, error=error), quadrature=quadrature)


def _edges(request: Request, settings: list[Dynamics]) -> list[float]:
    """The edge of each setting's exact factors, which is 0 if they have no gap."""
    edges = [reference_edge(request, s.couplings) for s in tracked(settings, "Gaps", len(settings))]
    if not any(edges):
        raise diagnose(request, settings[-1].couplings)
    return edges


def _shortlist(problems: list[Problem], edges: list[float], cost: QueryCost) -> list[_Option]:
    """The couplings with the fewest gates for their edge, on a typical grid."""
    options, scores = [option for option in zip(problems, edges, strict=True) if option[1]], []
    for problem, edge in options:
        typical = FourierFactors(
            **vars(problem.dynamics), grid=TimeGrid(1.0, (1, 2)), weights=(1.0,) * 4
        )
        scores.append(_rounded(cost(typical, None) / edge))
    ranked = sorted(range(len(options)), key=scores.__getitem__)
    return [options[index] for index in ranked[:3] if scores[index] < 1.3 * min(scores)]


def _search(request: Request, options: list[_Option], cost: QueryCost) -> Plan | None:
    steps = StepModel(request)
    families = [Candidates(request, problem, edge, steps, cost) for problem, edge in options]
    best, best_cost, caution = None, math.inf, 1.0
    for assessed in tracked(range(_MAX_ASSESSMENTS), "Planning"):
        if best and assessed >= _effort(request):
            break
        offers = [(family.best(caution, best_cost), family) for family in families]
        choice, family = min(offers, key=lambda o: _rounded(o[0].cost) if o[0] else math.inf)
        if choice is None or _OPTIMISM * choice.cost >= best_cost:
            break
        try:
            plan = family.try_out(choice)
        except PlanningError:  # this candidate is past a limit, which must not cost a valid plan
            if best is None:
                raise
            break
        if plan and (gates := plan.degree * cost(plan.factors, plan.quadrature)) < best_cost:
            best, best_cost = plan, gates
        caution = 1.0 if best else 1.2 * caution
    return best


def _dilate(request: Request, settings: list[Dynamics], edges: list[float]) -> Plan | None:
    """Dense factors have no error, so only the Trotter step of a quadrature may need refining."""
    plans = []
    for setting, edge in zip(settings, edges, strict=True):
        if not edge:
            continue
        factors = dense_factors(setting)
        for _ in range(12):
            found = assess(request, factors, request.trotter.spectrum, expected_edge=edge)
            if found.plan or not (found.quadrature and found.quadrature.grid.step):
                break
            factors = replace(factors, grid=TimeGrid(found.quadrature.grid.step / 1.9, ()))
        if found.plan:  # each qubit of the dilation's index doubles its gates
            plans.append(
                (found.plan.degree << (len(factors.matrices) - 1).bit_length(), found.plan)
            )
    return min(plans, key=lambda entry: entry[0])[1] if plans else None


def _effort(request: Request) -> int:
    """How many candidates to assess. Each costs about 8 times as much for every further qubit."""
    qubits = request.hamiltonian.num_qubits + (2 if request.weight else 0)
    qubits += len(request.jumps.responses) > 1
    return {5: 20, 6: 14, 7: 8}.get(qubits, 30 if qubits < 5 else 4)


def _rounded(cost: float) -> float:
    """Keeps rounding error from deciding between options that a symmetry makes equal."""
    return float(f"{cost:.4e}")
