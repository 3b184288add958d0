"""Weights c_k whose response F(ν) = Σ c_k e^{iνt_k} is the one that a sampler needs.

The thermofield double is annihilated when F(ν) = e^{-βν/2} conj(F(-ν)), and the block-encoding
divides F by ‖c‖₁. Both kinds of weights minimise a weighted square error plus `penalty` ‖c‖₁²:

- designed weights, the defect of that condition, with the mean of |F(-ν)| scaled to 1;
- those of a named sampler, the distance to its response.

Each is a convex problem, solved by reweighted least squares for many penalties at once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.plans.factors import Factors, FourierFactors
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.samplers.dll import DLL

Shape = tuple[int, ...]
"""The `repeats` of a time grid, up to a common factor."""

MAX_TIME_QUBITS = 9

MAX_MISFIT = 1e-4
"""A given sampler is followed to 1% in root mean square."""

_ITERATIONS = 12
_FLATNESS = 0.5  # weight of the variance of F(-ν), so that no downhill transition is starved


@dataclass(frozen=True, eq=False)
class Fits:
    """Weights on one time grid, one row for each penalty.

    Attributes:
        factors: The factors, with one Trotter step for each unit of time.
        amplitude: The size of F/‖c‖₁ against the sampler's target.
        defect: The thermal mean square of the defect in detailed balance, against the target.
        misfit: The mean square distance to a given response, against its mean square.
    """

    factors: Sequence[Factors]
    amplitude: np.ndarray
    defect: np.ndarray
    misfit: np.ndarray


class FourierFitter:
    """Fits the weights that `sampler` needs on these Bohr lines. Errors are in units of `peak`."""

    def __init__(self, dynamics: Dynamics, sampler: DLL, lines: BohrLines) -> None:
        self.dynamics, self._sampler, self._lines = dynamics, sampler, lines
        self._designed = sampler.designed
        self._beta = beta = dynamics.beta
        self._target = sampler.response(np.r_[lines.frequencies, -lines.frequencies], beta)
        self.peak = 1.0 if self._designed else float(np.abs(self._target).max()) or 1.0

    def with_lines(self, lines: BohrLines) -> "FourierFitter":
        """The same fit on other lines."""
        return FourierFitter(self.dynamics, self._sampler, lines)

    def penalties(self, lowest: float, highest: float, count: int) -> np.ndarray:
        """Penalties in this range. A given response is followed however loose the request is."""
        lowest = min(lowest, 1 if self._designed else MAX_MISFIT / 10)
        return np.geomspace(max(lowest, 1e-15), np.clip(highest, 1e-14, 3), count)

    def shapes(self) -> Iterator[Shape]:
        """Grids in order of cost: for each width, one that includes t = 0 and one that does not."""
        yield ()
        if self._beta * self._lines.frequencies[-1] > 1e-12:
            yield (1,)
            for width in range(2, MAX_TIME_QUBITS + 1):
                doubling = tuple(2**bit for bit in range(width))
                yield from ((1, *doubling[:-1]), doubling)

    def units(self, shape: Shape) -> np.ndarray:
        """The durations worth trying for one unit of `shape`."""
        if not shape:
            return np.zeros(1)
        widest = 4 * self._beta / sum(shape)
        unaliased = min(widest, 2.4 / self._lines.quantile(0.9))
        if len(shape) > 4:  # a wide register only pays where a narrower one cannot reach
            return unaliased * 0.8 ** np.arange(8)
        units = unaliased * 0.85 ** np.arange(22)
        if widest > 1.5 * unaliased:  # a few well separated lines can be met by aliasing
            return np.r_[np.geomspace(widest, unaliased, 8, endpoint=False), units]
        return units

    def fit(self, shape: Shape, units: np.ndarray, penalties: np.ndarray) -> Iterator[Fits]:
        """For each unit, the best weights on `TimeGrid(unit, shape)` for each penalty."""
        powers, owner, copies = np.unique(
            TimeGrid(1.0, shape).powers, return_inverse=True, return_counts=True
        )
        basis = _weight_basis(len(powers), real_response=not np.iscomplexobj(self._target))
        # Small problems are solved together, since the calls would take longer than the work.
        for batch in np.array_split(units, min(len(units), 1 + len(powers) ** 2 // 100)):
            solutions, defects, misfits = self._solve(np.outer(batch, powers), basis, penalties)
            for unit, solution, defect, misfit in zip(
                batch.tolist(), solutions, defects, misfits, strict=True
            ):
                weights = self.peak * (solution @ basis.T / copies)[:, owner]
                make = partial(FourierFactors, **vars(self.dynamics), grid=TimeGrid(unit, shape))
                factors = [make(weights=tuple(c)) for c in weights.tolist()]
                yield Fits(
                    factors, 1 / np.maximum(np.abs(weights).sum(axis=1), 1e-100), defect, misfit
                )

    def _solve(
        self, times: np.ndarray, basis: np.ndarray, penalties: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The unknowns, defects and misfits, for each row of `times` and then each penalty."""
        waves = np.exp(1j * self._lines.frequencies[:, None] * times[:, None])
        uphill, downhill = waves @ basis, waves.conj() @ basis
        boltzmann = np.exp(-self._beta * self._lines.frequencies / 2)[:, None]
        defect = np.sqrt(self._lines.thermal)[:, None] * (uphill - boltzmann * downhill.conj())
        strengths = self._lines.strengths

        if self._designed:
            mean = (strengths @ downhill.real)[:, None]
            variance = _normal_matrix(np.sqrt(strengths)[:, None] * (downhill - mean))
            curvature = _normal_matrix(defect) + _FLATNESS * penalties[:, None, None] * variance
            solution = _reweighted_least_squares(curvature, mean, basis, penalties)
            # The mean of F itself would be no scale where F changes sign.
            solution /= np.maximum(np.abs(solution @ downhill.mT) @ strengths, 1e-300)[..., None]
            misfit = np.zeros(solution.shape[:2])
        else:
            root = np.sqrt(np.tile(strengths, 2) / 2)
            design = root[:, None] * np.concatenate([uphill, downhill], axis=1)
            target = root * self._target / self.peak
            pull = (design.conj().mT @ target).real[:, None]
            solution = _reweighted_least_squares(_normal_matrix(design), pull, basis, penalties)
            # Undo the shrinking that the penalty causes.
            shrunk = np.maximum(_square_norms(solution @ design.mT), 1e-300)
            solution *= solution @ pull.mT / shrunk[..., None]
            misfit = _square_norms(solution @ design.mT - target) / (_square_norms(target) or 1.0)
        return solution, _square_norms(solution @ defect.mT), misfit


def _weight_basis(count: int, real_response: bool) -> np.ndarray:
    """The map from real unknowns to weights at symmetric times. F is real if c(-t) = conj(c(t))."""
    identity = np.eye(count)
    if not real_response:
        return np.c_[identity, 1j * identity]
    even, odd = np.minimum(identity + identity[::-1], 1), identity - identity[::-1]
    return np.c_[even[:, count // 2 :], 1j * odd[:, (count + 1) // 2 :]]


def _reweighted_least_squares(
    curvature: np.ndarray, pull: np.ndarray, basis: np.ndarray, penalties: np.ndarray
) -> np.ndarray:
    """Minimise x·curvature·x - 2 pull·x + penalty ‖basis x‖₁².

    This uses ‖c‖₁² = min Σ |c_k|²/s_k over shares s_k that sum to 1.
    """
    usage, identity = np.abs(basis) ** 2, np.eye(basis.shape[1])
    shares = np.full((len(penalties), len(basis)), 1 / len(basis))
    for _ in range(_ITERATIONS):
        ridge = penalties[:, None] * (1 / shares @ usage)
        solution = np.linalg.solve(curvature + ridge[..., None] * identity, pull[..., None])[..., 0]
        sizes = np.sqrt(solution**2 @ usage.T) + 1e-300
        shares = sizes / sizes.sum(axis=-1, keepdims=True) + 1e-9
    return solution


def _normal_matrix(design: np.ndarray) -> np.ndarray:
    """With an axis for the penalties."""
    return (design.conj().mT @ design).real[:, None]


def _square_norms(rows: np.ndarray) -> np.ndarray:
    return (np.abs(rows) ** 2).sum(axis=-1)
