"""What each way of estimating gives: beforehand its cost, and then its values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import InputError, TooLargeError
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.warm_starts.preparation import Preparation

MAX_SHOTS = 10**8

_ROUNDING = 1e-12  # of an infidelity


class Task(NamedTuple):
    """Observables to estimate, none of which has a constant term or is zero.

    Each is to be within `precision`, except with the probability `risk`.
    """

    preparation: Preparation
    observables: Sequence[SparsePauliOp]
    precision: float
    risk: float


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
    """A way to do a `Task`."""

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


def trace_distance(plan: Plan) -> float:
    """A bound on that between the output and the TFD, which is pure: the root of the infidelity."""
    return math.sqrt(plan.budget.total + _ROUNDING)


def refuse_sampler(sampler: object, method: str) -> None:
    """Raise if a sampler was given to a method that takes no shots."""
    if sampler is not None:
        raise InputError(f"The method {method!r} takes no shots, so it cannot use a sampler.")
