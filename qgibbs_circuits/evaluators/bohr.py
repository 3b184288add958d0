"""The Bohr frequencies that a set of couplings reaches, and how strongly."""

from dataclasses import dataclass

import numpy as np

from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.exact.spectrum import Spectrum

_BINS = 2048


@dataclass(frozen=True, eq=False)
class BohrLines:
    """Frequencies ν ≥ 0, each standing for the transitions at +ν and -ν.

    Attributes:
        frequencies: Ascending. Neighbours in a dense spectrum are merged.
        strengths: Σ_j |<a|A_j|b>|² over the line, normalised to a sum of 1.
        thermal: The same with the Gibbs weight of the lower level, in units of its mean over
            levels. An error of the Fourier weights shifts the kernel in proportion to this.
    """

    frequencies: np.ndarray
    strengths: np.ndarray
    thermal: np.ndarray

    @classmethod
    def of(cls, spectrum: Spectrum, dynamics: Dynamics) -> "BohrLines":
        """The lines of the dynamics's couplings in `spectrum`."""
        couplings = spectrum.matrices(dynamics.couplings)
        strengths = (np.abs(spectrum.to_eigenbasis(couplings)) ** 2).sum(axis=0)
        strengths /= strengths.sum()
        gibbs = spectrum.thermal_amplitudes(dynamics.beta) ** 2
        thermal = strengths * np.maximum.outer(gibbs, gibbs) * len(gibbs)
        reached = strengths > 1e-24  # below this, a matrix element is rounding error
        frequencies = np.abs(spectrum.bohr_frequencies[reached])
        return cls.merged(frequencies, strengths[reached], thermal[reached])

    @classmethod
    def merged(
        cls, frequencies: np.ndarray, strengths: np.ndarray, thermal: np.ndarray
    ) -> "BohrLines":
        """These transitions, in any order, as lines."""
        scaled = frequencies / (frequencies.max() or 1.0)
        for resolution in (2.0**40, _BINS):
            _, lines = np.unique(np.round(scaled * resolution), return_inverse=True)
            if lines.max() < _BINS:
                break
        weights = strengths + thermal
        centres = np.bincount(lines, weights * frequencies) / np.bincount(lines, weights)
        return cls(centres, np.bincount(lines, strengths), np.bincount(lines, thermal))

    def quantile(self, share: float) -> float:
        """The frequency below which `share` of the strength at nonzero frequencies lies."""
        moving = self.frequencies > 1e-9 * self.frequencies[-1]
        if not moving.any():
            return 0.0
        cumulative = np.cumsum(self.strengths[moving])
        return float(self.frequencies[moving][np.searchsorted(cumulative, share * cumulative[-1])])
