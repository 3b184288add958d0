"""From the figures of successive orders to one figure with an uncertainty."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_SLOWEST_DECAY = 0.8  # of the steps of a sum that moves in one direction
_EXTRAPOLATED = 0.85  # of the gap's linear fall, which flattens as clusters outgrow correlations
_LEAST_MISSING = 0.75  # of the density that the mean cluster lacks
_MAX_SPREAD = 0.4  # of log gap: beyond this, the slowest cluster is a rare region of the system
_MAX_FALL = 10.0  # of log gap: beyond any use, and short of underflow
_GAP_DOUBT = (0.04, 0.3, 0.2)  # of log gap: at least, for each unit of fall, and of its square


def remainder(sums: Sequence[np.ndarray | float]) -> np.ndarray:
    """How far the limit may be from the last of the sums of successive orders.

    Steps that keep their direction are continued as a geometric series. Sums often alternate, so
    that one small step may be chance: the step before it counts half.
    """
    *_, before, last = np.diff([np.zeros_like(sums[0]), sums[0], *sums], axis=0)
    if len(sums) < 3:
        return np.maximum(np.abs(last), np.abs(sums[-1]))
    ratio = np.clip(last * before / np.maximum(before**2, 1e-300), 0, _SLOWEST_DECAY)
    return np.maximum(np.abs(last) * np.maximum(ratio / (1 - ratio), 1), np.abs(before) / 2)


class OrderGaps(NamedTuple):
    """The rates of one order's clusters. Each array has an entry for each kind of mode.

    Attributes:
        least: The least rate.
        typical: The mean logarithm, among the largest clusters.
        density: Their mean `Expansion.density`.
        densest: The greatest.
    """

    least: np.ndarray
    typical: np.ndarray
    density: float
    densest: float


def extrapolated_gap(orders: Sequence[OrderGaps], density: float) -> tuple[float, float, float]:
    """The whole system's gap, how much lower its logarithm may be, and the highest it may be.

    A cluster's rates fall as its sites gain the links that its boundary cut. Each logarithm is
    taken to be linear in the density of links, with a slope from two orders back, since even and
    odd sizes differ. Doing the same one order earlier shows how far that can be trusted. Near a
    phase transition the fall is faster than linear, which the square in the doubt allows for.
    """

    def extrapolate(upto: Sequence[OrderGaps]) -> tuple[np.ndarray, np.ndarray]:
        first, last = upto[max(len(upto) - 3, 0)], upto[-1]
        gained = last.density - first.density
        # The slowest cluster is a dense one. With disorder it may be denser than the whole.
        missing = max(density - last.densest, _LEAST_MISSING * (density - last.density))
        fall = (first.typical - last.typical) * (missing / gained if gained > 0 else 0)
        return np.log(last.least) - _EXTRAPOLATED * np.clip(fall, 0, _MAX_FALL), np.abs(fall)

    logarithms, falls = extrapolate(orders)
    changes = np.abs(logarithms - extrapolate(orders[:-1])[0]) if len(orders) > 1 else 2.0
    doubts = np.polynomial.polynomial.polyval(falls, _GAP_DOUBT) + changes / 2
    # A cluster may be the slowest only because of where it is cut, which the whole system is not.
    last = orders[-1]
    spreads = np.clip(last.typical - np.log(last.least), 0, _MAX_SPREAD)
    uncut = np.log(last.least) + spreads + 2 * _GAP_DOUBT[0] - falls / 2
    doubt = float(logarithms.min() - (logarithms - doubts).min())
    return (
        math.exp(logarithms.min()),
        doubt,
        math.exp(min(np.maximum(logarithms + doubts, uncut).min(), np.log(last.least).min() + 1)),
    )
