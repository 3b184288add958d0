"""What a plan's filter leaves of a state, from its polynomial and its dense factors."""

from collections.abc import Callable

import numpy as np

from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import coordinates, from_coordinates
from qgibbs_circuits.planning.assessment import built_gram
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.polynomials.minimax import PEAK
from qgibbs_circuits.progress import tracked


def heralded_output(trotter: DenseTrotter, plan: Plan, columns: np.ndarray) -> np.ndarray:
    """The unnormalised amplitudes that the plan's last filter leaves of each column."""
    gram, side = built_gram(trotter, plan.factors, plan.quadrature), len(trotter.spectrum.energies)
    vectors = (coordinates(column.reshape(side, side).T) for column in columns.T)
    return np.transpose([from_coordinates(_filtered(gram, v, plan)).flatten("F") for v in vectors])


def _filtered(
    gram: Callable[[np.ndarray], np.ndarray], vector: np.ndarray, plan: Plan
) -> np.ndarray:
    """T_d(√y) v = T_{d/2}(2y - 1) v for y = (1 - 𝔹†𝔹/α²)/(1 - edge²), scaled to `PEAK` at 0."""
    stretch = 2 / (1 - plan.edge**2)

    def shifted(state: np.ndarray) -> np.ndarray:
        return (stretch - 1) * state - stretch * gram(state)

    # Each term is divided by its value in the kernel, which `ratio` tracks, so nothing overflows.
    ratio = 1 / (stretch - 1)
    before, current = vector, ratio * shifted(vector)
    for _ in tracked(range(plan.degree // 2 - 1), "Emulating", plan.degree // 2 - 1):
        last, ratio = ratio, 1 / (2 * (stretch - 1) - ratio)
        before, current = current, ratio * (2 * shifted(current) - last * before)
    return PEAK * current
