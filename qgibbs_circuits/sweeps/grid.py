"""The points of a sweep. What would fail all of them is refused here, before any work."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from qgibbs_circuits.arguments import check_choice, check_fraction, check_integer, check_real
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.execution.results import METHODS
from qgibbs_circuits.hamiltonians.electrons import particles_of
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.planning.arguments import (
    MIN_INFIDELITY,
    check_construction,
    check_gap,
    check_overlap,
)
from qgibbs_circuits.samplers import resolve_sampler
from qgibbs_circuits.sweeps.observables import ESTIMATORS, Observable, operators_for
from qgibbs_circuits.sweeps.points import Point
from qgibbs_circuits.sweeps.systems import Hamiltonians, expand_systems
from qgibbs_circuits.warm_starts.registry import start_kind


def grid(
    hamiltonians: Hamiltonians,
    beta: float | Iterable[float],
    sampler: str | Iterable[str],
    options: Mapping[str, Any],
    *,
    simulate: str | None,
    observables: Mapping[str, Observable] | None,
    key: str | None,
    qubit_order: str | None,
) -> dict[str, Point]:
    """Each distinct point by its key, in the order of Hamiltonians, then β, then samplers."""
    betas = [abs(check_real("beta", b, minimum=0)) for b in _values("beta", beta)]  # -0.0 is 0
    samplers = [resolve_sampler(_name("sampler", s)).name for s in _values("sampler", sampler)]
    if simulate is not None:
        check_choice("simulation method", simulate, METHODS)
    checked = _checked(options)
    systems = expand_systems(hamiltonians, key, qubit_order)
    operators = operators_for(observables, systems)
    if observables and (simulate := simulate or "aer") not in ESTIMATORS:
        raise InputError(
            f"The simulation {simulate!r} gives the energy alone. For other observables, simulate "
            f"with {' or '.join(ESTIMATORS)}."
        )
    points = (
        Point(
            system=system,
            beta=value,
            sampler=name,
            options=checked
            | {"particles": particles_of(system.file, checked["particles"], system.name)},
            simulate=simulate,
            observables=asked,
        )
        for system, asked in zip(systems, operators, strict=True)
        for value in betas
        for name in samplers
    )
    return {point.key: point for point in points}


def _checked(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options in canonical form. One that depends on H is left for each point to check."""
    start = start_kind(_name("warm_start", options["warm_start"]), options["amplify"])
    return {
        **options,
        "infidelity": check_fraction("infidelity", options["infidelity"], minimum=MIN_INFIDELITY),
        "construction": check_construction(options["construction"]),
        "warm_start": start.name,
        "gap": check_gap(options["gap"]),
        "overlap": check_overlap(options["overlap"]),
        "objective": objective_named(options["objective"]).name,
        "particles": _particles(options["particles"]),
    }


def _particles(given: Any) -> int | tuple[int, ...] | str | None:
    if given is None or isinstance(given, str):
        return given
    if not np.iterable(given):
        return check_integer("particles", given, minimum=0)
    if isinstance(given, Mapping) or len(pair := list(given)) != 2:
        raise InputError(f"A sweep's particles must be a number or a pair, not {given!r}.")
    return tuple(check_integer("particles", count, minimum=0) for count in pair)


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
