"""Bound or estimate the errors without any matrix, for a gap and an overlap that are assumed.

The other evaluators of large systems start from this one, and replace what they can do better.
"""

import math
from dataclasses import replace

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import UnknownFigureError
from qgibbs_circuits.evaluators.base import Assessment, Evaluator, Forecast, StartState
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.evaluators.estimates import Estimates
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.couplings import stack_norm
from qgibbs_circuits.hamiltonians.validation import without_constant
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.plans.time_grid import TimeGrid

_EFFORT = 12  # an assessment is quick here, but the forecast is so good that more gain nothing
_SECOND_GENERATOR = 9  # a quadrature evolves its own H_eff, which may triple the error's amplitude
_MISFIT_MARGIN = 5  # the largest misfit of a response, against its root mean square
_AVERAGING_GAIN = 1 / 3  # see `for_quadrature`


class BoundsEvaluator(Evaluator):
    """Takes the worst case wherever it can, and `Estimates` elsewhere."""

    finds_gap = False

    def __init__(self, hamiltonian: SparsePauliOp) -> None:
        super().__init__()
        self._hamiltonian, self._estimates = hamiltonian, Estimates(hamiltonian)
        self.step_limit = self._estimates.step_limit

    @classmethod
    def suited_to(cls, request: Request) -> Evaluator | None:
        return cls(request.hamiltonian) if request.gap and request.overlap else None

    def effort(self, request: Request) -> int:
        return _EFFORT

    def overlap(self, beta: float, start: StartState) -> Quantity:
        raise unknown_figures(self._hamiltonian, "overlap")

    def thermal_infidelity(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """For the variance that H has at β = 0."""
        coefficients = np.abs(without_constant(self._hamiltonian).coeffs)
        distance = np.minimum(np.abs(first - second) * math.hypot(*coefficients), 1e3)
        return -np.expm1(-(distance**2) / 4)

    def forecast(self, request: Request, dynamics: Dynamics) -> Forecast:
        assert request.gap
        edge = math.sqrt(request.gap.low / request.time_weight.mass) / stack_norm(
            dynamics.couplings
        )
        return self._cautious_forecast(request, edge / 2)

    def no_gap(self, request: Request, dynamics: Dynamics) -> Exception:
        return unknown_figures(self._hamiltonian, "gap")

    def lines(self, dynamics: Dynamics, grid: TimeGrid | None = None) -> BohrLines:
        couplings = dynamics.couplings
        return self._once("model lines", couplings, lambda: self._estimates.lines(couplings))

    def trotter_error(self, beta: float, grid: TimeGrid) -> float:
        return float(self._estimates.trotter_error(beta, grid.step, grid.order))

    def assess(self, request: Request, design: Design, start: StartState | None) -> Assessment:
        assert request.gap
        return self._bounded(request, design, request.gap, "the terms of H")

    def factor_error(self, factors: Factors) -> float:
        lines = self.lines(factors)
        misfit = math.sqrt(factors.misfit(lines.frequencies) @ lines.strengths)
        drift = min(self.evolution_error(factors.grid), 1)
        return 2 * factors.alpha * drift + _MISFIT_MARGIN * misfit * stack_norm(factors.couplings)

    def evolution_error(self, grid: TimeGrid) -> float:
        return self._estimates.evolution_error(grid.step * grid.num_steps, grid.step, grid.order)

    def _cautious_forecast(self, request: Request, edge: float) -> Forecast:
        """The forecast that goes with `_bounded`."""
        trotter = 1 if request.weight == "delta" else _SECOND_GENERATOR
        return Forecast(edge, 1 / (4 * edge**2 or 1), interference=1.0, trotter=trotter)

    def _bounded(self, request: Request, design: Design, gap: Quantity, method: str) -> Assessment:
        """The kernel's error is at most ‖𝔹|TFD>‖²/gap, and errors add as amplitudes."""
        factors, lines = design.factors, self.lines(design.factors)
        if not gap.low:
            raise self.no_gap(request, factors)
        defect = float(factors.defect(lines.frequencies) @ lines.thermal)
        lowest = math.sqrt(defect) * stack_norm(factors.couplings) / (2 * factors.alpha)
        lowest = math.hypot(lowest, math.sqrt(design.residual) / design.alpha)
        weights_error = min((lowest * design.alpha) ** 2 / gap.low, 1.0)
        trotter = self.trotter_error(factors.beta, factors.grid)
        trotter = min(trotter * (_SECOND_GENERATOR if len(design.grids) > 1 else 1), 1.0)
        warming = self._temperature_error(request)
        kernel = sum(map(math.sqrt, (trotter, weights_error, warming))) ** 2
        return Assessment(
            gap=gap,
            alpha=design.alpha,
            trotter=trotter,
            filter=weights_error,
            temperature=warming,
            kernel=Quantity(kernel / 2, kernel / 2, "estimated", f"a bound from {method}"),
            lowest=lowest,
        )

    def _temperature_error(self, request: Request) -> float:
        if request.beta == request.prepared_beta:
            return 0.0
        betas = np.array([[request.beta], [request.prepared_beta]])
        return float(self.thermal_infidelity(*betas)[0])


def for_quadrature(gap: Quantity, design: Design) -> Quantity:
    """The gap of `design`, given that of its factors at t = 0 alone.

    Averaging over times cannot lower the gap, since every time has the same kernel and spectrum.
    It raises it by a third at most in the systems that were computed.
    """
    weights = design.quadrature.weights if design.quadrature else (0.5,)
    scale, gain = 2 * sum(weights), _AVERAGING_GAIN * gap.high * (len(weights) > 1) / 2
    return replace(
        gap, value=scale * (gap.value + gain), uncertainty=scale * (gap.uncertainty + gain)
    )


def unknown_figures(hamiltonian: SparsePauliOp, *missing: str) -> UnknownFigureError:
    """The error for figures that no method gives."""
    return UnknownFigureError(
        f"The {' and the '.join(missing)} cannot be estimated: the Hamiltonian has "
        f"{hamiltonian.num_qubits} qubits, which is too large for dense matrices, and small "
        "clusters of sites say too little about it, its couplings or its start. Pass "
        f"{' and '.join(f'{name}= (--{name})' for name in missing)}.",
        missing,
    )
