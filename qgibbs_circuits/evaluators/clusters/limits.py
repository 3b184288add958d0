"""From the figures of successive orders to one figure with an uncertainty."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_SLOWEST_DECAY = 0.8  # of the steps of a sum that moves in one direction
_EXTRAPOLATED = 0.85  # of the gap's linear fall, which flattens as clusters outgrow correlations
_GAP_FLOOR, _GAP_PER_FALL = (
    0.04,
    0.5,
)  # the uncertainty of log gap: at least, and for each unit fall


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
    """The gaps of one order's clusters.

    Attributes:
        least: The least.
        typical: The mean logarithm, among the largest clusters.
        density: Their mean `Expansion.density`.
    """

    least: float
    typical: float
    density: float


def extrapolated_gap(orders: Sequence[OrderGaps], density: float) -> tuple[float, float]:
    """The whole system's gap, and the uncertainty of its logarithm.

    A cluster's gap falls as its sites gain the links that its boundary cut. The logarithm is taken
    to be linear in the density of links, with a slope from two orders back, since even and odd
    sizes differ. Doing the same one order earlier shows how far that can be trusted.
    """

    def fall(upto: Sequence[OrderGaps]) -> float:
        first, last = upto[max(len(upto) - 3, 0)], upto[-1]
        gained = last.density - first.density
        return (
            (first.typical - last.typical) / gained * (density - last.density) if gained > 0 else 0
        )

    def logarithm(upto: Sequence[OrderGaps]) -> float:
        return math.log(upto[-1].least) - _EXTRAPOLATED * min(max(fall(upto), 0), 10)

    change = abs(logarithm(orders) - logarithm(orders[:-1])) if len(orders) > 1 else 1.0
    return math.exp(logarithm(orders)), _GAP_FLOOR + _GAP_PER_FALL * abs(fall(orders)) + change
