"""What arbitrary rotations cost in T gates."""

import math

from qgibbs_circuits.plans.plan import Plan


def rotation_error(plan: Plan, rotations: int) -> float:
    """The operator-norm error for each rotation at which the request still holds.

    The errors add up to at most η, which turns a state that is heralded with the probability p
    by an angle whose sine is at most η/√p. `plan.budget.synthesis` is the square of that sine.
    """
    return math.sqrt(plan.budget.synthesis * plan.success_probability) / max(rotations, 1)


def t_gates_per_rotation(error: float) -> float:
    """The mean T count of Ross and Selinger's synthesis, fitted to Qiskit's `gridsynth_rz`."""
    return 1 + 3.05 * math.log2(1 / error)
