"""Predict the Trotter share of the infidelity for any step, from one measured step."""

import numpy as np

from qgibbs_circuits.evaluators.base import Evaluator
from qgibbs_circuits.hamiltonians.trotter import STAGES, commuting_groups
from qgibbs_circuits.hamiltonians.validation import without_constant
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.plans.time_grid import TimeGrid

_SHARES = np.array([0.85, 0.6, 0.35, 0.15, 0.04, 0.008, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 1e-10])


class StepModel:
    """The infidelity goes as step^(2 order). Each option is an order and a share of the budget."""

    def __init__(self, request: Request, evaluator: Evaluator) -> None:
        self._limit = evaluator.step_limit
        if len(commuting_groups(request.hamiltonian)) <= 1:
            self.orders = np.array([2])
            self._steps, self._errors = np.array([np.inf]), np.zeros(1)
            return
        self.orders = np.repeat(list(STAGES), len(_SHARES))
        self._errors = request.infidelity * np.tile(_SHARES, len(STAGES))
        self._steps = np.concatenate(
            [_full_step(request, evaluator, order) * _SHARES ** (0.5 / order) for order in STAGES]
        )

    def options(self, units: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Steps for each unit of time, and the predicted infidelity: a column for each option."""
        needed = units[:, None] / self._steps
        steps = np.maximum(np.ceil(np.maximum(needed, units[:, None] / self._limit)), 1)
        return steps, self._errors * (needed / steps) ** (2 * self.orders)


def _full_step(request: Request, evaluator: Evaluator, order: int) -> float:
    """The step that would spend the whole budget, extrapolated from one that spends a part."""
    strongest = float(np.abs(without_constant(request.hamiltonian).coeffs).max())
    longest = 1 / strongest  # beyond this the power law fails
    step = longest / 4
    for _ in range(3):
        grid = TimeGrid(step, (1,), order)
        error = max(evaluator.trotter_error(request.prepared_beta, grid), 1e-28)
        full = step * (request.infidelity / error) ** (0.5 / order)
        step = min(full * 0.3 ** (0.5 / order), longest)
    return min(full, 4 * longest)
