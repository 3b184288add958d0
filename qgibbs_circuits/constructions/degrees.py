"""Predict the degree of a design before it is assessed."""

import numpy as np
from numpy.typing import ArrayLike

from qgibbs_circuits.constructions.base import Verdict
from qgibbs_circuits.plans.request import SUCCESS_TOLERANCE, USABLE, Request
from qgibbs_circuits.polynomials.minimax import typical_degree


class DegreeModel:
    """The degree for a start that is spread over all singular values, scaled as the last plan was.

    A fitted polynomial needs less than that, and one for the worst case more. `scales` collects
    what the models of one search learn. One that has learnt nothing yet takes the most hopeful.
    """

    def __init__(self, request: Request, overlap: float, scales: list[float]) -> None:
        self._allowed, self._overlap = USABLE * request.infidelity, overlap
        self._scale: float | None = None
        self._scales = scales

    @property
    def scale(self) -> float:
        """The ratio of the degree that is expected to that of an evenly spread start."""
        return self._scale or min(self._scales, default=1.0)

    def predict(self, edge: ArrayLike, error: ArrayLike, interference: float) -> np.ndarray:
        """The degree if the kernel has this infidelity, or infinity if that leaves no room."""
        return np.maximum(self.scale * self._unscaled(edge, error, interference), 2)

    def learn(self, verdict: Verdict, interference: float) -> None:
        """Take the scale from a verdict that has a plan, unless the success sets its degree."""
        if verdict.plan and self._allowed < SUCCESS_TOLERANCE:
            found = verdict.found
            error = max(found.trotter + found.filter, interference * found.kernel.high)
            expected = float(self._unscaled(verdict.edge, error, interference))
            if expected < np.inf:
                self._scale = verdict.plan.degree / expected
                self._scales.append(self._scale)

    def _unscaled(self, edge: ArrayLike, error: ArrayLike, interference: float) -> np.ndarray:
        room = np.maximum(self._allowed - (1 - interference**2) * np.asarray(error), 0) ** 0.5
        spare = np.maximum(room - interference * np.sqrt(error), 0) ** 2
        degrees = typical_degree(edge, self._overlap, np.clip(spare, 1e-30, SUCCESS_TOLERANCE))
        return np.where(spare > 0, degrees, np.inf)
