"""A reproducible sample of levels, for sums over all of them."""

from typing import NamedTuple

import numpy as np

from qgibbs_circuits.evaluators.levels.basis import LevelBasis

_LEAST_WEIGHT = 1e-100  # a Gibbs weight may underflow, and every level must have a chance


class Sample(NamedTuple):
    """Levels in order of energy, and the chance that each had of being taken."""

    levels: np.ndarray
    chances: np.ndarray

    def standard_error(self, terms: np.ndarray) -> float:
        """That of the estimate Σ terms/chances, from the differences between neighbours."""
        drawn = self.chances < 1
        chances = self.chances[drawn]
        steps = np.diff(terms[drawn] / chances)
        return float(np.sqrt((1 - chances[1:]) @ steps**2 / 2))


def sample_levels(basis: LevelBasis, weights: np.ndarray, count: int) -> Sample:
    """`count` levels, evenly spaced in cumulative weight. The heaviest are certain to be taken."""
    count = min(count, len(weights))
    weights = np.maximum(weights[basis.ascending], _LEAST_WEIGHT)
    # The scale at which the chances add up to the count, if the k heaviest are capped at 1.
    tails = np.cumsum(np.sort(weights))[::-1][:count]
    chances = np.minimum(weights * ((count - np.arange(count)) / tails).max(), 1)
    taken = np.searchsorted(np.cumsum(chances), np.arange(count) + 0.5)
    return Sample(basis.ascending[taken], chances[taken])
