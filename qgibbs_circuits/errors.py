"""The errors that the package raises. Each message says what to change."""

from typing import Any


class QGibbsError(Exception):
    """Base class of every error that the package raises."""


class InputError(QGibbsError, ValueError):
    """An argument is not valid."""


class HamiltonianFileError(InputError):
    """A Hamiltonian file cannot be read."""


class PlanFileError(InputError):
    """A saved plan cannot be read."""


class DegenerateKernelError(InputError):
    """The couplings annihilate more than the thermofield double."""


class NoOverlapError(InputError):
    """The start is orthogonal to the thermofield double."""


class PlanningError(QGibbsError):
    """No circuit within the planner's limits meets the request."""


class GapTooSmallError(PlanningError):
    """Double precision cannot tell the gap from zero."""


class PhaseError(QGibbsError):
    """No verified QSVT phases were found."""


class TooLargeError(QGibbsError):
    """The request needs more memory or classical work than is available."""


class UnknownFigureError(TooLargeError):
    """No method gives the gap or the overlap of this Hamiltonian. `missing` names which."""

    def __init__(self, message: str, missing: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.missing = missing


class PlanWarning(UserWarning):
    """A plan rests on an estimate that has not converged, or on a stated figure that is high."""


class TooDeepError(QGibbsError):
    """A device's noise would swamp the circuit. `estimated_error` is the figure that says so."""

    def __init__(self, message: str, estimated_error: float | None = None) -> None:
        super().__init__(message)
        self.estimated_error = estimated_error


class TooDeepWarning(UserWarning):
    """A circuit was transpiled for a device whose noise would swamp it."""


class JobError(QGibbsError):
    """A job failed, or its provider could not be reached. `job_id` names what was submitted."""

    def __init__(self, message: str, job_id: str = "") -> None:
        super().__init__(message)
        self.job_id = job_id


class MissingExtraError(QGibbsError, ImportError):
    """An optional dependency is not installed."""


class FidelityError(QGibbsError):
    """A simulated state misses the requested fidelity. `result` holds that simulation."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result
