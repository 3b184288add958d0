"""The factors on offer for one set of couplings."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qgibbs_circuits.constructions.base import Judge
from qgibbs_circuits.constructions.degrees import DegreeModel
from qgibbs_circuits.constructions.evolved.fitters import Fitter, dense_factors
from qgibbs_circuits.constructions.evolved.fourier import Shape
from qgibbs_circuits.constructions.evolved.ranking import ROW, Proposal, Ranking
from qgibbs_circuits.constructions.evolved.steps import StepModel
from qgibbs_circuits.evaluators.base import Evaluator, Forecast
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.couplings import stack_norm
from qgibbs_circuits.hamiltonians.trotter import STAGES
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.request import SUCCESS_TOLERANCE, Request
from qgibbs_circuits.plans.time_grid import TimeGrid

if TYPE_CHECKING:
    from qgibbs_circuits.constructions.evolved.construction import EvolvedConstruction

GAP_TOLERANCE = 0.02
"""With a named sampler, the encoded 𝔹's computed gap is within this fraction of the exact one."""

_PENALTIES = 12  # weights for each time grid, from far too fine to far too coarse
_SHAPES_TO_BEAT = 6  # with a plan in hand, a family that offers nothing opens no more than these
_PER_WEIGHT = {"cx": 4, "rotations": 4}  # to load and unload it; this only ranks the wide grids
_MAX_REFINEMENTS = 12  # of the Trotter step of a dense dilation's quadrature


class Workshop(NamedTuple):
    """What the families of one search share."""

    request: Request
    evaluator: Evaluator
    overlap: float
    construction: "EvolvedConstruction"


class FittedWeights:
    """Fourier weights or windows, on time grids that widen as needed."""

    def __init__(
        self,
        shop: Workshop,
        fitter: Fitter,
        forecast: Forecast,
        steps: StepModel,
        degrees: DegreeModel,
    ) -> None:
        self._shop, self._fitter, self._edge, self._steps = shop, fitter, forecast.edge, steps
        self._ranking = Ranking(shop.request, forecast, steps, degrees)
        self._unopened = list(fitter.shapes())
        self._shapes: list[Shape] = []
        self._prices: list[np.ndarray] = []
        self._step_cost: float | None = None
        self._fixed: dict[int, float] = {}  # a query without its steps, for the narrowest grids
        self._rows = np.empty(0, dtype=ROW)
        # The defect follows the penalty, and may be amplified by 1/gap and by 1/overlap.
        infidelity = shop.request.infidelity
        lowest = infidelity * shop.overlap * min(forecast.edge, 1) ** 2 / 10
        highest = 75 * infidelity / forecast.error_per_defect
        self._penalties = fitter.penalties(min(lowest, highest / 1e4), highest, _PENALTIES)
        self._open_shape()

    def propose(self, caution: float, to_beat: float) -> tuple[float, Proposal] | None:
        while True:
            proposal = self._ranking.best(self._rows, np.array(self._prices), caution)
            if proposal is None:
                worth_more = to_beat == math.inf or len(self._shapes) < _SHAPES_TO_BEAT
            else:
                worth_more = self._rows["shape"][proposal.row] >= len(self._shapes) - 2
            if not (worth_more and self._unopened):
                return proposal and (proposal.cost, proposal)
            self._open_shape()

    def try_out(self, proposal: Proposal, judge: Judge) -> tuple[float, Plan] | None:
        (request, evaluator, _, construction), row = self._shop, self._rows[proposal.row]
        shape, unit = self._shapes[row["shape"]], float(row["unit"])
        grid = TimeGrid(unit, shape).refined(proposal.steps, proposal.order)
        # The gates evolve under H_eff, so the weights are fitted again to its frequencies.
        fitter = self._fitter.with_lines(evaluator.lines(self._fitter.dynamics, grid))
        (fit,) = fitter.fit(shape, np.array([unit]), np.array([row["penalty"]]))
        factors = replace(fit.factors[0], grid=grid, objective=request.objective)
        verdict = construction.submit(request, factors, proposal.edge, judge)

        mismatch = 0.0
        if evaluator.is_exact and not request.sampler.designed:
            exact = self._edge * stack_norm(factors.couplings) / factors.alpha
            mismatch = abs((verdict.found.edge / exact) ** 2 - 1)
        strain = max(verdict.drift / SUCCESS_TOLERANCE, mismatch / GAP_TOLERANCE)
        self._ranking.learn(proposal, row, verdict, defect=float(fit.defect[0]), strain=strain)
        if verdict.plan is None or mismatch > GAP_TOLERANCE:
            return None
        design, option = verdict.plan.design, list(self._steps.orders).index(proposal.order)
        fixed, per_step = self._prices[row["shape"]][:, option]
        price = (
            fixed + per_step * proposal.steps
            if self._is_rough(design)
            else construction.price(design)
        )
        return verdict.plan.degree * float(price), verdict.plan

    def _is_rough(self, design: Design) -> bool:
        """Building a large system's gates is slow, and their cost is linear enough to continue."""
        return not self._shop.evaluator.is_exact and len(design.grids) == 1

    def _open_shape(self) -> None:
        shape = self._unopened.pop(0)
        blocks = [self._rows]
        for fits in self._fitter.fit(shape, self._fitter.units(shape), self._penalties):
            unit = fits.factors[0].grid.step
            block = np.empty(len(fits.factors), dtype=ROW)
            block["shape"], block["unit"] = len(self._shapes), unit
            block["reach"], block["penalty"] = unit * sum(shape), self._penalties
            block["amplitude"], block["defect"] = fits.amplitude, fits.defect
            block["misfit"] = fits.misfit
            # Once the penalty stops mattering, further rows repeat the same weights.
            errors = fits.defect + fits.misfit
            blocks.append(block[np.r_[True, np.abs(np.diff(errors)) > 0.02 * errors[1:]]])
        self._rows = np.concatenate(blocks)
        self._shapes.append(shape)
        usable = [factors for factors in fits.factors if factors.alpha > 1e-100]
        options = len(self._steps.orders)
        self._prices.append(self._price(usable[0]) if usable else np.full((2, options), np.inf))

    def _price(self, factors: Factors) -> np.ndarray:
        """A query's fixed cost and its cost for each step in a unit, for each Trotter option."""
        request, _, _, construction = self._shop
        grid, factors = factors.grid, replace(factors, objective=request.objective)
        fewest_steps = replace(factors, grid=replace(grid, step=0.0))
        design = construction.design(request, fewest_steps, self._edge / 2)
        if self._is_rough(design) and len(self._fixed) > 2:
            (low, first), (high, second) = list(self._fixed.items())[-2:]
            further = (second - first) / (high - low) * (grid.num_qubits - high)
            each = objective_named(request.objective).price(**_PER_WEIGHT)
            weights = each * (2**grid.num_qubits - 2**high)
            total = second + further + weights + (self._step_cost or 0.0) * grid.num_steps
        else:
            total = construction.price(design)
        if self._step_cost is None and grid.num_steps:
            twice = replace(design, factors=replace(factors, grid=grid.refined(2, grid.order)))
            self._step_cost = (construction.price(twice) - total) / grid.num_steps
        step_cost = self._step_cost or 0.0
        if len(self._fixed) <= 2:
            self._fixed[grid.num_qubits] = total - step_cost * grid.num_steps
        outer = sum(other.num_steps for other in design.grids[1:])
        per_step = step_cost * np.array([len(STAGES[order]) for order in self._steps.orders])
        fixed = total - step_cost * (grid.num_steps + outer) + per_step * outer
        return np.array([fixed, per_step * grid.num_steps])


class Dilations:
    """The exact factors as dense matrices. Only the Trotter step of a quadrature has an error."""

    def __init__(self, shop: Workshop, dynamics: Dynamics, edge: float) -> None:
        self._shop, self._edge = shop, edge
        self._untried = [replace(dense_factors(dynamics), objective=shop.request.objective)]

    def propose(self, caution: float, to_beat: float) -> tuple[float, Factors] | None:
        return (0.0, self._untried[0]) if self._untried else None

    def try_out(self, proposal: Factors, judge: Judge) -> tuple[float, Plan] | None:
        """Building the gates is slow, so the cost is in units that double with each index qubit."""
        request, _, _, construction = self._shop
        factors = self._untried.pop()
        for _ in range(_MAX_REFINEMENTS):
            if plan := construction.submit(request, factors, self._edge, judge).plan:
                return plan.degree << (len(factors.matrices) - 1).bit_length(), plan
            outer = construction.design(request, factors, self._edge).grids[1:]
            if not any(grid.step for grid in outer):
                break
            factors = replace(factors, grid=TimeGrid(outer[0].step / 1.9, ()))
        return None
