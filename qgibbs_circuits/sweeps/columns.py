"""The columns of a sweep's file.

A later release may add a column. It may not remove one or change its meaning, and it raises
`FORMAT` only if earlier releases would misread the file.
"""

from typing import Any, TypeAlias

Row: TypeAlias = dict[str, Any]

FORMAT = 1

REQUEST: dict[str, type] = {
    "hamiltonian": str,
    "family": str,
    "system_qubits": int,
    "beta": float,
    "sampler": str,
    "requested_infidelity": float,
    "construction": str,
    "requested_warm_start": str,
    "amplify": bool,
    "stated_gap": float,
    "stated_overlap": float,
    "simulate": str,
}

COLUMNS: dict[str, type] = {
    "sweep_format": int,
    **REQUEST,
    "status": str,
    "error": str,
    "qubits": int,
    "degree": int,
    "gap": float,
    "alpha": float,
    "overlap": float,
    "success_probability": float,
    "two_qubit_gates": int,
    "two_qubit_gates_per_success": float,
    "t_gates": int,
    "rotations": int,
    "depth": int,
    "warm_start": str,
    "plan_source": str,
    "gap_source": str,
    "overlap_source": str,
    "scalable": bool,
    "gap_uncertainty": float,
    "overlap_uncertainty": float,
    "plan_construction": str,
    "plan_notes": str,
    "method": str,
    "fidelity": float,
    "energy": float,
    "seconds": float,
    "written_by": str,
    "point": str,  # last and of fixed length, so that a row cut short anywhere is recognised
}

REQUIRED = ("sweep_format", "status", "point")
"""What a file must still have after someone has deleted columns."""

POINT_DIGITS = 16
"""A point is "p", which keeps a spreadsheet from reading a number, and this many hex digits."""
