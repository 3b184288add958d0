"""Spend the infidelity, when the errors are bounded or estimated and not computed.

The three errors are added as amplitudes. The polynomial's assumes the worst: that all of the start
outside the kernel lies at the edge.
"""

import math
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.planning.assessment import USABLE, stacked_alpha
from qgibbs_circuits.planning.request import SUCCESS_TOLERANCE
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.plan import ErrorBudget, Plan
from qgibbs_circuits.plans.quadrature import Quadrature
from qgibbs_circuits.polynomials.minimax import PEAK, chebyshev_filter, filter_degree


class Target(NamedTuple):
    """What one filter must reach, and what it may assume."""

    beta: float
    infidelity: float
    gap: float
    overlap: float

    @property
    def amplitude(self) -> float:
        """The sum of the errors' amplitudes that is allowed."""
        return math.sqrt(USABLE * self.infidelity)


def with_gap(plan: Plan, gap: float) -> Plan:
    """`plan` for a gap that is larger than the one for which it was designed."""
    budget = plan.budget
    target = Target(plan.factors.beta, budget.requested, gap, plan.overlap)
    error = budget.filter * plan.gap / gap
    return complete(plan.factors, plan.quadrature, target, budget.trotter, error)


def complete(
    factors: Factors, quadrature: Quadrature | None, target: Target, trotter: float, filter_: float
) -> Plan:
    """The plan with the least degree that these errors leave room for."""
    alpha = stacked_alpha(factors, quadrature)
    edge = math.sqrt(target.gap) / alpha
    if edge >= 1:
        raise InputError(
            f"The gap {target.gap:g} is impossible: no eigenvalue of 𝔹†𝔹 exceeds alpha² = "
            f"{alpha**2:.4g}. Take the scale from plan.gap of a smaller system."
        )
    kernel = math.sqrt(trotter) + math.sqrt(filter_)
    degree = int(filter_degree(edge, allowed_leakage(target, kernel)))
    leaked = abs(float(chebyshev_filter(edge, float(degree), edge) * _rest(target, kernel)))
    return Plan(
        factors=factors,
        quadrature=quadrature,
        degree=degree,
        gap=target.gap,
        alpha=alpha,
        overlap=target.overlap,
        success_probability=PEAK**2 * target.overlap,
        budget=ErrorBudget(
            requested=target.infidelity,
            trotter=trotter,
            filter=filter_,
            polynomial=leaked**2,
            total=(kernel + leaked) ** 2,
        ),
    )


def largest_filter_error(target: Target) -> float:
    """A kernel that is not quite annihilated loses success to the slope of the polynomial."""
    slope = math.log(20 / math.sqrt(target.infidelity * target.overlap))
    return min((0.9 * target.amplitude) ** 2, SUCCESS_TOLERANCE / slope)


def _rest(target: Target, kernel: np.ndarray | float) -> np.ndarray:
    """The start's amplitude outside the kernel, against that in it."""
    return np.minimum(math.sqrt(1 - target.overlap) + kernel + 1e-12, 1) / math.sqrt(target.overlap)


def allowed_leakage(target: Target, kernel: np.ndarray | float) -> np.ndarray:
    """What the polynomial may pass, if the kernel's error has this amplitude."""
    return (target.amplitude - kernel) / _rest(target, kernel)
