"""A cheap model that ranks candidate filters, and learns from those that were assessed.

An assessment takes hundreds of dense products, so only a few dozen are affordable. The model
predicts gap and errors from a filter's amplitude and defect, scaled by what the most similar
assessed filter showed. It only sets the order of the search: no figure in a plan comes from it.
"""

import math
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.constructions.evolved.fourier import MAX_MISFIT
from qgibbs_circuits.constructions.evolved.steps import StepModel
from qgibbs_circuits.planning.assessment import USABLE, Assessment
from qgibbs_circuits.planning.request import SUCCESS_TOLERANCE, Request
from qgibbs_circuits.polynomials.minimax import typical_degree

ROW = np.dtype(
    [("shape", int)]
    + [(name, float) for name in ("unit", "reach", "penalty", "amplitude", "defect", "misfit")]
)
"""One candidate filter: the index of its shape, its times, and the figures of `Fits`."""

_TRUST_RADIUS = 4.0
_FILTER_ERROR_PER_DEFECT = 0.25  # typical; assessments correct it


class Choice(NamedTuple):
    """A filter with a Trotter formula, and what the model predicts for it."""

    cost: float
    row: int
    order: int
    steps: int
    edge: float
    trotter: float


class _Lesson(NamedTuple):
    """What one assessment showed, as factors on the model's plain predictions."""

    edge: float = 1.0
    filter: float = 1.0
    trotter: float = 1.0
    strain: float = 0.0  # the share of a tolerance used, over the square root of the errors


class Ranking:
    """The model for one set of couplings, whose exact factors have the edge `reference`."""

    def __init__(self, request: Request, reference: float, steps: StepModel) -> None:
        self._request, self._reference, self._steps = request, reference, steps
        self._small = 1e-4 * request.infidelity  # errors below this teach nothing
        self._lessons: dict[Choice, _Lesson] = {}

    def best(self, rows: np.ndarray, prices: np.ndarray, caution: float) -> Choice | None:
        """The untried choice of least predicted cost, with predicted errors times `caution`.

        `prices[shape]` holds a query's fixed cost and its cost per step, for each Trotter option.
        """
        edge, filter_, trotter, strain = self._nearest_lessons(rows).T[:, :, None]
        steps, plain_trotter = self._steps.options(rows["unit"])
        amplitude, defect, misfit = (
            rows[key][:, None] for key in ("amplitude", "defect", "misfit")
        )
        edges = np.clip(edge * self._reference * amplitude, 1e-9, 0.99)
        errors = filter_ * _FILTER_ERROR_PER_DEFECT * defect + trotter * plain_trotter
        spare = np.minimum(USABLE * self._request.infidelity - caution * errors, SUCCESS_TOLERANCE)
        usable = (spare > 0) & (strain**2 * caution * (errors + misfit) < 1)
        usable &= misfit <= MAX_MISFIT

        degrees = typical_degree(edges, self._request.overlap, np.maximum(spare, 1e-30))
        fixed, per_step = prices[rows["shape"]].swapaxes(0, 1)
        costs = np.where(usable, degrees * (fixed + per_step * steps), np.inf)
        for tried in self._lessons:
            same = (self._steps.orders == tried.order) & (steps[tried.row] == tried.steps)
            costs[tried.row, same] = np.inf

        row, option = np.unravel_index(costs.argmin(), costs.shape)
        if costs[row, option] == np.inf:
            return None
        return Choice(
            cost=float(costs[row, option]),
            row=int(row),
            order=int(self._steps.orders[option]),
            steps=int(steps[row, option]),
            edge=float(edges[row, 0]),
            trotter=float(plain_trotter[row, option]),
        )

    def learn(
        self, choice: Choice, row: np.void, found: Assessment, *, defect: float, strain: float
    ) -> None:
        """Record an assessment, its defect on H_eff, and the largest share of a tolerance used."""
        small = self._small
        interference = max(1.0, found.kernel / (found.trotter + found.filter + small))
        per_defect = (found.filter + small * _FILTER_ERROR_PER_DEFECT) / (defect + small)
        per_defect *= interference
        # Any defect that the frequencies of H itself do not show is due to the Trotter step.
        trotter = interference * found.trotter + per_defect * max(defect - row["defect"], 0)
        trotter_factor = (trotter + small) / (choice.trotter + small)
        errors = trotter_factor * choice.trotter + per_defect * row["defect"] + row["misfit"]
        self._lessons[choice] = _Lesson(
            edge=found.edge / (self._reference * row["amplitude"]),
            filter=per_defect / _FILTER_ERROR_PER_DEFECT,
            trotter=trotter_factor,
            strain=strain / math.sqrt(errors + 1e-30),
        )

    def _nearest_lessons(self, rows: np.ndarray) -> np.ndarray:
        """For each row, the latest lesson from the most similar filter."""
        if not self._lessons:
            return np.tile(_Lesson(), (len(rows), 1))
        taught, lessons = zip(*reversed(self._lessons.items()), strict=True)
        features = np.c_[
            0.5 * rows["shape"],
            3 * np.log(rows["reach"] + 1e-300),
            5 * np.log(rows["amplitude"]),
            0.3 * np.log(rows["defect"] + self._small),
        ]
        teachers = features[[choice.row for choice in taught]]
        distances = np.abs(features[:, None] - teachers).sum(axis=2)
        edge, filter_, trotter, strain = np.array(lessons)[distances.argmin(axis=1)].T
        # Bad news about a distant filter fades, so that the search looks elsewhere too.
        trust = 1 / (1 + (distances.min(axis=1) / _TRUST_RADIUS) ** 2)
        return np.c_[
            np.maximum(edge, edge**trust),
            np.minimum(filter_, filter_**trust),
            np.minimum(trotter, trotter**trust),
            strain * 0.01 ** (1 - trust),
        ]
