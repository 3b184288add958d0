"""The filters on offer for one set of couplings, on time grids that widen as needed."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from qgibbs_circuits.constructions.evolved.fitters import Problem
from qgibbs_circuits.constructions.evolved.fourier import Shape
from qgibbs_circuits.constructions.evolved.ranking import ROW, Choice, Ranking
from qgibbs_circuits.constructions.evolved.steps import StepModel
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.hamiltonians.couplings import stack_norm
from qgibbs_circuits.hamiltonians.trotter import STAGES
from qgibbs_circuits.planning.assessment import assess, quadrature_for
from qgibbs_circuits.planning.request import SUCCESS_TOLERANCE, Request
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.quadrature import Quadrature
from qgibbs_circuits.plans.time_grid import TimeGrid

QueryCost = Callable[[Factors, Quadrature | None], float]
"""Two-qubit gates for each query to U_𝔹, with its projector phase."""

GAP_TOLERANCE = 0.02
"""Unless the filter is designed, the gap as built is within this fraction of the exact one."""


class Candidates:
    """Filters or windows of `problem`, whose exact factors have the edge `reference`."""

    def __init__(
        self,
        request: Request,
        problem: Problem,
        reference: float,
        steps: StepModel,
        cost: QueryCost,
    ) -> None:
        self._request, self._reference = request, reference
        self._steps, self._cost = steps, cost
        self._problem = problem
        self._ranking = Ranking(request, reference, steps)
        self._unopened = list(self._problem.shapes())
        self._shapes: list[Shape] = []
        self._prices: list[np.ndarray] = []
        self._step_cost: float | None = None
        self._rows = np.empty(0, dtype=ROW)
        # The defect follows the penalty, and may be amplified by 1/gap and by 1/overlap.
        lowest = request.infidelity * request.overlap * min(reference, 1) ** 2 / 10
        self._penalties = problem.penalties(lowest, 300 * request.infidelity, 12)
        self._open_shape()

    def best(self, caution: float, to_beat: float) -> Choice | None:
        """The untried choice of least predicted cost, with predicted errors times `caution`."""
        while True:
            choice = self._ranking.best(self._rows, np.array(self._prices), caution)
            if choice is None:
                worth_more = to_beat == math.inf or len(self._shapes) < 6
            else:
                worth_more = self._rows["shape"][choice.row] >= len(self._shapes) - 2
            if not (worth_more and self._unopened):
                return choice
            self._open_shape()

    def try_out(self, choice: Choice) -> Plan | None:
        """Assess `choice`, learn from it, and return its plan if it meets the request."""
        request, row = self._request, self._rows[choice.row]
        shape, unit = self._shapes[row["shape"]], float(row["unit"])
        grid = TimeGrid(unit, shape).refined(choice.steps, choice.order)
        # The gates evolve under H_eff, so the weights are fitted again to its frequencies.
        built = request.trotter.effective(grid)
        problem = self._problem.on(BohrLines.of(built, self._problem.dynamics))
        (fit,) = problem.fit(shape, np.array([unit]), np.array([row["penalty"]]))
        factors = replace(fit.factors[0], grid=grid)
        found = assess(request, factors, built, expected_edge=choice.edge)

        mismatch = 0.0
        if not request.sampler.designed:
            exact = self._reference * stack_norm(factors.couplings) / factors.alpha
            mismatch = abs((found.edge / exact) ** 2 - 1)
        strain = max(found.drift / SUCCESS_TOLERANCE, mismatch / GAP_TOLERANCE)
        self._ranking.learn(choice, row, found, defect=float(fit.defect[0]), strain=strain)
        return found.plan if mismatch <= GAP_TOLERANCE else None

    def _open_shape(self) -> None:
        shape = self._unopened.pop(0)
        blocks = [self._rows]
        for fits in self._problem.fit(shape, self._problem.units(shape), self._penalties):
            unit = fits.factors[0].grid.step
            block = np.empty(len(fits.factors), dtype=ROW)
            block["shape"], block["unit"], block["reach"] = (
                len(self._shapes),
                unit,
                unit * sum(shape),
            )
            block["penalty"], block["amplitude"] = self._penalties, fits.amplitude
            block["defect"], block["misfit"] = fits.defect, fits.misfit
            # Once the penalty stops mattering, further rows repeat the same filter.
            errors = fits.defect + fits.misfit
            blocks.append(block[np.r_[True, np.abs(np.diff(errors)) > 0.02 * errors[1:]]])
        self._rows = np.concatenate(blocks)
        self._shapes.append(shape)
        usable = [factors for factors in fits.factors if factors.alpha > 1e-100]
        options = len(self._steps.orders)
        self._prices.append(self._price(usable[0]) if usable else np.full((2, options), np.inf))

    def _price(self, factors: Factors) -> np.ndarray:
        """A query's fixed cost and its cost for each step in a unit, for each Trotter option."""
        grid = factors.grid
        fewest_steps = replace(factors, grid=replace(grid, step=0.0))
        quadrature = quadrature_for(self._request, fewest_steps, self._reference / 2)
        total = self._cost(factors, quadrature)
        if self._step_cost is None and grid.num_steps:
            twice = self._cost(replace(factors, grid=grid.refined(2, grid.order)), quadrature)
            self._step_cost = (twice - total) / grid.num_steps
        step_cost = self._step_cost or 0.0
        outer = quadrature.grid.num_steps if quadrature else 0
        per_step = step_cost * np.array([len(STAGES[order]) for order in self._steps.orders])
        fixed = total - step_cost * (grid.num_steps + outer) + per_step * outer
        return np.array([fixed, per_step * grid.num_steps])
