"""Candidate windows for a sampler with a frequency register."""

from collections.abc import Iterator

import numpy as np

from qgibbs_circuits.constructions.evolved.fourier import MAX_TIME_QUBITS, Fits, Shape
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.plans.factors import WindowFactors
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.samplers.windowed import WindowedSampler


class WindowFitter:
    """The counterpart of `FourierFitter`. The sampler fixes the window, so nothing is fitted."""

    def __init__(self, dynamics: Dynamics, sampler: WindowedSampler, lines: BohrLines) -> None:
        self.dynamics, self._sampler, self._lines = dynamics, sampler, lines
        both = np.r_[lines.frequencies, -lines.frequencies]
        self.peak = float(sampler.rates(both, dynamics.beta).max()) ** 0.5 or 1.0

    def with_lines(self, lines: BohrLines) -> "WindowFitter":
        """The same windows on other lines."""
        return WindowFitter(self.dynamics, self._sampler, lines)

    def penalties(self, lowest: float, highest: float, count: int) -> np.ndarray:
        """One, which has no effect."""
        return np.ones(1)

    def shapes(self) -> Iterator[Shape]:
        """The even grids on which the sampler has a window. There may be none."""
        for width in range(MAX_TIME_QUBITS + 1):
            shape = tuple(2**bit for bit in range(width))
            if len(self.units(shape)):
                yield shape

    def units(self, shape: Shape) -> np.ndarray:
        """The durations worth trying for one unit of `shape`, which is half a spacing."""
        return (
            self._sampler.spacings(2 ** len(shape), self._lines.frequencies, self.dynamics.beta) / 2
        )

    def fit(self, shape: Shape, units: np.ndarray, penalties: np.ndarray) -> Iterator[Fits]:
        """For each unit, the one window on `TimeGrid(unit, shape)`, whatever the penalties."""
        return (self._window(shape, unit) for unit in units.tolist())

    def _window(self, shape: Shape, unit: float) -> Fits:
        lines, beta, grid = self._lines, self.dynamics.beta, TimeGrid(unit, shape)
        window = self._sampler.window(2 ** len(shape), 2 * unit, beta)
        both = np.r_[lines.frequencies, -lines.frequencies]
        responses, rates = window.responses(grid.times, both), self._sampler.rates(both, beta)
        uphill, downhill = np.split(responses, 2, axis=1)
        flat = np.exp(-beta * lines.frequencies / 2) * downhill[list(window.mirror)].conj()
        defect = (np.abs(uphill - flat) ** 2).sum(axis=0) @ lines.thermal / self.peak**2
        strengths = np.tile(lines.strengths, 2)
        misses = np.linalg.norm(responses, axis=0) - np.sqrt(rates)
        return Fits(
            [WindowFactors(**vars(self.dynamics), grid=grid, window=window)],
            amplitude=np.array([1 / max(*window.amplitudes, 1e-100)]),
            defect=np.array([defect]),
            misfit=np.array([misses**2 @ strengths / (rates @ strengths or 1.0)]),
        )
