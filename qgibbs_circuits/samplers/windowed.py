"""Samplers whose jumps are resolved by a frequency register."""

from abc import abstractmethod
from dataclasses import dataclass, field

import numpy as np

from qgibbs_circuits.samplers.base import Sampler


@dataclass(frozen=True)
class Window:
    """B♯_r = amplitudes[r] Σ_k envelope[k] e^{-iω_r t_k} A(t_k) / √K, on K times and frequencies.

    The times are evenly spaced about 0, and the ω_r are 2π/(K spacing) apart. B♭_r is the
    adjoint of B♯ at the frequency 2 `centre` - ω_r.

    Attributes:
        envelope: Real, even and of unit length.
        frequencies: The ω_r, ascending.
        amplitudes: Zero at any frequency whose mirror image is not on the grid.
        centre: The frequency about which ♯ and ♭ mirror each other.
        mirror: For each r, the index of that mirror image.
    """

    envelope: tuple[float, ...] = field(repr=False)
    frequencies: tuple[float, ...] = field(repr=False)
    amplitudes: tuple[float, ...] = field(repr=False)
    centre: float
    mirror: tuple[int, ...] = field(repr=False)

    def responses(self, times: np.ndarray, bohr: np.ndarray) -> np.ndarray:
        """The coefficient of A_ν in B♯_r, with a row for each r."""
        return self.weights(times) @ np.exp(1j * np.outer(times, bohr))

    def weights(self, times: np.ndarray) -> np.ndarray:
        """The coefficient of A(t_k) in B♯_r, with a row for each r."""
        kernel = np.exp(-1j * np.outer(self.frequencies, times)) * self.envelope
        return np.array(self.amplitudes)[:, None] / np.sqrt(len(times)) * kernel

    def mixed(self, rows: np.ndarray) -> np.ndarray:
        """Each row mixed with its mirror image, which is unitary and makes B♭ the adjoint of B♯."""
        return ((1 + 1j) * rows + (1 - 1j) * rows[list(self.mirror)]) / 2


def single_frequency(rate: float) -> Window:
    """The window of one time, for jumps that do not depend on the frequency."""
    return Window((1.0,), (0.0,), (float(np.sqrt(rate)),), centre=0.0, mirror=(0,))


class WindowedSampler(Sampler):
    """A sampler that a windowed Fourier transform implements gate by gate."""

    @abstractmethod
    def rates(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        """The diagonal of the Kossakowski matrix."""

    @abstractmethod
    def spacings(self, size: int, reached: np.ndarray, beta: float) -> np.ndarray:
        """The spacings worth trying for `size` times, if the couplings reach these ν ≥ 0."""

    @abstractmethod
    def window(self, size: int, spacing: float, beta: float) -> Window:
        """The window on `size` times."""

    @abstractmethod
    def exact_responses(self, window: Window, bohr: np.ndarray, beta: float) -> np.ndarray:
        """What `window.responses` approximates: the exact jumps at the window's frequencies."""
