"""What "lean" and "paper" share: the choice of couplings, and the families of their factors."""

from abc import abstractmethod
from dataclasses import replace

from qgibbs_circuits.constructions.base import (
    Candidates,
    Construction,
    Judge,
    Rival,
    Verdict,
    rounded_cost,
)
from qgibbs_circuits.constructions.degrees import DegreeModel
from qgibbs_circuits.constructions.evolved.candidates import Dilations, FittedWeights, Workshop
from qgibbs_circuits.constructions.evolved.fitters import check_dilatable, fitter_for
from qgibbs_circuits.constructions.evolved.steps import StepModel
from qgibbs_circuits.encodings.lean import b_lean
from qgibbs_circuits.evaluators.base import Evaluator
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.factors import Factors, FourierFactors
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.progress import tracked
from qgibbs_circuits.qsvt.threshold import cost_per_degree

_MAX_FAMILIES = 3  # they share the assessments
_SHORTLIST_MARGIN = 1.3  # couplings that cost more than this times the best never won


class EvolvedConstruction(Construction):
    """A construction whose factors are sums of the couplings, evolved under H."""

    @abstractmethod
    def design(self, request: Request, factors: Factors, edge: float) -> Design:
        """The design with these factors, whose √gap/α is expected to be `edge`."""

    def submit(self, request: Request, factors: Factors, edge: float, judge: Judge) -> Verdict:
        """The verdict on that design."""
        return judge(self.design(request, factors, edge))

    def candidates(
        self, request: Request, evaluator: Evaluator, overlap: float, rival: Rival | None
    ) -> list[Candidates]:
        choices = [request.dynamics(couplings) for couplings in request.coupling_sets]
        fitters = [f for choice in choices if (f := fitter_for(choice, evaluator.lines(choice)))]
        if fitters:
            choices = [fitter.dynamics for fitter in fitters]
        else:
            check_dilatable(choices[0])
        forecasts = [
            evaluator.forecast_for(request, c.couplings)
            for c in tracked(choices, "Gaps", len(choices))
        ]
        usable = [k for k, forecast in enumerate(forecasts) if forecast.edge]
        if not usable:
            raise evaluator.no_gap(request, choices[-1])
        shop = Workshop(request, evaluator, overlap, self)
        if not fitters:
            return [Dilations(shop, choices[k], forecasts[k].edge) for k in usable]
        if len(usable) > 1:
            scores = {
                k: rounded_cost(_typical_price(request, choices[k]) / forecasts[k].edge)
                for k in usable
            }
            ranked = sorted(usable, key=scores.__getitem__)[:_MAX_FAMILIES]
            usable = [k for k in ranked if scores[k] < _SHORTLIST_MARGIN * scores[ranked[0]]]
        steps, scales = StepModel(request, evaluator), list[float]()
        models = {k: DegreeModel(request, overlap, scales) for k in usable}
        return [FittedWeights(shop, fitters[k], forecasts[k], steps, models[k]) for k in usable]

    def price(self, design: Design) -> float:
        # The cost does not depend on the duration, and with a common one the evolutions are reused.
        timeless = replace(design.factors, grid=replace(design.factors.grid, step=1.0))
        return super().price(replace(design, factors=timeless))

    def with_errors(self, design: Design, evaluator: Evaluator) -> Design:
        factors = replace(design.factors, error=evaluator.factor_error(design.factors))
        return replace(design, factors=factors)


def _typical_price(request: Request, dynamics: Dynamics) -> float:
    """The cost of a lean query with these couplings, on a time grid of typical size."""
    grid, objective = TimeGrid(1.0, (1, 2)), request.objective
    factors = FourierFactors(**vars(dynamics), grid=grid, weights=(1.0,) * 4, objective=objective)
    return cost_per_degree(b_lean(factors), objective_named(objective))
