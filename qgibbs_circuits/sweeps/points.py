"""One request of a sweep, and the row that answers it."""

import hashlib
import json
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits import __version__
from qgibbs_circuits.cells import one_line
from qgibbs_circuits.compiler import compile_tfd
from qgibbs_circuits.errors import FidelityError
from qgibbs_circuits.execution.mps.simulation import MpsSimulationResult
from qgibbs_circuits.execution.results import SimulationResult
from qgibbs_circuits.sweeps.columns import (
    COLUMNS,
    FIRST_RELEASE,
    FORMAT,
    IMPLIED,
    OPTIONS,
    POINT_DIGITS,
    Row,
    observable_columns,
)
from qgibbs_circuits.sweeps.observables import ESTIMATORS
from qgibbs_circuits.sweeps.systems import System, digest_of

_MAX_ERROR_LENGTH = 1_000
_LEAN_BY_DEFAULT = (FIRST_RELEASE, None)  # None if the column was deleted
_OF_PLAN = (
    *("degree", "gap", "alpha", "overlap", "success_probability"),
    *("warm_start", "gap_source", "overlap_source", "scalable"),
)
_OF_RESOURCES = (
    *("qubits", "two_qubit_gates", "two_qubit_gates_per_success"),
    *("t_gates", "rotations", "depth", "gap_uncertainty", "overlap_uncertainty"),
)


@dataclass(frozen=True, kw_only=True)
class Point:
    """Checked arguments of `compile_tfd`, and what to take from a simulation if there is one."""

    system: System
    beta: float
    sampler: str
    options: Mapping[str, Any]  # a value for each of `OPTIONS`
    simulate: str | None
    observables: Mapping[str, SparsePauliOp]

    @property
    def request(self) -> Row:
        """The columns that state the request. `particles` is the sum over the spins."""
        particles, up = self.options["particles"], None
        if isinstance(particles, tuple | dict):
            up, down = particles.values() if isinstance(particles, dict) else particles
            particles = up + down
        options = {**self.options, "particles": particles}
        return {
            "hamiltonian": self.system.name,
            "family": self.system.family,
            "system_qubits": self.system.qubits,
            "beta": self.beta,
            "sampler": self.sampler,
            **{
                column: None if options[name] is None else kind(options[name])
                for name, (column, kind, _) in OPTIONS.items()
            },
            "particles_up": up,
            "simulate": self.simulate,
        }

    @property
    def key(self) -> str:
        """A hash of the request and the terms, which survives a spreadsheet's rounding.

        Files resume by it, so it must never change. An option at its implied value does not enter
        it, which lets a later release add one.
        """
        stated = {name: value for name, value in self.request.items() if value != IMPLIED.get(name)}
        if self.observables:
            stated["observables"] = {name: digest_of(o) for name, o in self.observables.items()}
        text = json.dumps([self.system.digest, stated], sort_keys=True)
        return "p" + hashlib.sha256(text.encode()).hexdigest()[:POINT_DIGITS]

    def earlier_row(self, rows: Mapping[str, Row]) -> Row | None:
        """Its row in a file. For "auto", one from when "lean" was the default will do."""
        if self.key in rows or self.options["construction"] != "auto":
            return rows.get(self.key)
        row = rows.get(replace(self, options={**self.options, "construction": "lean"}).key)
        return row if row and row["written_by"] in _LEAN_BY_DEFAULT else None

    def row(self, status: str, error: BaseException | None = None, **figures: object) -> Row:
        """The point's row, with plain Python values and None for what is not known."""
        values: Row = {
            **self.request,
            **figures,
            "sweep_format": FORMAT,
            "status": status,
            "error": None if error is None else _describe(error),
            "written_by": f"qgibbs {__version__}",
            "point": self.key,
        }
        asked = {column: float for name in self.observables for column in observable_columns(name)}
        return {
            name: None if values.get(name) is None else kind(values[name])
            for name, kind in (COLUMNS | asked).items()
        }


def evaluate(point: Point) -> Row:
    """Compile, count and simulate. A failure keeps the figures that were found before it."""
    started, figures = time.perf_counter(), Row()
    failure: Exception | None = None
    try:
        program = compile_tfd(
            point.system.load(), point.beta, sampler=point.sampler, **point.options
        )
        plan = program.plan
        figures["plan_source"], figures["plan_construction"] = plan.source, plan.construction
        figures["plan_notes"] = " ".join(plan.notes) or None
        if plan.ensemble:
            figures["ensemble"], figures["mean_particles"], _ = plan.ensemble
        for name in _OF_PLAN:
            figures[name] = getattr(plan, name)
        resources = program.resources()
        for name in _OF_RESOURCES:
            figures[name] = getattr(resources, name)
        if not plan.has_filter:
            figures |= dict.fromkeys(("gap", "gap_uncertainty", "alpha"))
        if point.simulate:
            figures |= _simulated(program.simulate(point.simulate), figures)
            for name, operator in point.observables.items():
                found = program.estimate(operator, method=ESTIMATORS[point.simulate])
                value, bound = observable_columns(name)
                figures[value], figures[bound] = found.value, found.bias
    except Exception as error:
        failure = error
        if isinstance(error, FidelityError) and error.result is not None:
            figures |= _simulated(error.result, figures)
    seconds = round(time.perf_counter() - started, 4)
    return point.row("ok" if failure is None else "failed", failure, seconds=seconds, **figures)


def _simulated(result: SimulationResult, planned: Row) -> Row:
    row: Row = {"method": result.method, "fidelity": result.fidelity, "energy": result.energy}
    if isinstance(result, MpsSimulationResult):
        row["plan_notes"] = " ".join(map(str, filter(None, (planned["plan_notes"], *result.notes))))
    return row


def _describe(error: BaseException) -> str:
    return one_line(f"{type(error).__name__}: {error}"[:_MAX_ERROR_LENGTH])
