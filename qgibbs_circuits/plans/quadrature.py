"""The quadrature over t in the paper's construction."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.planning.request import WEIGHT_TOLERANCE
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.samplers.time_weights import PapersWeight, TimeWeight


@dataclass(frozen=True)
class Quadrature:
    """Points t_k = -T + kh and weights h w(t_k), as U_prep and U_sel take them.

    `design_quadrature` and `Plan.quadrature` give one.

    Attributes:
        hamiltonian: H.
        grid: The N points, with their Trotter step.
        weights: h w(t_k). For the paper's g they sum to about 1/2.
        error: On ‖H_w - 𝔹†𝔹‖ with exact factors and evolutions: for g the quadrature lemma's
            bound, and for a user's weight an estimate.
        evolution_error: The largest Trotter error in U_sel: computed with dense matrices, but
            estimated in a plan whose source is not "computed".
        objective: The name of the cost by which `b_stacked` chooses among syntheses of U_sel.
    """

    hamiltonian: SparsePauliOp = field(repr=False)
    grid: TimeGrid
    weights: tuple[float, ...] = field(repr=False)
    error: float
    evolution_error: float = 0.0
    objective: str = field(default="cx", kw_only=True)


def allowed_error(factors: Factors, weight: TimeWeight, infidelity: float, gap: float) -> float:
    """The ε of the quadrature. For g, the paper's main theorem sets it to √infidelity gap/2."""
    if isinstance(weight, PapersWeight):
        return math.sqrt(infidelity) * gap / 2
    return WEIGHT_TOLERANCE * weight.mass * factors.alpha**2


def make_quadrature(factors: Factors, weight: TimeWeight, error: float) -> Quadrature:
    """The points for `factors`, with their Trotter order and a step no longer than theirs.

    The square of their subnormalisation takes the place of the lemma's J.
    """
    spacing, masses = weight.points(error / factors.alpha**2)
    weights = tuple(masses.tolist())
    if len(weights) == 1:
        return Quadrature(factors.hamiltonian, TimeGrid(0.0, ()), weights, 0.0)
    doubling = tuple(2**bit for bit in range(len(weights).bit_length() - 1))
    steps = math.ceil(spacing / 2 / factors.grid.step) if factors.grid.step else 1
    grid = TimeGrid(spacing / 2, doubling, offset=-1).refined(steps, factors.grid.order)
    return Quadrature(factors.hamiltonian, grid, weights, error)


def with_evolution_error(quadrature: Quadrature, trotter: DenseTrotter) -> Quadrature:
    """Fill in `evolution_error`."""
    built, exact = trotter.effective(quadrature.grid), trotter.spectrum
    error = max(
        float(np.linalg.norm(built.evolution(time) - exact.evolution(time), ord=2))
        for time in np.unique(np.abs(quadrature.grid.times))
    )
    return replace(quadrature, evolution_error=error)
