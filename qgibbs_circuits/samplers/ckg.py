"""The Chen-Kastoryano-Gilyén sampler."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr

from qgibbs_circuits.arguments import check_choice, check_positive
from qgibbs_circuits.samplers.windowed import Window, WindowedSampler, single_frequency


@dataclass(frozen=True)
class CKG(WindowedSampler):
    """The sampler of Chen, Kastoryano and Gilyén.

    C[ν,ν'] = ∫ γ(ω) b(ω-ν) b(ω-ν') dω, with b(x) = exp(-x²/4σ_E²) / sqrt(2σ_E √(2π)).

    This is the matrix that the paper prints, which is half of what its Fourier form gives.

    Args:
        rate: "gaussian" for γ = exp(-(βω + (1 + β²σ_E²)/2)²/2), or "metropolis" for
            γ = exp(-max(βω + β²σ_E²/2, 0)).
        sigma_e: The energy resolution σ_E. None means 1/β.
    """

    rate: str = "gaussian"
    sigma_e: float | None = None

    def __post_init__(self) -> None:
        check_choice("CKG rate", self.rate, ("gaussian", "metropolis"))
        if self.sigma_e is not None:
            object.__setattr__(self, "sigma_e", check_positive("sigma_e", self.sigma_e))

    @property
    def name(self) -> str:
        return "ckg" if self.rate == "gaussian" else "ckg-metropolis"

    def kossakowski(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        apart = np.subtract.outer(frequencies, frequencies) * self._duration(beta)
        between = np.add.outer(frequencies, frequencies) / 2
        return np.exp(-_square(apart) / 8) * self.rates(between, beta)

    def rates(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        # Half the mean of γ over a normal distribution of width σ_E about ν, in closed form.
        x, s = beta * frequencies, self._resolution(beta)
        if self.rate == "gaussian":
            spread = 1 + s**2
            return np.exp(-_square(x + spread / 2) / (2 * spread)) / (2 * math.sqrt(spread))
        ratio = x / s if s else x
        return (ndtr(-ratio - s / 2) + np.exp(log_ndtr(ratio - s / 2) - x)) / 2

    def spacings(self, size: int, reached: np.ndarray, beta: float) -> np.ndarray:
        if self._duration(beta) == 0:
            return np.zeros(1 if size == 1 else 0)
        # The window must hold its envelope, and be long enough to resolve γ, of width 1/β.
        longest = 6 * max(self._resolution(beta), 1.0)
        reaches = np.geomspace(1.4, longest, 20) if size >= 4 else np.zeros(0)
        return 2 * reaches * self._duration(beta) / size

    def window(self, size: int, spacing: float, beta: float) -> Window:
        if size == 1:
            return single_frequency(self.rates(np.zeros(1), beta)[0])
        offsets = np.arange(size) - (size - 1) / 2
        envelope = np.exp(-((offsets * spacing / self._duration(beta)) ** 2))
        centre = -self._resolution(beta) / (2 * self._duration(beta))
        frequencies = centre + offsets * 2 * np.pi / (size * spacing)
        return Window(
            envelope=tuple((envelope / np.linalg.norm(envelope)).tolist()),
            frequencies=tuple(frequencies.tolist()),
            amplitudes=tuple(np.sqrt(self._gamma(frequencies, beta) / 2).tolist()),
            centre=centre,
            mirror=tuple(reversed(range(size))),
        )

    def exact_responses(self, window: Window, bohr: np.ndarray, beta: float) -> np.ndarray:
        amplitudes = np.array(window.amplitudes)[:, None]
        if len(amplitudes) == 1:
            return amplitudes * np.ones(len(bohr))
        detuning = np.subtract.outer(window.frequencies, bohr) * self._duration(beta)
        cell = (window.frequencies[1] - window.frequencies[0]) * self._duration(beta)
        return (
            amplitudes * math.sqrt(cell / math.sqrt(2 * math.pi)) * np.exp(-_square(detuning) / 4)
        )

    def _gamma(self, omega: np.ndarray, beta: float) -> np.ndarray:
        shifted = beta * omega + self._resolution(beta) ** 2 / 2
        if self.rate == "gaussian":
            return np.exp(-_square(shifted + 0.5) / 2)
        return np.exp(-np.maximum(shifted, 0))

    def _duration(self, beta: float) -> float:
        """1/σ_E."""
        return beta if self.sigma_e is None else 1 / self.sigma_e

    def _resolution(self, beta: float) -> float:
        """βσ_E."""
        return 1.0 if self.sigma_e is None else beta * self.sigma_e


def _square(values: np.ndarray) -> np.ndarray:
    return np.clip(values, -1e100, 1e100) ** 2


NAMED = (CKG(), CKG("metropolis"))
