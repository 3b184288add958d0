"""The even polynomial that is 1 at 0 and as small as possible on [edge, 1]."""

import numpy as np
from numpy.typing import ArrayLike

PEAK = 0.999
"""The circuit applies the filter times this, since phases converge slowly at a peak of 1."""


_HARMLESS_LEAK = 0.005  # more would show in the success probability
_MARGIN = 0.95  # for the share of the kernel that the polynomial loses


def chebyshev_filter(x: ArrayLike, degree: ArrayLike, edge: float) -> np.ndarray:
    """T_d(√(1-x²)/√(1-edge²)), divided by its value at 0. The arguments broadcast."""
    excess = np.clip((np.square(x) - edge**2) / (1 - edge**2), None, 1)
    growth = np.multiply(degree, np.arcsinh(np.sqrt(np.maximum(-excess, 0))))
    angle = np.multiply(degree, np.arcsin(np.sqrt(np.maximum(excess, 0))))
    top = np.multiply(degree, np.arctanh(edge))
    ratio = np.exp(growth - top) * (1 + np.exp(-2 * growth)) / (1 + np.exp(-2 * top))
    return ratio * np.cos(angle)


def filter_degree(edge: ArrayLike, leakage: ArrayLike) -> np.ndarray:
    """The least even degree, 2 or more, at which the filter is within `leakage` on [edge, 1]."""
    needed = np.arccosh(np.maximum(np.divide(1, leakage), 1)) / np.arctanh(edge)
    return 2 * np.maximum(np.ceil(needed / 2), 1)


def typical_degree(edge: ArrayLike, overlap: float, infidelity: ArrayLike) -> np.ndarray:
    """The degree for a start spread over [edge, 1], where the mean square is half its peak."""
    suppression = np.divide(1 / overlap - 1, 2 * np.asarray(infidelity))
    return np.maximum(np.arccosh(np.sqrt(1 + suppression)) / np.arctanh(edge), 2)


def sufficient_degree(
    edge: float, overlap: float, allowed: float, kernel_error: float, spent: float
) -> int:
    """A degree at which the leak of any start with this overlap is harmless, however it interferes.

    The infidelity must stay within `allowed`. So must its sum with the other parts, `spent`.
    """
    spare = min((allowed**0.5 - kernel_error**0.5) ** 2, allowed - spent, _HARMLESS_LEAK)
    return int(filter_degree(edge, _MARGIN * (spare * overlap) ** 0.5))
