"""The quadrature over t in the paper's construction."""

from dataclasses import dataclass, field

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.plans.time_grid import TimeGrid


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
