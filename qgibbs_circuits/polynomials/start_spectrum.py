"""Where a start lies in the spectrum of 𝔹, which decides what any polynomial makes of it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.polynomials.threshold import Threshold


class Output(NamedTuple):
    """What a filter makes of a start.

    Attributes:
        success: The probability of its herald, over the start's overlap.
        infidelity: That of the heralded state with the TFD.
        leak: That of the heralded state with the kernel of 𝔹.
        kept: The part of `success` that comes from the kernel.
    """

    success: float
    infidelity: float
    leak: float
    kept: float


@dataclass(frozen=True, eq=False)
class StartSpectrum:
    """A start, resolved into modes of 𝔹†𝔹. The first mode is the kernel.

    Attributes:
        values: Each mode's singular value of 𝔹/α.
        weights: The start's probability on each mode.
        amplitudes: <TFD|mode><mode|start>, with a column for each component of a mixed start.
        unplaced: Further probability, of which we know only that it lies at or above the edge.
        slack: A further error of the state, as an amplitude of unknown direction.
    """

    values: np.ndarray
    weights: np.ndarray
    amplitudes: np.ndarray
    unplaced: float = 0.0
    slack: float = 0.0

    @classmethod
    def worst_case(cls, overlap: float, kernel_error: float, lowest: float) -> "StartSpectrum":
        """All that follows from the overlap, for a kernel with this infidelity and value."""
        slack = math.sqrt(kernel_error)
        outside = min(math.sqrt(1 - overlap) + slack, 1.0) ** 2
        return cls(np.array([lowest]), np.array([overlap]), np.sqrt([[overlap]]), outside, slack)

    @property
    def overlap(self) -> float:
        """The start's fidelity with the TFD."""
        return float(np.sum(np.abs(self.amplitudes.sum(axis=0)) ** 2))

    def filtered(self, threshold: Threshold) -> Output:
        """The output of the filter with this polynomial. What is not known counts at its worst."""
        response = threshold(self.values)
        passed = response**2 * self.weights
        success, kept = max(float(passed.sum()), 1e-300), float(passed[0])
        # A sum over clusters may be negative where it has not converged, which is no better.
        miss = abs(1 - float(np.sum(np.abs(response @ self.amplitudes) ** 2)) / success)
        stray = self.unplaced and self.unplaced * threshold.ripple**2 / success
        infidelity = (math.sqrt(miss) + self.slack + math.sqrt(stray)) ** 2
        leak = abs(float(passed[1:].sum())) / success + stray
        return Output(success / self.overlap, infidelity, leak, kept / self.overlap)
