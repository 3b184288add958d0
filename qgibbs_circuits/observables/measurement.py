"""What each way of estimating gives: beforehand its cost, and then its values."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from qgibbs_circuits.errors import TooLargeError

MAX_SHOTS = 10**8


class Measurement(NamedTuple):
    """A value, its statistical half-width, and what it took."""

    value: float
    error: float
    queries: int
    shots: int
    source: str


@dataclass(frozen=True, kw_only=True)
class Preview:
    """What an estimate would take. Making one sends no job.

    Attributes:
        jobs: How many are expected without noise.
        shots: How many are expected over all jobs, without noise or its mitigation.
        two_qubit_gates: In the deepest circuit, once it is routed.
        depth: Of that circuit, in layers of any gates.
        estimated_error: The probability of at least one fault in a shot of that circuit, from
            the backend's calibration. `estimate` refuses if it is above `max_error`.
        source: How these figures were found.
    """

    jobs: int
    shots: int
    two_qubit_gates: int
    depth: int
    estimated_error: float
    source: str


class Scheme(Protocol):
    """A way to estimate some observables, none of which has a constant term or is zero."""

    def preview(self) -> Preview:
        """The cost of `measure`."""

    def measure(self) -> list[Measurement]:
        """One for each observable."""


def require_shots(shots: float) -> None:
    """Refuse a request for more shots than anyone would wait for."""
    if shots > MAX_SHOTS:
        raise TooLargeError(
            f"This precision needs about {shots:.1e} shots, above the limit of {MAX_SHOTS:.0e}. "
            "Ask for less precision, or use method='amplitude'."
        )
