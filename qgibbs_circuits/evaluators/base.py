"""What the search asks of an evaluator."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar

import numpy as np

from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.couplings import Couplings
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.local_gates import LocalGate
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.polynomials.start_spectrum import StartSpectrum

MIN_EDGE_SQUARED = 1e-13
"""Below this, gap/α² cannot be told from rounding error."""

ERROR_PER_DEFECT = 0.25
"""`Forecast.error_per_defect` on a few sites. Assessments correct it."""

_Result = TypeVar("_Result")


class StartState(Protocol):
    """A start, in the two forms that evaluators use. Each reads only the one that it needs."""

    @property
    def output(self) -> np.ndarray:
        """Its 4^n amplitudes, or a matrix M for the mixed state MM†."""

    @property
    def local_gates(self) -> Sequence[LocalGate]:
        """The gates that make it from Bell pairs."""


class Forecast(NamedTuple):
    """What to expect of a set of couplings before a design is assessed. It only guides the search.

    Attributes:
        edge: √gap/α for Fourier weights of unit norm, or 0 if the couplings leave no gap.
        error_per_defect: The kernel's infidelity for each unit of defect in detailed balance.
        interference: 0 if errors are expected to add as infidelities, and 1 as amplitudes.
        trotter: The multiple of `trotter_error` that an assessment will report.
    """

    edge: float
    error_per_defect: float
    interference: float = 0.0
    trotter: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """What an evaluator finds for one design.

    Attributes:
        gap: The second eigenvalue of 𝔹†𝔹.
        alpha: The design's subnormalisation.
        trotter: As in `ErrorBudget`, and likewise `filter` and `temperature`.
        kernel: The infidelity of the kernel with the requested TFD.
        lowest: The singular value of 𝔹/α in the kernel, which rounding and defects lift from 0.
        spectra: The start's, in every form that may be the true one. A plan must hold for each.
            None is given where the start's spectrum is not known.
        guide: The spectrum to fit the polynomial to, if that is not the first of `spectra`.
    """

    gap: Quantity
    alpha: float
    trotter: float
    filter: float
    temperature: float
    kernel: Quantity
    lowest: float = 0.0
    spectra: Sequence[StartSpectrum] = ()
    guide: StartSpectrum | None = None

    @property
    def edge(self) -> float:
        """√gap/α."""
        return math.sqrt(self.gap.value) / self.alpha


class Evaluator(ABC):
    """A way to find the figures of one Hamiltonian. Register a subclass in `EVALUATORS`.

    Attributes:
        is_exact: Whether its figures are computed, and not estimated.
        finds_gap: Whether it can find the gap, or only takes the one that the request assumes.
        step_limit: The longest Trotter step for which `trotter_error` holds.
    """

    is_exact: ClassVar[bool] = False
    finds_gap: ClassVar[bool] = True
    step_limit: float = math.inf

    def __init__(self) -> None:
        self._known: dict[Hashable, tuple[object, Any]] = {}

    def scout(self, request: Request) -> "Evaluator | None":
        """A quicker and rougher evaluator for the search, if assessments here are slow."""
        return None

    def forecast_for(self, request: Request, couplings: Couplings) -> Forecast:
        """`forecast`, which constructions that are searched side by side share."""
        dynamics = request.dynamics(couplings)
        key = ("forecast", dynamics.beta, id(request.weight), request.gap)
        return self._once(key, couplings, lambda: self.forecast(request, dynamics))

    def _once(self, name: Hashable, subject: object, compute: Callable[[], _Result]) -> _Result:
        """What `compute` gave for this very object. The entry keeps it alive, and so its id."""
        if (name, id(subject)) not in self._known:
            self._known[name, id(subject)] = subject, compute()
        return self._known[name, id(subject)][1]

    @classmethod
    @abstractmethod
    def suited_to(cls, request: Request) -> "Evaluator | None":
        """An evaluator for the request, or None if this kind does not apply."""

    @abstractmethod
    def effort(self, request: Request) -> int:
        """How many designs the search can afford to have assessed."""

    @abstractmethod
    def overlap(self, beta: float, start: StartState) -> Quantity:
        """The fidelity of the start with the TFD."""

    @abstractmethod
    def thermal_infidelity(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Between the TFDs at each pair of β, on the safe side."""

    @abstractmethod
    def forecast(self, request: Request, dynamics: Dynamics) -> Forecast:
        """What to expect of these couplings."""

    @abstractmethod
    def no_gap(self, request: Request, dynamics: Dynamics) -> Exception:
        """The error for couplings whose forecast has no edge."""

    @abstractmethod
    def lines(self, dynamics: Dynamics, grid: TimeGrid | None = None) -> BohrLines:
        """The Bohr frequencies that the couplings reach, in H or in the H_eff of `grid`."""

    @abstractmethod
    def trotter_error(self, beta: float, grid: TimeGrid) -> float:
        """The infidelity between the TFDs of H and of the H_eff of `grid`."""

    @abstractmethod
    def assess(self, request: Request, design: Design, start: StartState | None) -> Assessment:
        """The gap and the errors of `design`, and the spectrum of the start if it is given."""

    @abstractmethod
    def factor_error(self, factors: Factors) -> float:
        """`Factors.error`."""

    @abstractmethod
    def evolution_error(self, grid: TimeGrid) -> float:
        """The largest Trotter error of an evolution on `grid`, in operator norm."""
