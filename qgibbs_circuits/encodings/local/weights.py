"""Ways to split each coefficient of a factor among the gates of an LCU."""

import math
from typing import Literal

import numpy as np

from qgibbs_circuits.encodings.local.placement import Placement

Split = Literal["own", "pooled", "tabulated"]

_ROUNDING_SHARE = 1e-3
"""A table's rounding is at most this share of the factors' own error, and so adds nothing."""

_MOST_DIGITS = 34  # for exact factors: a relative error of 1e-10


class Weights:
    """Each coefficient |c| of a factor, as an amplitude going in, a ratio and one coming out.

    - "own": as in the usual LCU, both amplitudes are ∝ √|c|, and the subnormalisation is the least.
    - "pooled": all sites share the outgoing amplitudes, ∝ (Σ_sites |c|²)^{1/4}, so only one of the
      two state preparations is multiplexed by the site.
    - "tabulated": all sites share both, ∝ (max_sites |c|)^{1/2}, and a table gives each site's
      ratio to that. The table takes Toffoli gates where the others take rotations.

    Sharing costs subnormalisation where sites differ.

    Args:
        placement: The factors.
        split: One of the above.
        error: That of the factors, which sets the digits of a table.

    Attributes:
        ingoing: For each term, its amplitude times `alpha`.
        outgoing: For each term, its amplitude.
        ratios: For each term, its ratio, which is 1 without a table.
        norms: For each cell, its amplitude times `alpha`.
        alpha: The subnormalisation.
        digits: The binary digits of a ratio, or 0 without a table.
        rounding: A bound on the error of the stacked factors from those.
    """

    def __init__(self, placement: Placement, split: Split, error: float = 0.0) -> None:
        self.split = split
        owners, sizes = placement.terms.owners, np.abs(placement.terms.coefficients)
        pools = owners if split == "own" else placement.kinds[owners]
        numbers: dict[tuple[int, int], int] = {}
        pairs = zip(pools.tolist(), placement.strings, strict=True)
        shared = np.array([numbers.setdefault(pair, len(numbers)) for pair in pairs])
        norms = np.sqrt(np.bincount(shared, sizes**2))
        if split == "tabulated":
            norms[:] = 0
            np.maximum.at(norms, shared, sizes)
        totals = np.bincount([pool for pool, _ in numbers], norms)
        self.outgoing = np.sqrt(norms[shared] / totals[pools])
        self.ratios = sizes / norms[shared] if split == "tabulated" else np.ones(len(sizes))
        self.ingoing = sizes / self.ratios / self.outgoing
        self.alpha, self.digits, self.rounding = float(np.linalg.norm(totals)), 0, 0.0
        cells, count = placement.sites[owners], placement.grid.size
        self.norms = np.sqrt(np.bincount(cells, self.ingoing**2, count))
        if split == "tabulated":
            self.norms = self.alpha * (self.norms > 0)
            self.alpha = float(np.linalg.norm(self.norms))
            tolerance = max(_ROUNDING_SHARE * error / self.alpha, 2.0**-_MOST_DIGITS)
            self.digits = max(1, math.ceil(-math.log2(tolerance)))
            self.rounding = self.alpha / 2**self.digits
