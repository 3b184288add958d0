"""The threshold polynomial, which the filter applies to the singular values of 𝔹/α."""

from dataclasses import dataclass, field

import numpy as np
import scipy.fft
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebval
from numpy.typing import ArrayLike

from qgibbs_circuits.polynomials.minimax import PEAK, chebyshev_filter

LEAST_DEGREE = 2
"""The polynomial is even, so this is also the step between degrees."""

MAX_DEGREE = 10_000
"""Phases are solved up to this degree, so a higher one is only counted, and is not fitted."""

_SAMPLES_PER_DEGREE = 16  # on this grid, a maximum is missed by less than 0.5%


@dataclass(frozen=True)
class Threshold:
    """An even polynomial P with P(0) = `PEAK` and |P| ≤ `PEAK` on [-1, 1].

    Attributes:
        degree: Its degree, which is even.
        edge: The least singular value of 𝔹/α outside the kernel, on its safe side.
        shares: P(x) = PEAK Σ_k shares[k] cos(2k arcsin x). They are not negative and sum to 1,
            which bounds P. None stands for the minimax polynomial, the smallest on [edge, 1].
    """

    degree: int
    edge: float
    shares: tuple[float, ...] | None = field(default=None, repr=False)

    def __call__(self, x: ArrayLike) -> np.ndarray:
        if self.shares is None:
            return PEAK * chebyshev_filter(x, float(self.degree), self.edge)
        return PEAK * chebval(1 - 2 * np.square(x), self.shares)

    def cosine_shares(self) -> np.ndarray:
        """`shares`, for the minimax polynomial too."""
        if self.shares is not None:
            return np.array(self.shares)
        count = self.degree // 2 + 1
        series = scipy.fft.dct(self(np.sin(np.pi * (np.arange(count) + 0.5) / count / 2)))
        series[0] /= 2
        return series / (PEAK * count)

    def series(self) -> Chebyshev:
        """P in the Chebyshev basis, where T_2k(x) = (-1)^k cos(2k arcsin x)."""
        coefficients, shares = np.zeros(self.degree + 1), self.cosine_shares()
        coefficients[::2] = PEAK * shares * (-1.0) ** np.arange(len(shares))
        return Chebyshev(coefficients)

    @property
    def ripple(self) -> float:
        """The largest |P| on [edge, 1]."""
        at_edge = abs(float(self(self.edge)))
        if self.shares is None:
            return at_edge
        values = np.fft.rfft(self.shares, _SAMPLES_PER_DEGREE * self.degree).real
        beyond = np.sin(np.linspace(0, np.pi / 2, len(values))) >= self.edge
        return max(at_edge, 1.005 * PEAK * float(np.abs(values[beyond]).max()))
