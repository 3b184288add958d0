"""The counts for a range of assumed gaps, where the true one is not known."""

import argparse
from typing import Any

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.cli.options import compile_options
from qgibbs_circuits.compiler import compile_tfd
from qgibbs_circuits.tables import Table, text_tables

ASSUMED_GAPS = (1.0, 0.1, 0.01, 0.001)
"""From a warm system to a cold one."""

ASSUMED_OVERLAP = 0.5
"""Where that is not known either. The costs for each success go about as its inverse."""

_COLUMNS = {
    "gap": "gap",
    "qubits": "qubits",
    "queries": "queries",
    "two_qubit_gates_per_query": "CX a query",
    "two_qubit_gates_per_success": "CX a success",
    "t_gates_per_success": "T a success",
}


def assumed_counts(
    hamiltonian: SparsePauliOp, options: argparse.Namespace, overlap: float | None
) -> list[dict[str, Any]]:
    """One row for each assumed gap, or for the stated one."""
    rows = []
    for gap in [options.gap] if options.gap else ASSUMED_GAPS:
        figures = {"gap": gap, "overlap": overlap or ASSUMED_OVERLAP}
        arguments: dict[str, Any] = compile_options(options) | figures
        counts = compile_tfd(hamiltonian, options.beta, sampler=options.sampler, **arguments)
        found = counts.resources().to_dict()
        rows.append(figures | {key: found[key] for key in _COLUMNS})
    return rows


def assumed_table(rows: list[dict[str, Any]], options: argparse.Namespace) -> str:
    """The rows as text, with what they assume."""
    couplings = "X, Y and Z" if options.particles is None else "hops and Z/2"
    table = Table(list(_COLUMNS.values()), [[row[key] for key in _COLUMNS] for row in rows])
    return (
        f"For assumed gaps, with {couplings} on every site and an assumed overlap of "
        f"{rows[0]['overlap']:.3g}\n{text_tables([table])}"
    )
