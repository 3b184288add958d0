"""Physical qubits and run time, from the resource estimator of Microsoft's QDK."""

import os
from dataclasses import asdict, dataclass
from types import ModuleType
from typing import Any

from qgibbs_circuits.arguments import check_fraction
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.extras import import_extra
from qgibbs_circuits.tables import Table, html_tables, text_tables

ERROR_RATE = 1e-3
"""The default probability of a fault in a physical gate or measurement."""

_QUBITS = "qubit_gate_ns_e3"  # the estimator's name for gates of 50 ns and measurements of 100 ns
_ERROR_RATES = (
    *("oneQubitMeasurementErrorRate", "oneQubitGateErrorRate", "twoQubitGateErrorRate"),
    *("tGateErrorRate", "idleErrorRate"),
)
_THRESHOLD = 0.01  # of the estimator's surface code
_LARGEST_COUNT = 2**63 - 1  # the estimator's integers


@dataclass(frozen=True, kw_only=True)
class PhysicalResources:
    """A surface-code computer that runs a program, as the QDK's resource estimator lays it out.

    Every figure is an estimate, for gates of 50 ns and measurements of 100 ns.

    Attributes:
        physical_qubits: All of them, with those of the factories that distil T states.
        code_distance: That of the surface code.
        seconds: The time of one run.
        seconds_per_success: That over the success probability.
        logical_qubits: The program's qubits, with those that the layout adds for routing.
        t_factories: How many factories work at once.
        t_states: How many T states a run uses, by the estimator's own synthesis of rotations.
        error_rate: The assumed probability of a fault in a physical operation.
        error_budget: The allowed probability of a fault in a run.
    """

    physical_qubits: int
    code_distance: int
    seconds: float
    seconds_per_success: float
    logical_qubits: int
    t_factories: int
    t_states: int
    error_rate: float
    error_budget: float

    def to_dict(self) -> dict[str, Any]:
        """The attributes."""
        return asdict(self)

    def __str__(self) -> str:
        return text_tables([self._table()], ())

    def _repr_html_(self) -> str:
        return html_tables([self._table()], ())

    def _table(self) -> Table:
        return Table(
            ("On a surface code (QDK)",),
            [
                ("physical error rate", self.error_rate, "assumed"),
                ("faults allowed in a run", self.error_budget, "assumed"),
                ("physical qubits", self.physical_qubits, "estimated"),
                ("code distance", self.code_distance, "estimated"),
                ("seconds for a run", self.seconds, "estimated"),
                ("seconds for each success", self.seconds_per_success, "estimated"),
            ],
        )


def estimate_physical(
    counts: dict[str, int], success: float, *, error_rate: float, error_budget: float
) -> PhysicalResources:
    """Run the estimator on this machine, for logical counts and their success probability."""
    error_rate = check_error_rate(error_rate)
    if max(counts.values()) > _LARGEST_COUNT:
        raise InputError("The circuit has more gates than the QDK's estimator can count (2^63).")
    error_budget = check_fraction("error_budget", error_budget)
    estimator = load_estimator()
    qubits = {"name": _QUBITS, **dict.fromkeys(_ERROR_RATES, error_rate)}
    try:
        result = estimator.LogicalCounts(counts).estimate(
            {"qubitParams": qubits, "errorBudget": error_budget}
        )
    except estimator.EstimatorError as error:
        raise InputError(
            f"The QDK's estimator finds no computer for an error rate of {error_rate:g}. Try a "
            f"lower one. It says: {error.message.strip()}"
        ) from error
    found = result["physicalCounts"]
    parts, seconds = found["breakdown"], found["runtime"] / 1e9
    return PhysicalResources(
        physical_qubits=found["physicalQubits"],
        code_distance=result["logicalQubit"]["codeDistance"],
        seconds=seconds,
        seconds_per_success=seconds / success,
        logical_qubits=parts["algorithmicLogicalQubits"],
        t_factories=parts["numTfactories"],
        t_states=parts["numTstates"],
        error_rate=error_rate,
        error_budget=error_budget,
    )


def load_estimator() -> ModuleType:
    """The QDK's estimator, with the telemetry off that its import would otherwise send."""
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    return import_extra("qdk.estimator", "physical", "Estimating physical qubits")


def check_error_rate(error_rate: float) -> float:
    """The rate, if the surface code can correct it."""
    if (error_rate := check_fraction("error_rate", error_rate)) >= _THRESHOLD:
        raise InputError(
            f"error_rate must be below the surface code's threshold of {_THRESHOLD:g}, but is "
            f"{error_rate:g}."
        )
    return error_rate
