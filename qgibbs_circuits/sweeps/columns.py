"""The columns of a sweep's file.

A later release may add a column. It may not remove one or change its meaning, and it raises
`FORMAT` only if earlier releases would misread the file.
"""

import re
from typing import Any, NamedTuple, TypeAlias

Row: TypeAlias = dict[str, Any]

FORMAT = 1

FIRST_RELEASE = "qgibbs 0.1.0"
"""`written_by` in the rows that lack every column added since."""


class Option(NamedTuple):
    """How a row states an argument of `compile_tfd`.

    Attributes:
        column: Its heading.
        kind: The type of its cells, to which the argument is converted.
        implied: What a sweep did before it had this option. That value stays out of a point's
            hash, so that the files of that time resume.
    """

    column: str
    kind: type
    implied: object = None


OPTIONS = {
    "infidelity": Option("requested_infidelity", float),
    "construction": Option("construction", str),
    "warm_start": Option("requested_warm_start", str),
    "amplify": Option("amplify", bool),
    "gap": Option("stated_gap", float),
    "overlap": Option("stated_overlap", float),
    "objective": Option("objective", str, implied="cx"),
    "particles": Option("particles", int),
}
"""What `sweep` hands to `compile_tfd`. A new keyword of `sweep` needs only a line here."""

IMPLIED = {option.column: option.implied for option in OPTIONS.values()}

REQUEST: dict[str, type] = {
    "hamiltonian": str,
    "family": str,
    "system_qubits": int,
    "beta": float,
    "sampler": str,
    **{option.column: option.kind for option in OPTIONS.values()},
    "particles_up": int,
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
    "ensemble": str,
    "mean_particles": float,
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

_OF_OBSERVABLE = re.compile(r"observable(_error)?\[.+\]")


def observable_columns(name: str) -> tuple[str, str]:
    """The columns of an observable's value, and of the bound on its error."""
    return f"observable[{name}]", f"observable_error[{name}]"


def kind_of(column: str) -> type | None:
    """The type of a column's cells, or None if it is not a column of this release."""
    return float if _OF_OBSERVABLE.fullmatch(column) else COLUMNS.get(column)
