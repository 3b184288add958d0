"""`qgibbs sweep`. Qiskit is imported only by `run`."""

import argparse
import os
from contextlib import nullcontext
from functools import partial

from qgibbs_circuits.cli.options import compile_options
from qgibbs_circuits.cli.temperature import add_temperature
from qgibbs_circuits.errors import QGibbsError
from qgibbs_circuits.sweeps.columns import Row

_FAILURES_SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments that are particular to sweeps."""
    parser.add_argument(
        "hamiltonians",
        nargs="+",
        metavar="MODEL_OR_FILE",
        help="files, or models with a size or a range of sizes, such as tfim:2..6,h=0.5",
    )
    add_temperature(parser, type=_numbers, action="extend", metavar="LIST")
    parser.add_argument(
        "--sampler",
        type=_names,
        action="extend",
        metavar="LIST",
        help="any of dll (default), dll-gaussian, dll-metropolis, ckg, ckg-metropolis and davies",
    )
    parser.add_argument(
        "--output",
        required=True,
        metavar="CSV",
        help="gains a row as each point finishes; the points that it holds are not computed again",
    )
    parser.add_argument(
        "--simulate",
        nargs="?",
        const="aer",
        metavar="METHOD",
        help="add the fidelity and the energy, from aer (default), emulate or mps",
    )
    parser.add_argument(
        "--observable",
        action="append",
        default=[],
        help="add the simulated mean of 'Z0 Z1', '0.5 [X0] + 0.5 [X1]', a Qiskit label or a file, "
        "and a bound on its error; qubits from n up are the copy; may be repeated",
    )
    parser.add_argument(
        "--retry-failed", action="store_true", help="compute again the rows that are not ok"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=int, metavar="N", help="processes to start (default: one for each core)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def run(options: argparse.Namespace) -> str:
    """Sweep, and return a summary. It is an error only if no point succeeds."""
    from qgibbs_circuits.cli.observables import load_observable
    from qgibbs_circuits.sweeps.cluster import connect
    from qgibbs_circuits.sweeps.reading import read_sweep
    from qgibbs_circuits.sweeps.run import sweep

    earlier = read_sweep(options.output) if os.path.isfile(options.output) else []
    with nullcontext() if options.scheduler is None else connect(options.scheduler) as client:
        rows = sweep(
            options.hamiltonians,
            options.beta,
            sampler=options.sampler or "dll",
            **compile_options(options),
            key=options.key,
            qubit_order=options.qubit_order,
            simulate=options.simulate,
            observables={
                text: partial(load_observable, text, qubit_order=options.qubit_order)
                for text in options.observable
            },
            output=options.output,
            retry_failed=options.retry_failed,
            workers=options.workers,
            executor=client,
        )
    failures = [row for row in rows if row["status"] != "ok"]
    if len(failures) == len(rows):
        raise QGibbsError(
            f"No point in {options.output} succeeded; --retry-failed computes them again. The "
            f"first: {_remark(failures[0], 'error')}"
        )
    held = {row["point"] for row in earlier if row["status"] == "ok" or not options.retry_failed}
    kept = sum(row["point"] in held for row in rows)
    lines = [
        f"{options.output}: {len(rows) - len(failures)} of {len(rows)} points ok "
        f"({len(rows) - kept} run now, {kept} already in the file)"
    ]
    if noted := [row for row in rows if row["status"] == "ok" and row["plan_notes"]]:
        lines.append(f"{len(noted)} of them with notes, in the column plan_notes. The first:")
        lines.append(f"  {_remark(noted[0], 'plan_notes')}")
    if failures:
        lines += [f"  {_remark(row, 'error')}" for row in failures[:_FAILURES_SHOWN]]
        if len(failures) > _FAILURES_SHOWN:
            lines.append(f"  and {len(failures) - _FAILURES_SHOWN} more")
        lines.append("Add --retry-failed to compute these again.")
    return "\n".join(lines)


def _remark(row: Row, column: str) -> str:
    return f"{row['hamiltonian']}, beta = {row['beta']}, {row['sampler']}: {row[column]}"


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _numbers(text: str) -> list[float]:
    try:
        return [float(number) for number in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a list of numbers such as 0.5,1,2"
        ) from None
