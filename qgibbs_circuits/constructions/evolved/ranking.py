"""A cheap model that ranks candidate factors, and learns from those that were assessed.

An assessment takes hundreds of dense products, so only a few dozen are affordable. The model
predicts gap and errors from the weights' amplitude and defect, scaled by what the most similar
assessed ones showed. It only sets the order of the search: no figure in a plan comes from it.
"""

import math
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from qgibbs_circuits.constructions.base import Verdict
from qgibbs_circuits.constructions.degrees import DegreeModel
from qgibbs_circuits.constructions.evolved.fourier import MAX_MISFIT
from qgibbs_circuits.constructions.evolved.steps import StepModel
from qgibbs_circuits.evaluators.base import Forecast
from qgibbs_circuits.plans.request import Request

ROW = np.dtype(
    [("shape", int)]
    + [(name, float) for name in ("unit", "reach", "penalty", "amplitude", "defect", "misfit")]
)
"""One set of weights: the index of its shape, its times, and the figures of `Fits`."""

_TRUST_RADIUS = 4.0  # in the features of `_nearest_lessons`: about a factor of 2 in amplitude


class Proposal(NamedTuple):
    """Weights with a Trotter formula, and what the model predicts for them."""

    cost: float
    row: int
    order: int
    steps: int
    edge: float
    trotter: float


class _Lesson(NamedTuple):
    """What one assessment showed, as factors on the model's plain predictions."""

    edge: float = 1.0
    weights: float = 1.0
    trotter: float = 1.0
    strain: float = 0.0  # the share of a tolerance used, over the square root of the errors


class Ranking:
    """The model for one set of couplings."""

    def __init__(
        self, request: Request, forecast: Forecast, steps: StepModel, degrees: DegreeModel
    ) -> None:
        self._forecast, self._steps, self._degrees = forecast, steps, degrees
        self._small = 1e-4 * request.infidelity  # errors below this teach nothing
        self._lessons: dict[Proposal, _Lesson] = {}
        self._latest: dict[Hashable, Proposal | None] = {}

    def best(self, rows: np.ndarray, prices: np.ndarray, caution: float) -> Proposal | None:
        """The untried proposal of least predicted cost, with predicted errors times `caution`.

        `prices[shape]` holds a query's fixed cost and its cost per step, for each Trotter option.
        Rows may only be added between calls.
        """
        state = (len(rows), len(self._lessons), caution, self._degrees.scale)
        if state not in self._latest:
            self._latest = {state: self._rank(rows, prices, caution)}
        return self._latest[state]

    def _rank(self, rows: np.ndarray, prices: np.ndarray, caution: float) -> Proposal | None:
        forecast = self._forecast
        edge, weights, trotter, strain = self._nearest_lessons(rows).T[:, :, None]
        steps, plain_trotter = self._steps.options(rows["unit"])
        plain_trotter = forecast.trotter * plain_trotter
        amplitude, defect, misfit = (
            rows[key][:, None] for key in ("amplitude", "defect", "misfit")
        )
        edges = np.clip(edge * forecast.edge * amplitude, 1e-9, 0.99)
        errors = self._sum(trotter * plain_trotter, weights * forecast.error_per_defect * defect)
        usable = (strain**2 * caution * (errors + misfit) < 1) & (misfit <= MAX_MISFIT)
        degrees = self._degrees.predict(edges, caution * errors, forecast.interference)
        fixed, per_step = prices[rows["shape"]].swapaxes(0, 1)
        costs = np.where(usable, degrees * (fixed + per_step * steps), np.inf)
        for tried in self._lessons:
            same = (self._steps.orders == tried.order) & (steps[tried.row] == tried.steps)
            costs[tried.row, same] = np.inf

        row, option = np.unravel_index(costs.argmin(), costs.shape)
        if costs[row, option] == np.inf:
            return None
        return Proposal(
            cost=float(costs[row, option]),
            row=int(row),
            order=int(self._steps.orders[option]),
            steps=int(steps[row, option]),
            edge=float(edges[row, 0]),
            trotter=float(plain_trotter[row, option]),
        )

    def learn(
        self, proposal: Proposal, row: np.void, verdict: Verdict, *, defect: float, strain: float
    ) -> None:
        """Record a verdict, its defect on H_eff, and the largest share of a tolerance used."""
        forecast, found, small = self._forecast, verdict.found, self._small
        excess = max(1.0, found.kernel.high / (self._sum(found.trotter, found.filter) + small))
        expected = forecast.error_per_defect
        per_defect = excess * (found.filter + small / 4) / (defect + small / 4 / expected)
        # Any defect that the frequencies of H itself do not show is due to the Trotter step.
        trotter = excess * found.trotter + per_defect * max(defect - row["defect"], 0)
        trotter_factor = (trotter + small) / (proposal.trotter + small)
        errors = self._sum(trotter_factor * proposal.trotter, per_defect * row["defect"])
        self._degrees.learn(verdict, forecast.interference)
        self._lessons[proposal] = _Lesson(
            edge=verdict.edge / (forecast.edge * row["amplitude"]),
            weights=per_defect / expected,
            trotter=trotter_factor,
            strain=strain / math.sqrt(errors + row["misfit"] + 1e-30),
        )

    def _sum(self, first: Any, second: Any) -> Any:
        """The infidelity that two errors make together."""
        return first + second + 2 * self._forecast.interference * np.sqrt(first * second)

    def _nearest_lessons(self, rows: np.ndarray) -> np.ndarray:
        """For each row, the latest lesson from the most similar weights."""
        if not self._lessons:
            return np.tile(_Lesson(), (len(rows), 1))
        taught, lessons = zip(*reversed(self._lessons.items()), strict=True)
        features = (
            0.5 * rows["shape"],
            3 * np.log(rows["reach"] + 1e-300),
            5 * np.log(rows["amplitude"]),
            0.3 * np.log(rows["defect"] + self._small / 4 / self._forecast.error_per_defect),
        )
        teachers = [proposal.row for proposal in taught]
        distances = np.zeros((len(rows), len(teachers)))
        for feature in features:
            distances += np.abs(feature[:, None] - feature[teachers])
        edge, weights, trotter, strain = np.array(lessons)[distances.argmin(axis=1)].T
        # Bad news about distant weights fades, so that the search looks elsewhere too.
        trust = 1 / (1 + (distances.min(axis=1) / _TRUST_RADIUS) ** 2)
        return np.c_[
            np.maximum(edge, edge**trust),
            np.minimum(weights, weights**trust),
            np.minimum(trotter, trotter**trust),
            strain * 0.01 ** (1 - trust),
        ]
