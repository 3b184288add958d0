"""`qgibbs resources`."""

import argparse
from typing import Any

from qgibbs_circuits.cli.assumed import assumed_counts, assumed_table
from qgibbs_circuits.cli.request import Invocation, heading
from qgibbs_circuits.errors import UnknownFigureError
from qgibbs_circuits.resources.physical import ERROR_RATE, check_error_rate, load_estimator
from qgibbs_circuits.resources.report import as_csv, as_json


def run(options: argparse.Namespace) -> str:
    """Plan, count, and return the table. An unknown or doubtful gap adds a range of them."""
    error_rate = check_error_rate(ERROR_RATE if options.error_rate is None else options.error_rate)
    if options.physical:
        load_estimator()
    request = Invocation(options)
    hamiltonian, rows = request.source.hamiltonian, []
    try:
        plan, resources = request.program.plan, request.program.resources()
    except UnknownFigureError as error:
        rows = assumed_counts(hamiltonian, options, options.overlap)
        asked = request.stated() | {"plan_notes": [str(error)]}
        if options.physical:
            asked["plan_notes"].append(
                "Physical qubits are estimated once gap and overlap are stated."
            )
        text = f"{heading(asked)}\n\n{assumed_table(rows, options)}"
        return _formatted(options, asked | {"converged": False, "sources": {}}, rows) or text
    gap = plan.figures["gap"]
    if options.plan is None and gap.source == "estimated" and not gap.converged:
        rows = assumed_counts(hamiltonian, options, plan.figures["overlap"].low)
    asked = request.asked()
    request_line = f"{asked['warm_start']} start, infidelity {asked['requested_infidelity']:g}"
    bare = heading(asked | {"plan_notes": [], "ensemble_note": None})  # the tables have both
    title = f"{bare}\n  {request_line}, degree {asked['degree']:,}"
    sections, figures = [title, str(resources)], asked | resources.to_dict()
    if options.physical:
        computer = resources.physical(error_rate)
        sections.append(str(computer))
        figures["physical"], figures["sources"]["physical"] = computer.to_dict(), "estimated"
    sections += [assumed_table(rows, options)] if rows else []
    return _formatted(options, figures, rows) or "\n\n".join(sections)


def _formatted(
    options: argparse.Namespace, figures: dict[str, Any], assumed: list[dict[str, Any]]
) -> str | None:
    """The report as JSON or CSV, if either is asked for."""
    if options.json:
        return as_json(figures | {"assumed": assumed})
    if not options.csv:
        return None
    rows = {f"{k}.{key}": value for k, row in enumerate(assumed) for key, value in row.items()}
    sources = figures["sources"] | {"assumed": "assumed"}
    return as_csv(figures | {"sources": sources, "assumed": rows}).removesuffix("\n")
