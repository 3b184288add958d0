"""The weight w(t) ≥ 0 in H_w = ∫ w(t) Σ_j 𝔹_j(t)† 𝔹_j(t) dt, and its quadratures."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.errors import InputError, PlanningError
from qgibbs_circuits.hamiltonians.validation import one_norm, without_constant

Weight = str | Callable[[float], float]
"""What users pass: "g", "delta", or a function of the time."""

MAX_POINTS = 4096

WEIGHT_TOLERANCE = 4e-3
"""The quadrature error, against the weight's mass, where the lemma does not set it."""


class Points(NamedTuple):
    """The masses at t_k = spacing (k - N/2). A single point is at t = 0."""

    spacing: float
    masses: np.ndarray

    @property
    def times(self) -> np.ndarray:
        """The t_k."""
        return self.spacing * (np.arange(len(self.masses)) - len(self.masses) / 2)


class TimeWeight(ABC):
    """A weight, for one Hamiltonian and temperature."""

    @abstractmethod
    def transform(self, frequencies: np.ndarray) -> np.ndarray:
        """∫ w(t) e^{iνt} dt."""

    @abstractmethod
    def points(self, error: float, *, power_of_two: bool = True) -> Points:
        """A quadrature that is within `error` for one factor of unit norm."""

    @cached_property
    def mass(self) -> float:
        """∫ w(t) dt."""
        return float(self.transform(np.zeros(1))[0].real)


def resolve_weight(weight: Weight, hamiltonian: SparsePauliOp, beta: float) -> TimeWeight:
    """The weight that a name or function stands for."""
    norm = one_norm(without_constant(hamiltonian))
    if callable(weight):
        return FunctionWeight(weight, norm, scale=beta or 1 / (norm or 1.0))
    if check_choice("weight", weight, ("g", "delta")) == "delta" or beta == 0:
        return Delta()
    return PapersWeight(beta, norm)


class Delta(TimeWeight):
    """δ(t)/2, which gives H_0 and is the limit of g at β = 0."""

    def transform(self, frequencies: np.ndarray) -> np.ndarray:
        return np.full(frequencies.shape, 0.5)

    def points(self, error: float, *, power_of_two: bool = True) -> Points:
        return Points(0.0, np.array([0.5]))


class PapersWeight(TimeWeight):
    """g(t) = 1/(β cosh(2πt/β)), which gives the parent Hamiltonian. `norm` bounds ‖H‖."""

    def __init__(self, beta: float, norm: float) -> None:
        self._beta, self._norm = beta, norm

    def transform(self, frequencies: np.ndarray) -> np.ndarray:
        decay = np.exp(-np.abs(self._beta * frequencies) / 4)
        return decay / (1 + decay**2)

    def points(self, error: float, *, power_of_two: bool = True) -> Points:
        """The T and N of the quadrature lemma."""
        error = min(error, 0.5)
        reach = math.log(32 / (math.pi * error)) / (2 * math.pi)  # T/β
        density = 4 / math.pi * max(math.log(17 / error), math.pi**2 / 2, self._beta * self._norm)
        count = math.ceil(2 * reach * density)
        if power_of_two:
            count = 2 ** (count - 1).bit_length()
        if count > MAX_POINTS:
            raise PlanningError(
                f"The paper's quadrature needs {count:.3g} points here, above the limit of "
                f"{MAX_POINTS:,}. Lower beta, or use the lean construction."
            )
        spacing = 2 * reach / count
        masses = spacing / np.cosh(2 * np.pi * (spacing * np.arange(count) - reach))
        return Points(self._beta * spacing, masses)


class FunctionWeight(TimeWeight):
    """A user's w(t). Its support is found by sampling outwards from 1e-6 to 1e6 times `scale`."""

    def __init__(self, function: Callable[[float], float], norm: float, scale: float) -> None:
        self._function, self._norm = function, norm
        times = scale * np.geomspace(1e-6, 1e6, 1400)
        shells = []  # the mass for each unit of log t
        for time in times:
            shells.append(time * (self._value(time) + self._value(-time)))
            if max(shells[-70:]) < 1e-13 * max(shells):  # nothing over a factor of 4 in t
                break
        if not any(shells) or shells[-1] > 1e-5 * max(shells):
            raise InputError("The weight must have a finite, nonzero integral and decay with |t|.")
        self._times, self._shells = times[: len(shells)], np.array(shells)

    def transform(self, frequencies: np.ndarray) -> np.ndarray:
        from scipy.integrate import quad_vec  # here, because few callers need this slow import

        distinct, inverse = np.unique(np.abs(frequencies), return_inverse=True)
        reach = self._reach(1e-10)
        # Breaks at every scale keep a narrow peak from hiding between the nodes.
        breaks = reach * 0.5 ** np.arange(1, max(4, math.log2(reach / self._reach(0.9)) + 2))
        values, _, info = quad_vec(
            lambda t: self._value(t) * np.exp(1j * t * distinct),
            -reach,
            reach,
            epsrel=1e-8,
            norm="max",
            points=[0.0, *breaks, *-breaks],
            full_output=True,
        )
        if info.status == 1:
            raise InputError("The weight cannot be integrated. Make it smoother or decay faster.")
        values = values[inverse].reshape(frequencies.shape)
        return np.where(frequencies < 0, values.conj(), values)

    def points(self, error: float, *, power_of_two: bool = True) -> Points:
        """The first grid whose transform matches at samples of |ν| ≤ 4‖H‖: an estimate."""
        allowed = error / 4  # a factor of unit norm gives ‖𝔹†𝔹‖ ≤ 4
        band = np.linspace(0, 4 * self._norm, 129)
        exact, reach = self.transform(band), self._reach(min(allowed / (4 * self.mass), 0.1))
        count = 2
        while (count := 2 * count) <= MAX_POINTS:
            spacing = 2 * reach / (count - 1)
            times = Points(spacing, np.empty(count)).times
            # Point values converge fastest for a smooth weight, and cell means for a rough one.
            for offsets in (np.zeros(1), (np.arange(16) - 7.5) / 16):
                samples = np.vectorize(self._value)(np.add.outer(times, spacing * offsets))
                masses = spacing * samples.mean(axis=1)
                if np.abs(np.exp(1j * np.outer(band, times)) @ masses - exact).max() <= allowed:
                    return Points(spacing, masses)
        raise PlanningError(
            f"The weight needs more than {MAX_POINTS:,} quadrature points. Make it smoother or "
            "narrower."
        )

    def _reach(self, tail: float) -> float:
        """A time beyond which lies at most the share `tail` of the mass."""
        beyond = np.cumsum(self._shells[::-1])[::-1] / self._shells.sum()
        return float(self._times[min((beyond > tail).sum(), len(beyond) - 1)])

    def _value(self, time: float) -> float:
        try:
            with np.errstate(over="ignore"):
                value = float(self._function(time))
        except (ArithmeticError, TypeError, ValueError) as error:
            raise InputError(
                f"The weight must map one time to one real number: {error}."
            ) from error
        if not 0 <= value < math.inf:
            raise InputError(
                f"The weight must be finite and not negative, but w({time:g}) = {value:g}."
            )
        return value
