"""Iterative amplitude estimation (Grinko, Gacon, Zoufal and Woerner, arXiv:1912.05559)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from qgibbs_circuits.errors import QGibbsError

_FIRST_SHOTS = 32
_MAX_LOOKS = 14

Counter = Callable[[int, int], tuple[int, int]]
"""Given Grover iterates and shots, it gives the good shots and the shots really taken."""


class Probability(NamedTuple):
    """An interval, and what it took: uses of the circuit or its inverse, shots, and jobs."""

    low: float
    high: float
    queries: int
    shots: int
    jobs: int


def most_iterates(precision: float) -> int:
    """No circuit of `estimate_probability` has more Grover iterates."""
    return math.floor(math.pi / (4 * precision)) // 2


def ideal_counter(probability: float, rng: np.random.Generator) -> Counter:
    """Shots without noise of a circuit that succeeds with this probability before any iterate."""
    angle = math.asin(math.sqrt(min(probability, 1.0)))
    return lambda k, shots: (int(rng.binomial(shots, math.sin((2 * k + 1) * angle) ** 2)), shots)


def estimate_probability(count_good: Counter, precision: float, risk: float) -> Probability:
    """An interval of half-width `precision` or less that misses sin²θ with at most `risk`.

    `count_good(k, shots)` runs k Grover iterates, which succeed with sin²((2k + 1)θ).
    """
    low, high = 0.0, math.pi / 2
    # The uses at least double from stage to stage. The risk is shared in proportion to them,
    # so that the dearest stages need the fewest shots.
    most = math.pi / (4 * precision) + 1
    uses, queries, spent, jobs = 1, 0, 0, 0
    while True:
        quadrant, good, shots = math.floor(uses * (low + high) / math.pi), 0, 0
        for look in range(_MAX_LOOKS):
            hits, taken = count_good(uses // 2, max(shots, _FIRST_SHOTS))
            good, shots, jobs = good + hits, shots + taken, jobs + 1
            # Each look at the same stage has half of the risk that is left.
            bounds = _clopper_pearson(good, shots, risk * uses / (2 * most) / 2 ** (look + 1))
            angles = np.arcsin(np.sqrt(bounds))
            within = angles if quadrant % 2 == 0 else math.pi / 2 - angles[::-1]
            low, high = ((quadrant * math.pi / 2 + within) / uses).tolist()
            done = math.sin(high) ** 2 - math.sin(low) ** 2 <= 2 * precision
            following = None if done else _next_uses(low, high, uses)
            if done or following:
                break
        else:
            raise QGibbsError("Amplitude estimation did not converge. The device is too noisy.")
        queries, spent = queries + uses * shots, spent + shots
        if following is None:
            return Probability(math.sin(low) ** 2, math.sin(high) ** 2, queries, spent, jobs)
        uses = following


def _next_uses(low: float, high: float, uses: int) -> int | None:
    """The largest odd multiple, at least 2 `uses`, that keeps the interval within one quadrant."""
    candidates = np.arange(2 * uses + 1, math.pi / 2 / (high - low), 2)
    fits = np.floor(candidates * low * 2 / np.pi) == np.ceil(candidates * high * 2 / np.pi) - 1
    return int(candidates[fits][-1]) if fits.any() else None


def _clopper_pearson(good: int, shots: int, risk: float) -> tuple[float, float]:
    low = betaincinv(good, shots - good + 1, risk / 2) if good else 0.0
    high = 1 - betaincinv(shots - good, good + 1, risk / 2) if good < shots else 1.0
    return low, high
