"""Resource counts as text, HTML, JSON and CSV."""

import csv
import io
import json
from typing import Any

from qgibbs_circuits.cells import to_cell
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.tables import Table, html_tables, text_tables

FORMAT_VERSION = 1

Figures = dict[str, Any]

_TITLES = {
    "qubits": "qubits",
    "queries": "queries",
    "two_qubit_gates": "two-qubit gates (CX)",
    "two_qubit_gates_per_query": "CX for each query",
    "depth": "depth",
    "evolution_time": "longest evolution time",
}
_CLIFFORD_T = {
    "t_gates": "T gates, in all",
    "toffolis": "Toffolis, undone by gates",
    "rotations": "rotations",
    "bare_t_gates": "T gates outside those two",
    "rotation_error": "least error of a rotation",
    "t_depth": "T-depth",
}
_WITH_MEASUREMENT = {"t_gates_with_measurement": "T gates", "toffolis_with_measurement": "Toffolis"}
_PER_SUCCESS = {
    "success_probability": "success probability",
    "queries_per_success": "queries",
    "two_qubit_gates_per_success": "two-qubit gates (CX)",
    "t_gates_per_success": "T gates",
}
_ORACLES = {
    "b": "U_𝔹",
    "b_sharp": "U_B♯",
    "b_flat_transpose": "U_(B♭)ᵀ",
    "prepare": "U_prep of the quadrature",
    "select": "U_sel of the quadrature",
    "select_transpose": "U_selᵀ of the quadrature",
    "factor_select": "U_sel within a factor",
    "couplings": "the couplings A_j",
}
_BREAKDOWNS = ("breakdown", "rotation_breakdown", "t_breakdown")


def sources(figures: Figures) -> dict[str, str]:
    """Where each figure came from."""
    success = "computed" if figures["source"] == "computed" else "estimated"
    counted = [*_TITLES, *_CLIFFORD_T, *_BREAKDOWNS]
    counted += ["start_two_qubit_gates", "oracle_queries", "measurements"]
    t_source = figures["t_source"]
    return {
        **dict.fromkeys(counted, "counted"),
        **dict.fromkeys([*_PER_SUCCESS, "rotation_error"], success),
        **dict.fromkeys(["t_gates", "t_breakdown"], t_source),
        **dict.fromkeys(_WITH_MEASUREMENT, "estimated"),
        **dict.fromkeys(["depth", "rotation_depth"], "upper bound"),
        "t_depth": "upper bound" if t_source == "counted" else "estimated",
        "t_gates_per_success": success if t_source == "counted" else "estimated",
        "gap": figures["gap_source"],
        "overlap": figures["overlap_source"],
    }


def origin(figures: Figures, name: str) -> str:
    """The source of "gap" or "overlap", and for an estimate its uncertainty and method."""
    fields = (figures[f"{name}_{field}"] for field in ("uncertainty", "source", "method"))
    return Quantity(figures[name], *fields).origin


def as_json(figures: Figures) -> str:
    """One object."""
    return json.dumps({"format_version": FORMAT_VERSION} | figures, indent=2)


def as_csv(figures: Figures) -> str:
    """An entry of a mapping has a name such as "breakdown.evolution". Text stays text."""
    text, origins = io.StringIO(), figures["sources"]
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([("quantity", "value", "source"), ("format_version", FORMAT_VERSION, "")])
    for name, value in figures.items():
        if not isinstance(value, dict):
            cell = to_cell(" ".join(value) if isinstance(value, list) else value)
            writer.writerow((name, cell, origins.get(name, "")))
        elif value is not origins:
            writer.writerows((f"{name}.{key}", n, origins[name]) for key, n in value.items())
    return text.getvalue()


def as_text(figures: Figures) -> str:
    """Aligned tables."""
    return text_tables(_tables(figures), _notes(figures))


def as_html(figures: Figures) -> str:
    """The same tables for a notebook."""
    return html_tables(_tables(figures), _notes(figures))


def _notes(figures: Figures) -> list[str]:
    return list(filter(None, [figures["ensemble_note"], *figures["plan_notes"]]))


def _tables(figures: Figures) -> list[Table]:
    def rows(titles: dict[str, str]) -> list[tuple[object, ...]]:
        return [(title, figures[key], figures["sources"][key]) for key, title in titles.items()]

    parts = [(part, *(figures[key][part] for key in _BREAKDOWNS)) for part in figures["breakdown"]]
    oracles = [(_ORACLES.get(key, key), count) for key, count in figures["oracle_queries"].items()]
    caveat = "" if figures["scalable"] else " (dense dilation: not scalable)"
    titles = {"gap": "gap", "overlap": "overlap of the start"}
    if not figures["queries"]:
        titles = {"overlap": "fidelity"}
    bases = [(title, figures[name], origin(figures, name)) for name, title in titles.items()]
    return [
        Table(("The counts rest on",), bases),
        Table((f"One run{caveat}",), rows(_TITLES)),
        Table(("The same in Clifford and T gates",), rows(_CLIFFORD_T)),
        Table(("If ANDs and rotations used measurements",), rows(_WITH_MEASUREMENT)),
        Table(("Expected for each success",), rows(_PER_SUCCESS)),
        Table(("Breakdown", "CX", "rotations", "T gates"), parts),
        *([Table(("Queries to each oracle",), oracles)] if figures["queries"] else []),
    ]
