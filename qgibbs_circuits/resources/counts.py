"""Count from the same blocks that make the circuit."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from qgibbs_circuits.gates.roles import PAPERS_ORACLES, PART_ORDER, QUERY
from qgibbs_circuits.resources import report
from qgibbs_circuits.resources.physical import ERROR_RATE, PhysicalResources, estimate_physical
from qgibbs_circuits.resources.precision import Synthesis
from qgibbs_circuits.resources.tally import OTHER, tally, totals
from qgibbs_circuits.warm_starts.preparation import Preparation

_MIXED_FALLBACK = (0.53, 4.86)
"""A rotation takes so many T gates for each bit of its error in diamond norm, and so many more, if
measurements and random choices are allowed (Kliuchnikov et al., arXiv:2203.10064)."""


@dataclass(frozen=True, kw_only=True)
class Resources:
    """What one run of a program takes. `print` gives a table, and a notebook shows it as HTML.

    Attributes:
        qubits: The width of the circuit: its logical qubits.
        queries: Uses of U_𝔹 and its inverse, with those of the start and of amplification.
        two_qubit_gates: The CX count in the basis cx, u at optimisation level 0.
        start_two_qubit_gates: The same for the start alone.
        two_qubit_gates_per_success: `two_qubit_gates` over the success probability.
        scalable: False if the counts are those of a dense dilation.
        rotations: One-qubit rotations by an angle that is no multiple of π/4.
        depth: An upper bound on the depth in the basis cx, u, with all qubits connected.
        evolution_time: The longest time for which any one select gate evolves under H.
        t_gates: T and T† gates in `Program.clifford_t`, with those of Toffolis and rotations.
        rotation_error: The error allowed for each rotation, which keeps the infidelity as asked.
            Under the objective "t" they differ, and this is the least.
        success_probability: That of the plan.
        queries_per_success: `queries` over the success probability.
        t_gates_per_success: `t_gates` over the success probability.
        oracle_queries: Uses of each of the paper's oracles, its inverse or a controlled form.
        breakdown: The two-qubit gates of each part of the circuit.
        rotation_breakdown: Its rotations.
        t_breakdown: Its T gates.
        gap: The gap on which the degree rests.
        overlap: The start's overlap, on which the success probability rests.
        gap_source: "computed", "stated" or "estimated", or "unused" where there is no filter.
        overlap_source: The same for the overlap.
        source: `Plan.source`.
        two_qubit_gates_per_query: The CX count of one more query, with its projector phase.
        gap_uncertainty: How far an estimated gap may be off, and likewise `overlap_uncertainty`.
        gap_method: How it was found, and likewise `overlap_method`.
        converged: False if a figure is in doubt, so that the circuit may miss the request.
        plan_notes: `Plan.notes`.
        ensemble_note: What `Plan.ensemble` says of the number of particles, if H conserves it.
        objective: What the circuit minimises.
        infidelity: The one requested.
        t_source: "counted" if every rotation was synthesised for `t_gates`, or else "estimated".
        toffolis: Toffoli gates, controlled swaps and ANDs, with those that undo them.
        bare_t_gates: The T gates that belong neither to those nor to a rotation.
        t_depth: An upper bound on the T gates that follow one another, with all qubits connected.
        rotation_depth: The same for rotations.
        measurements: Those that herald a success.
        t_gates_with_measurement: An estimate for another circuit, which undoes each AND by a
            measurement and synthesises rotations with mixed fallback.
        toffolis_with_measurement: The Toffolis of that circuit.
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
    ensemble_note: str | None
    objective: str
    infidelity: float
    t_source: str
    toffolis: int
    bare_t_gates: int
    t_depth: int
    rotation_depth: int
    measurements: int
    t_gates_with_measurement: int
    toffolis_with_measurement: int

    def logical_counts(self) -> dict[str, int]:
        """One run as the QDK's `LogicalCounts` takes it, which synthesises the rotations itself."""
        return {
            "numQubits": self.qubits,
            "tCount": self.bare_t_gates,
            "rotationCount": self.rotations,
            "rotationDepth": self.rotation_depth,
            "cczCount": self.toffolis,
            "ccixCount": 0,
            "measurementCount": self.measurements,
        }

    def physical(
        self, error_rate: float = ERROR_RATE, *, error_budget: float | None = None
    ) -> PhysicalResources:
        """Physical qubits, code distance and run time, by the QDK. It needs the extra "physical".

        Args:
            error_rate: The probability of a fault in a physical gate or measurement.
            error_budget: The allowed probability of a fault in a run. The default is the requested
                infidelity times the success probability, so that faults at most double the former.
        """
        success = self.success_probability
        budget = self.infidelity * success if error_budget is None else error_budget
        return estimate_physical(
            self.logical_counts(), success, error_rate=error_rate, error_budget=budget
        )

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
    synthesis = Synthesis(preparation)
    gates, calls, depths, _ = tally(synthesis.block, synthesis.t_gates)
    total, success = totals(gates), plan.success_probability
    parts = sorted({part for part, _ in +gates}, key=_place_in_breakdown)
    t_gates = {part: gates[part, "t"] + math.ceil(gates[part, "rotation t"]) for part in parts}
    bare, kept = total["t"] - total["toffoli t"], total["toffoli"] - total["erasable"] // 2
    mixed = _mixed_fallback(total["rotation"], plan.budget.synthesis * success)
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
        depth=depths.gates + start.pauses,
        evolution_time=max(float(np.abs(grid.times).max()) for grid in grids),
        t_gates=sum(t_gates.values()),
        rotation_error=synthesis.least_error,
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
        two_qubit_gates_per_query=preparation.filter.cx_per_query,
        gap_uncertainty=plan.figures["gap"].uncertainty,
        overlap_uncertainty=plan.figures["overlap"].uncertainty,
        gap_method=plan.figures["gap"].method,
        overlap_method=plan.figures["overlap"].method,
        converged=not plan.doubts,
        plan_notes=plan.notes,
        ensemble_note=plan.ensemble and plan.ensemble.description,
        objective=plan.factors.objective,
        infidelity=plan.budget.requested,
        t_source="counted" if synthesis.exact else "estimated",
        toffolis=total["toffoli"],
        bare_t_gates=bare,
        t_depth=math.ceil(depths.t),
        rotation_depth=depths.rotations,
        measurements=preparation.num_qubits - 2 * start.sites + start.heralds,
        t_gates_with_measurement=bare + 4 * kept + mixed,
        toffolis_with_measurement=kept,
    )


def _mixed_fallback(rotations: int, error: float) -> int:
    """The expected T gates of rotations whose errors in diamond norm add up to `error`."""
    slope, offset = _MIXED_FALLBACK
    return math.ceil(rotations * (slope * math.log2(max(rotations, 1) / error) + offset))


def _place_in_breakdown(part: str) -> tuple[bool, int, str]:
    """The parts of `PART_ORDER`, then any others by name, and `OTHER` last."""
    return part == OTHER, PART_ORDER.index(part) if part in PART_ORDER else len(PART_ORDER), part
