"""The options that all commands share."""

import argparse
import re
from typing import Any

from qgibbs_circuits.sweeps.columns import OPTIONS

COMPILE_OPTIONS = tuple(OPTIONS)


def add_shared_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of `compile_tfd` and `read_hamiltonian`."""
    circuit = parser.add_argument_group("the circuit")
    circuit.add_argument(
        "--infidelity", type=float, default=1e-3, help="the bound on 1 - fidelity (default 1e-3)"
    )
    circuit.add_argument(
        "--construction",
        default="auto",
        help="auto (default: the cheaper of lean and local), lean, local, paper, or shallow: "
        "no filter, but a circuit fitted to the classically computed state",
    )
    circuit.add_argument(
        "--warm-start",
        default="auto",
        help="auto (default), bell, clusters, rotations, fitted, anneal or dissipative",
    )
    circuit.add_argument(
        "--objective",
        default="cx",
        help="what to minimise per success: cx (default) for two-qubit gates, or t for T gates",
    )
    circuit.add_argument(
        "--particles",
        type=_particles,
        metavar="K",
        help="fix the number of particles: K, or UP,DOWN for each spin; or as a molecule's file "
        "gives it: file, or file-spins for each spin",
    )
    circuit.add_argument("--amplify", action="store_true", help="raise the success to 0.95 or more")
    circuit.add_argument(
        "--gap",
        type=float,
        help="assume this gap, in place of the one that is computed or estimated",
    )
    circuit.add_argument(
        "--overlap", type=float, help="assume this fidelity of the start, likewise"
    )
    files = parser.add_argument_group("Hamiltonian files")
    files.add_argument("--key", help="which Hamiltonian to read, where a file holds several")
    files.add_argument(
        "--qubit-order",
        metavar="ORDER",
        help="for labels such as XIZ: qiskit (qubit 0 last) or left-to-right (qubit 0 first)",
    )


def _particles(text: str) -> int | tuple[int, ...] | str:
    if text in ("file", "file-spins"):
        return text
    if not re.fullmatch(r"[0-9]{1,9}(, ?[0-9]{1,9})?", text):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number, two numbers such as 2,1, 'file' or 'file-spins'"
        )
    return tuple(map(int, text.split(","))) if "," in text else int(text)


def compile_options(options: argparse.Namespace) -> dict[str, Any]:
    """The shared keyword arguments of `compile_tfd` and `sweep`."""
    return {name: getattr(options, name) for name in COMPILE_OPTIONS}
