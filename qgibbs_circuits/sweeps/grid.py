"""The points of a sweep. What would fail all of them is refused here, before any work."""

from collections.abc import Iterable
from typing import Any

from qgibbs_circuits.arguments import check_choice, check_fraction, check_real
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.execution.results import METHODS
from qgibbs_circuits.planning.arguments import (
    MIN_INFIDELITY,
    check_construction,
    check_gap,
    check_overlap,
)
from qgibbs_circuits.samplers import resolve_sampler
from qgibbs_circuits.sweeps.points import Point
from qgibbs_circuits.sweeps.sources import Hamiltonians, expand_sources
from qgibbs_circuits.warm_starts.registry import start_kind


def grid(
    hamiltonians: Hamiltonians,
    beta: float | Iterable[float],
    sampler: str | Iterable[str],
    *,
    infidelity: float,
    construction: str,
    warm_start: str,
    amplify: bool,
    gap: float | None,
    overlap: float | None,
    simulate: str | None,
    key: str | None,
    qubit_order: str | None,
) -> dict[str, Point]:
    """Each distinct point by its key, in the order of Hamiltonians, then β, then samplers."""
    betas = [abs(check_real("beta", b, minimum=0)) for b in _values("beta", beta)]  # -0.0 is 0
    samplers = [resolve_sampler(_name("sampler", s)).name for s in _values("sampler", sampler)]
    if simulate is not None:
        check_choice("simulation method", simulate, METHODS)
    shared: dict[str, Any] = {
        "infidelity": check_fraction("infidelity", infidelity, minimum=MIN_INFIDELITY),
        "construction": check_construction(construction),
        "warm_start": start_kind(_name("warm_start", warm_start), amplify).name,
        "amplify": bool(amplify),
        "gap": check_gap(gap),
        "overlap": check_overlap(overlap),
        "simulate": simulate,
    }
    points = (
        Point(source=source, beta=value, sampler=name, **shared)
        for source in expand_sources(hamiltonians, key, qubit_order)
        for value in betas
        for name in samplers
    )
    return {point.key: point for point in points}


def _values(name: str, given: Any) -> list[Any]:
    try:
        values = [given] if isinstance(given, str) else list(given)
    except TypeError:
        values = [given]
    if not values:
        raise InputError(f"A sweep needs at least one {name}.")
    return values


def _name(option: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(
            f"A sweep's rows must state their request, so {option} must be a name, not a "
            f"{type(value).__name__}. Use compile_tfd for such objects."
        )
    return value
