"""The start's spectrum in the whole system, from its spectra in clusters.

Local errors of the start are independent and their energies add. So the Fourier transform of the
spectrum is a product over local parts, and its logarithm is a sum over clusters like any other.
"""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy.ndimage

from qgibbs_circuits.evaluators.clusters.kernels import Excitations
from qgibbs_circuits.polynomials.start_spectrum import StartSpectrum

Sum = Sequence[tuple[int, Excitations]]
"""The clusters of one order, each with its count."""

MIN_KEPT = 0.55
"""Unless a cluster's start has more than half its weight in the kernel, the transform has zeros."""

_CELLS_PER_GAP, _MAX_CELLS = 4, 2**15  # a polynomial is smooth on the scale of the gap
_TAIL = 8  # energies reach this many times the largest single one, beyond their mean
_MAX_GROWTH = 12.0  # of a transform's logarithm, which is 0 for a true spectrum; rounding shows
_SMOOTHING = 0.12  # in log √energy: about the spacing of a cluster's modes, which the limit lacks
_WIDE_SMOOTHING = 0.3  # over which the modes of converged orders have the same weight
_DOUBTED = 0.3  # of that difference, which the smoothing has spread to where P is larger
_UNSEEN, _SLOW_RANGE = 1e-2, 4.0  # of that difference in all, up to this many times the edge
_ENVELOPED = 0.7  # the guide leaks about 1.5 times as much as a converged spectrum
_GUIDE_CELL = 0.02  # in the same unit


class SpectrumGrid:
    """Evenly spaced energies above the kernel, on which the sums are transformed.

    Args:
        top: The sum of the highest order.
        gap: The least gap of a cluster.
        shift: How much lower the whole system's gap may be, and with it every mode.
        lowest: The eigenvalue of the whole system's kernel.
        alpha: The whole system's subnormalisation.
    """

    def __init__(self, top: Sum, gap: float, shift: float, lowest: float, alpha: float) -> None:
        mean = sum(count * part.weights @ part.energies for count, part in top)
        reach = 2 * abs(mean) + _TAIL * max(part.energies.max(initial=gap) for _, part in top)
        self._cells = min(2 ** int(np.ceil(np.log2(_CELLS_PER_GAP * reach / gap))), _MAX_CELLS)
        self._width = reach / self._cells
        self.resolves_gap = self._width <= gap / 2
        energies = self._width * np.arange(self._cells)
        energies[1:] = np.maximum(energies[1:] - shift, gap - shift)
        self._values = np.sqrt(np.minimum((energies + lowest) / alpha**2, 1))

    def logarithms(self, parts: Sum) -> np.ndarray:
        """Those of the transforms of the weights and of the amplitudes, against the kernel's."""
        total = np.zeros((2, self._cells // 2 + 1), dtype=complex)
        for count, part in parts:
            above, cell = np.modf(part.energies / self._width)
            cells, shares = np.r_[cell, cell + 1].astype(int), np.r_[1 - above, above]
            measures = [
                np.tile(values, 2) * shares for values in (part.weights, part.amplitudes.real)
            ]
            total += count * np.log1p(
                np.fft.rfft([np.bincount(cells, m, self._cells) for m in measures])
            )
        return total

    def spectrum(self, logarithms: np.ndarray, kernel_error: float) -> StartSpectrum | None:
        """The spectrum with these transforms. Its weights may be negative where it is noisy.

        None if the noise has grown so far that it reaches the kernel.
        """
        if (logarithms.real - logarithms[:, :1].real).max() > _MAX_GROWTH:
            return None
        weights, amplitudes = np.fft.irfft(np.exp(logarithms - logarithms[:, :1].real))
        if min(weights[0], amplitudes[0]) <= 0:
            return None
        amplitudes *= np.sqrt(weights[0] * (1 - kernel_error)) / amplitudes[0]
        return StartSpectrum(self._values, weights, amplitudes[:, None])


def guide(spectra: Sequence[StartSpectrum]) -> StartSpectrum:
    """A smooth, positive envelope of the spectra, so that a fit cannot lean on their noise."""
    values, smooth = _smoothed(spectra, _SMOOTHING)
    weights = np.r_[1, np.abs(smooth).max(axis=0) + _unseen(spectra)]
    return StartSpectrum(np.r_[0, values], weights, np.eye(len(weights), 1))


def plausible(
    before: StartSpectrum, last: StartSpectrum, beyond: StartSpectrum
) -> list[StartSpectrum]:
    """The spectra that a plan must hold for, from two orders and from as far beyond them.

    Noise must not cancel. So weights and amplitudes are taken from either side independently, and
    where the orders differ over a wide range of energies, weight is added. Most of the guide
    must pass too, since it exceeds the sums by far only where those are noisy.
    """
    values, smooth = _smoothed([before, last], _WIDE_SMOOTHING)
    doubt = (_DOUBTED * np.abs(smooth[1] - smooth[0]) + _unseen([before, last])) * last.weights[0]
    widened = replace(
        last,
        values=np.r_[last.values, values],
        weights=np.r_[last.weights, doubt],
        amplitudes=np.r_[last.amplitudes, np.zeros((len(values), 1))],
    )
    crossed = [
        replace(a, amplitudes=b.amplitudes * a.amplitudes[0] / b.amplitudes[0])
        for a, b in itertools.product((before, beyond), repeat=2)
    ]
    envelope = guide([before, last])
    enveloped = replace(
        last,
        values=np.r_[last.values[0], envelope.values[1:]],
        weights=last.weights[0] * np.r_[1, _ENVELOPED * envelope.weights[1:]],
        amplitudes=last.amplitudes[0] * envelope.amplitudes,
    )
    return [last, widened, enveloped, *crossed]


def _unseen(spectra: Sequence[StartSpectrum]) -> np.ndarray:
    """Weight just above the gap, on waves longer than any cluster, at the values of `_smoothed`."""
    values, smooth = _smoothed(spectra, _WIDE_SMOOTHING)
    lowest = spectra[0].values[1]
    slow = (values >= lowest) & (values <= _SLOW_RANGE * lowest)
    return slow / max(slow.sum(), 1) * _UNSEEN * np.abs(smooth[-1] - smooth[0]).sum()


def _smoothed(spectra: Sequence[StartSpectrum], width: float) -> tuple[np.ndarray, np.ndarray]:
    """Values evenly spaced in their logarithm, and each spectrum's weights against its kernel's."""
    logarithms = np.log(spectra[0].values[1:])
    margin = round(3 * _SMOOTHING / _GUIDE_CELL)
    cells = ((logarithms - logarithms[0]) / _GUIDE_CELL).round().astype(int) + margin
    sums = [np.bincount(cells, s.weights[1:] / s.weights[0], cells[-1] + margin) for s in spectra]
    values = np.exp(logarithms[0] + _GUIDE_CELL * (np.arange(len(sums[0])) - margin))
    return np.minimum(values, 1), scipy.ndimage.gaussian_filter1d(sums, width / _GUIDE_CELL)
