"""The fits on a few successive rungs, which come from one expansion of each coupling."""

from collections import deque

import numpy as np

from qgibbs_circuits.constructions.local.refit import Elimination, SharpFit
from qgibbs_circuits.constructions.local.surroundings import Surrounding

TOP_PRICE = 2.0**-7  # at which a handful of strings remain
RUNGS_PER_TIER = 6  # fewer would repeat the expansion, and more would size it for too low a price


def price_of(rung: int) -> float:
    """The residual that one string is worth on a rung."""
    return TOP_PRICE / 2**rung


class Tier:
    """The fits on the rungs from `first`, each made when it is first needed.

    Args:
        first: The lowest of its `RUNGS_PER_TIER` rungs.
        leaders: The first surrounding with each core. They are fitted in order and before any
            other, and the strings that they keep are cheaper for all that follow.
        max_strings: The most strings from which one fit may be chosen.
    """

    def __init__(self, first: int, leaders: list[Surrounding], max_strings: int) -> None:
        self._max_strings = max_strings
        self._rungs = range(first, first + RUNGS_PER_TIER)[::-1]
        self._waiting = deque(leaders)
        self._home = leaders[0].region
        self._shared = {rung: np.zeros(0, dtype=np.uint64) for rung in self._rungs}
        self._fits: dict[Surrounding, dict[int, SharpFit]] = {}

    def fit(self, surrounding: Surrounding, rung: int) -> SharpFit:
        """The surrounding's own fit."""
        while surrounding not in self._fits and self._waiting:
            leader = self._waiting[0]
            self._fits[leader] = self._eliminate(leader)
            self._waiting.popleft()
            for k, fit in self._fits[leader].items():
                strings = self._home.translate(fit.sharp.strings, leader.region)
                self._shared[k] = np.union1d(self._shared[k], strings[strings > 0])
        if surrounding not in self._fits:
            self._fits[surrounding] = self._eliminate(surrounding)
        return self._fits[surrounding][rung]

    def _eliminate(self, surrounding: Surrounding) -> dict[int, SharpFit]:
        elimination = Elimination(surrounding, price_of(self._rungs[0]), self._max_strings)
        strings = self._home.translate(elimination.strings, surrounding.region)
        in_bulk = surrounding.region.profile == self._home.profile  # it sets the strings to share
        return {
            rung: elimination.fit(price_of(rung), np.isin(strings, self._shared[rung]) | in_bulk)
            for rung in self._rungs
        }
