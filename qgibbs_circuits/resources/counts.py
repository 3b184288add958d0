"""Count from the same blocks that make the circuit."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from qgibbs_circuits.gates.roles import PAPERS_ORACLES, PART_ORDER, QUERY
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.qsvt.threshold import cost_per_degree
from qgibbs_circuits.resources import report
from qgibbs_circuits.resources.clifford_t import rotation_error, t_gates_per_rotation
from qgibbs_circuits.resources.tally import OTHER, tally, totals
from qgibbs_circuits.warm_starts.preparation import Preparation


@dataclass(frozen=True, kw_only=True)
class Resources:
    """What one run of a program takes. `print` gives a table, and a notebook shows it as HTML.

    Attributes:
        qubits: The width of the circuit.
        queries: Uses of U_𝔹 and its inverse, with those of the start and of amplification.
        two_qubit_gates: The CX count in the basis cx, u at optimisation level 0.
        start_two_qubit_gates: The same for the start alone.
        two_qubit_gates_per_success: `two_qubit_gates` over the success probability.
        scalable: False if the counts are those of a dense dilation.
        rotations: One-qubit rotations by an angle that is no multiple of π/4.
        depth: An upper bound on the depth in the basis cx, u, with all qubits connected.
        evolution_time: The longest time for which any one select gate evolves under H.
        t_gates: The circuit's own T gates, and the expected number for its rotations.
        rotation_error: The error allowed for each rotation, which keeps the infidelity as asked.
        success_probability: That of the plan.
        queries_per_success: `queries` over the success probability.
        t_gates_per_success: `t_gates` over the success probability.
        oracle_queries: Uses of each of the paper's oracles, its inverse or a controlled form.
        breakdown: The two-qubit gates of each part of the circuit.
        rotation_breakdown: Its rotations.
        t_breakdown: Its T gates.
        gap: The gap on which the degree rests.
        overlap: The start's overlap, on which the success probability rests.
        gap_source: "computed", "stated" or "estimated".
        overlap_source: The same for the overlap.
        source: `Plan.source`.
        two_qubit_gates_per_query: The CX count of one more query, with its projector phase.
        gap_uncertainty: How far an estimated gap may be off, and likewise `overlap_uncertainty`.
        gap_method: How it was found, and likewise `overlap_method`.
        converged: False if a figure is in doubt, so that the circuit may miss the request.
        plan_notes: `Plan.notes`.
    """

    qubits: int
    queries: int
    two_qubit_gates: int
    start_two_qubit_gates: int
    two_qubit_gates_per_success: float
    scalable: bool
    rotations: int
    depth: int
    evolution_time: float
    t_gates: int
    rotation_error: float
    success_probability: float
    queries_per_success: float
    t_gates_per_success: float
    oracle_queries: dict[str, int] = field(hash=False, repr=False)
    breakdown: dict[str, int] = field(hash=False, repr=False)
    rotation_breakdown: dict[str, int] = field(hash=False, repr=False)
    t_breakdown: dict[str, int] = field(hash=False, repr=False)
    gap: float
    overlap: float
    gap_source: str
    overlap_source: str
    source: str
    two_qubit_gates_per_query: float
    gap_uncertainty: float
    overlap_uncertainty: float
    gap_method: str
    overlap_method: str
    converged: bool
    plan_notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The attributes, and under "sources" where each figure came from."""
        figures = asdict(self) | {"plan_notes": list(self.plan_notes)}
        return figures | {"sources": report.sources(figures)}

    def to_json(self) -> str:
        """`to_dict` as JSON."""
        return report.as_json(self.to_dict())

    def to_csv(self) -> str:
        """One row for each figure, with the columns quantity, value and source."""
        return report.as_csv(self.to_dict())

    def __str__(self) -> str:
        return report.as_text(self.to_dict())

    def _repr_html_(self) -> str:
        return report.as_html(self.to_dict())


def count_resources(preparation: Preparation) -> Resources:
    """The resources of the whole circuit."""
    plan, start = preparation.plan, preparation.start
    gates, calls, depth, _ = tally(preparation.outline)
    total, success = totals(gates), plan.success_probability
    error = rotation_error(plan, total["rotation"])
    parts = sorted({part for part, _ in +gates}, key=_place_in_breakdown)
    t_gates = {
        part: gates[part, "t"] + math.ceil(gates[part, "rotation"] * t_gates_per_rotation(error))
        for part in parts
    }
    oracles = {oracle: calls[oracle] for oracle in (*PAPERS_ORACLES, *sorted(calls))}
    grids = [*start.grids, *plan.grids]
    return Resources(
        qubits=preparation.num_qubits,
        queries=calls[QUERY],
        two_qubit_gates=total["cx"],
        start_two_qubit_gates=start.cx_count,
        two_qubit_gates_per_success=total["cx"] / success,
        scalable=plan.scalable,
        rotations=total["rotation"],
        depth=depth + start.pauses,
        evolution_time=max(float(np.abs(grid.times).max()) for grid in grids),
        t_gates=sum(t_gates.values()),
        rotation_error=error,
        success_probability=success,
        queries_per_success=calls[QUERY] / success,
        t_gates_per_success=sum(t_gates.values()) / success,
        oracle_queries=oracles,
        breakdown={part: gates[part, "cx"] for part in parts},
        rotation_breakdown={part: gates[part, "rotation"] for part in parts},
        t_breakdown=t_gates,
        gap=plan.gap,
        overlap=plan.overlap,
        gap_source=plan.gap_source,
        overlap_source=plan.overlap_source,
        source=plan.source,
        two_qubit_gates_per_query=cost_per_degree(preparation.filter.encoding, CX)
        if plan.degree
        else 0,
        gap_uncertainty=plan.figures["gap"].uncertainty,
        overlap_uncertainty=plan.figures["overlap"].uncertainty,
        gap_method=plan.figures["gap"].method,
        overlap_method=plan.figures["overlap"].method,
        converged=not plan.doubts,
        plan_notes=plan.notes,
    )


def _place_in_breakdown(part: str) -> tuple[bool, int, str]:
    """The parts of `PART_ORDER`, then any others by name, and `OTHER` last."""
    return part == OTHER, PART_ORDER.index(part) if part in PART_ORDER else len(PART_ORDER), part
