"""What a plan's filter leaves of a state, from its polynomial and its dense factors."""

import numpy as np

from qgibbs_circuits.evaluators.small_systems import state_coordinates
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import Gram, from_coordinates
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.polynomials.minimax import PEAK
from qgibbs_circuits.progress import tracked


def heralded_output(trotter: DenseTrotter, plan: Plan, columns: np.ndarray) -> np.ndarray:
    """The unnormalised amplitudes that the plan's last filter leaves of each column."""
    gram, shares = Gram(plan.design.stack(trotter.effective)), plan.threshold.cosine_shares()
    outputs = (_filtered(gram, state_coordinates(column), shares) for column in columns.T)
    return np.transpose([from_coordinates(output).flatten("F") for output in outputs])


def _filtered(gram: Gram, vector: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """PEAK Σ_k shares[k] T_k(1 - 2 𝔹†𝔹/α²) on `vector`, since cos(2k arcsin x) = T_k(1 - 2x²)."""
    before, current = vector, vector - 2 * gram(vector)
    total = shares[0] * before + shares[1] * current
    for share in tracked(shares[2:], "Emulating", len(shares) - 2):
        before, current = current, 2 * current - 4 * gram(current) - before
        total += share * current
    return PEAK * total
