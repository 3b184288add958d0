"""The responses F[a, b] = F(E_a - E_b) for which B♯ = F ∘ A in the eigenbasis, and B♭ = (B♯)†.

A window has one response for each frequency. All are scaled to at most 1.
"""

from collections.abc import Iterator

import numpy as np

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.plans.factors import Factors, FourierFactors, WindowFactors
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.dll import DLL
from qgibbs_circuits.samplers.windowed import WindowedSampler

_TABLE_SIZE = 2**14  # a user's weight is a Python function, too slow to call for all 4^n pairs
_ROUNDING = 1e-14  # weights that mirror each other this closely have a real response
_FAINT = 1e-7  # a weaker frequency of a window adds less than rounding to 𝔹†𝔹


def ideal_response(energies: np.ndarray, beta: float, sampler: Sampler) -> np.ndarray:
    """The sampler's own, with peak 1. For a window, the one response that has the same rates."""
    width = float(np.ptp(energies))
    falls = np.linspace(0, -width, _TABLE_SIZE + 1)
    if isinstance(sampler, DLL):
        table = sampler.response(falls, beta)
    elif isinstance(sampler, WindowedSampler):
        table = np.sqrt(sampler.rates(falls, beta))
    else:
        raise InputError(f"The gap of {sampler.name} cannot be estimated at this size. State it.")
    table = table / (np.abs(table).max() or 1.0)
    response = np.empty(2 * energies.shape, table.dtype)
    for row, energy in zip(response, energies, strict=True):
        rises = energy - energies
        downhill = table[np.rint(np.abs(rises) / (width or 1.0) * _TABLE_SIZE).astype(int)]
        uphill = np.exp(-beta / 2 * np.abs(rises)) * downhill.conj()
        row[:] = np.where(rises > 0, uphill, downhill)
    return response


class BuiltResponses:
    """Those of `factors` if they evolve under H itself. Each is made when it is needed.

    Attributes:
        scale: `Factors.alpha` squared, by which 𝔹†𝔹 exceeds that of these responses with
            couplings of `stack_norm` 1.
    """

    def __init__(self, energies: np.ndarray, factors: Factors) -> None:
        self.scale = factors.alpha**2
        self._waves = np.exp(1j * np.outer(energies, factors.grid.times))
        self._weights = [row for row in _time_weights(factors) if np.abs(row).sum() > _FAINT]
        self._is_centred = not factors.grid.offset

    def __len__(self) -> int:
        return len(self._weights)

    def __iter__(self) -> Iterator[np.ndarray]:
        for weights in self._weights:
            weighted = self._waves * weights
            if self._is_centred and np.abs(weights - weights[::-1].conj()).max() < _ROUNDING:
                yield weighted.view(float) @ self._waves.view(float).T
            else:
                yield weighted @ self._waves.conj().T


def _time_weights(factors: Factors) -> np.ndarray:
    """A row c for each response Σ_k c[k] e^{iνt_k}."""
    if isinstance(factors, FourierFactors):
        return np.array([factors.weights]) / np.abs(factors.weights).sum()
    if not isinstance(factors, WindowFactors):
        raise InputError("The gap of dense factors cannot be estimated at this size. State it.")
    window = factors.window
    return window.mixed(window.weights(factors.grid.times)) / max(window.amplitudes)
