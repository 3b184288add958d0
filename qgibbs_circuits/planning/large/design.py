"""Choose the filter and the Trotter step for a given gap and overlap.

The filter's error is at most ‖𝔹|TFD>‖²/gap, and that norm is summed over the estimated Bohr lines.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.constructions.evolved.candidates import QueryCost
from qgibbs_circuits.constructions.evolved.fitters import (
    Problem,
    dense_factors,
    no_plan,
    problem_on,
)
from qgibbs_circuits.constructions.evolved.fourier import MAX_MISFIT, Shape
from qgibbs_circuits.evaluators.estimates import Estimates
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.couplings import Couplings, stack_norm
from qgibbs_circuits.hamiltonians.trotter import STAGES
from qgibbs_circuits.planning.large.budget import (
    Target,
    allowed_leakage,
    complete,
    largest_filter_error,
)
from qgibbs_circuits.planning.options import Options
from qgibbs_circuits.plans.factors import Factors, FourierFactors
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.quadrature import Quadrature, allowed_error, make_quadrature
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.polynomials.minimax import filter_degree
from qgibbs_circuits.samplers.dll import DLL

_TROTTER_SHARES = np.array([0.8, 0.65, 0.5, 0.35, 0.2, 0.05]) ** 2
_PATIENCE = 2  # wider grids that may fail to gain before the search ends


class _Design(NamedTuple):
    cost: float
    factors: Factors
    trotter: float
    filter: float
    misfit: float = 0.0


class Designer:
    """Plans for one Hamiltonian and set of couplings. Nothing of size 2^n is built."""

    def __init__(self, options: Options, couplings: Couplings, cost: QueryCost) -> None:
        self._options, self._couplings, self._cost = options, couplings, cost
        self._estimates = Estimates(options.hamiltonian)
        self._lines = self._estimates.lines(couplings)

    def plan(self, target: Target) -> Plan:
        """The plan of least predicted cost. Its sources are for the caller to fill in."""
        options = self._options
        setting = Dynamics(options.hamiltonian, target.beta, options.sampler, self._couplings)
        problem = problem_on(setting, self._lines)
        design = self._search(problem, target) if problem else self._dilate(setting, target)
        factors, quadrature = self._with_errors(design, target)
        return complete(factors, quadrature, target, design.trotter, design.filter)

    def _search(self, problem: Problem, target: Target) -> _Design:
        weight = self._options.time_weight(target.beta)
        mass = weight.mass if weight else 0.5
        per_defect = mass * (problem.peak * stack_norm(self._couplings)) ** 2 / target.gap
        allowed = target.infidelity / per_defect
        penalties = problem.penalties(3e-3 * allowed, 30 * allowed, 9)
        best, idle = None, 0
        for shape in problem.shapes():
            idle += best is not None
            if idle > _PATIENCE:
                break
            for fits in problem.fit(shape, problem.units(shape), penalties):
                for factors, defect, misfit in zip(
                    fits.factors, fits.defect, fits.misfit, strict=True
                ):
                    error = float(per_defect * defect)
                    if misfit > MAX_MISFIT or error > largest_filter_error(target):
                        continue
                    edge = math.sqrt(target.gap / mass) / (2 * factors.alpha)
                    design = self._best_steps(factors, target, error, min(edge, 0.99))
                    if design and (best is None or design.cost < 0.9999 * best.cost):
                        best, idle = design._replace(misfit=float(misfit) * problem.peak**2), 0
        if best is None:
            raise no_plan(self._options.sampler, target.beta, target.infidelity)
        return best

    def _best_steps(
        self, factors: Factors, target: Target, error: float, edge: float
    ) -> _Design | None:
        """The Trotter formula that is cheapest with this filter."""
        grid, best = factors.grid, None
        for order in STAGES:
            steps = np.maximum(np.ceil(grid.step / self._steps(target, order)), 1)
            trotter = self._trotter(target, grid.step / steps, order)
            leakage = allowed_leakage(target, np.sqrt(trotter) + math.sqrt(error))
            degrees = filter_degree(edge, np.maximum(leakage, 1e-300))
            prices = self._price(grid.repeats, steps * len(STAGES[order]))
            costs = np.where(leakage > 0, degrees * prices, np.inf)
            if costs[k := costs.argmin()] < (best.cost if best else np.inf):
                refined = replace(factors, grid=grid.refined(int(steps[k]), order))
                best = _Design(float(costs[k]), refined, float(trotter[k]), error)
        return best

    def _dilate(self, setting: Dynamics, target: Target) -> _Design:
        """Dense factors have no error, so only a quadrature needs a Trotter step."""
        factors = dense_factors(setting)
        if self._options.weight is None or self._estimates.is_exact:
            return _Design(0.0, factors, 0.0, 0.0)
        step = float(self._steps(target, 2)[2])
        trotter = float(self._trotter(target, np.array(step), 2))
        return _Design(0.0, replace(factors, grid=TimeGrid(step, ())), trotter, 0.0)

    def _steps(self, target: Target, order: int) -> np.ndarray:
        errors = _TROTTER_SHARES * target.amplitude**2 / self._trotter_weight
        return self._estimates.longest_step(target.beta, errors, order)

    def _trotter(self, target: Target, step: np.ndarray, order: int) -> np.ndarray:
        return self._trotter_weight * self._estimates.trotter_error(target.beta, step, order)

    @property
    def _trotter_weight(self) -> int:
        """The quadrature's evolutions have their own H_eff, which may triple the amplitude."""
        return 1 if self._options.weight is None else 9

    def _price(self, shape: Shape, stages: np.ndarray) -> np.ndarray:
        """Roughly the CX of a query, with so many Trotter stages in a unit of time."""
        fixed, per_qubit, per_stage = self._prices
        return (
            fixed + per_qubit * len(shape) + 2 ** (len(shape) + 1) + per_stage * sum(shape) * stages
        )

    @cached_property
    def _prices(self) -> tuple[float, float, float]:
        def cost(couplings: Couplings, *repeats: int) -> float:
            setting = Dynamics(self._options.hamiltonian, 1.0, DLL(), couplings)
            grid, weights = TimeGrid(1.0, repeats), (1.0,) * 2 ** len(repeats)
            return self._cost(FourierFactors(**vars(setting), grid=grid, weights=weights), None)

        one, longer, wider = (cost(self._couplings[:1], *shape) for shape in ([1], [2], [1, 1]))
        return cost(self._couplings), wider - longer, longer - one

    def _with_errors(self, design: _Design, target: Target) -> tuple[Factors, Quadrature | None]:
        """The factors and the quadrature, with estimates of their errors in operator norm."""

        def drift(grid: TimeGrid) -> float:
            return self._estimates.evolution_error(
                grid.step * grid.num_steps, grid.step, grid.order
            )

        factors = design.factors
        misfit = 5 * math.sqrt(design.misfit) * stack_norm(self._couplings)
        factors = replace(factors, error=2 * factors.alpha * min(drift(factors.grid), 1) + misfit)
        weight = self._options.time_weight(target.beta)
        if weight is None:
            return factors, None
        error = allowed_error(factors, weight, target.infidelity, target.gap)
        quadrature = make_quadrature(factors, weight, error)
        return factors, replace(quadrature, evolution_error=drift(quadrature.grid))
