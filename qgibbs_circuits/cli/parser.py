"""The command's arguments and help."""

import argparse
from collections.abc import Sequence
from typing import Any, NoReturn

from qgibbs_circuits import __version__
from qgibbs_circuits.cli import sweep
from qgibbs_circuits.cli.options import COMPILE_OPTIONS, add_shared_options
from qgibbs_circuits.cli.temperature import add_temperature, settle_beta

_MODELS = """\
models:
  tfim:SHAPE[,j=1][,h=1]                 transverse-field Ising
  heisenberg:SHAPE[,j=1][,h=0]           Heisenberg
  xxz:SHAPE[,j=1][,delta=1][,h=0]        XXZ
  hubbard:SHAPE[,t=1][,u=4][,mu=0]       Fermi-Hubbard, two qubits a site
  syk:MAJORANAS[,j=1][,seed=0]           Sachdev-Ye-Kitaev, one qubit for two Majoranas
  SHAPE is a number of sites or ROWSxCOLUMNS. Add periodic=true for a ring or torus.
"""

_COMMANDS = {
    "run": (
        "compile the circuit, simulate it, and compare it with the exact state",
        "tfim:3,h=1 --beta 1",
        "h2.fcidump --kelvin 300 --unit hartree --json",
        "xxz:2x3,delta=0.5 --beta 0.5 --infidelity 1e-4 --emulate",
        "tfim:100 --beta 1 --mps",
        "tfim:2 --beta 1 --observable 'Z0 Z1' --method amplitude",
        "tfim:2 --beta 1 --infidelity 0.1 --backend FakeBoston",
        "tfim:3 --beta 1 --backend aer --shots 1000",
        "--plan plan.json --backend ibm_boston --shots 4096 --decoupling XY4 --twirling --no-wait",
        "--plan plan.json --job JOB_ID",
    ),
    "compile": (
        "write the circuit as QPY or OpenQASM 3, or its plan as JSON",
        "h2.txt --beta 2 --output c.qpy",
        "tfim:2 --beta 1 --output c.qasm --backend FakeBoston",
        "--plan plan.json --output c.qasm",
    ),
    "resources": (
        "count qubits, queries and gates at any size",
        "tfim:100 --beta 1 --gap 0.1 --overlap 0.5",
        "heisenberg:40 --beta 0.5 --json",
        "tfim:100 --beta 1 --objective t --physical --error-rate 1e-4",
    ),
    "sweep": (
        "compile a grid of models, sizes, temperatures and samplers into a CSV file",
        "tfim:2..6 --beta 0.5,1,2 --output sweep.csv",
    ),
}
_REQUEST = (
    "hamiltonian",
    "beta",
    "kelvin",
    "unit",
    "sampler",
    "key",
    "qubit_order",
    *COMPILE_OPTIONS,
)
_NEEDS = {
    **dict.fromkeys(("shots", "max_error"), "backend"),
    **dict.fromkeys(("decoupling", "twirling", "no_wait"), "shots"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # A later option would break an abbreviation in someone's script.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(**settings, formatter_class=formatter, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"qgibbs: error: {message} (see '{self.prog} --help')\n")


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """The options, or an exit with the help or a usage error."""
    parser = _Parser(
        prog="qgibbs",
        description="Compile a Hamiltonian into a circuit that prepares its thermofield double.",
        epilog=_epilog([f"{name} {texts[1]}" for name, texts in _COMMANDS.items()]),
    )
    parser.add_argument("--version", action="version", version=f"qgibbs {__version__}")
    subparsers, commands = parser.add_subparsers(dest="command", required=True), {}
    adders = (_add_run, _add_compile, _add_resources, sweep.add_arguments)
    for (name, (summary, *examples)), add in zip(_COMMANDS.items(), adders, strict=True):
        epilog = _epilog([f"{name} {example}" for example in examples])
        commands[name] = subparsers.add_parser(
            name, help=summary, description=summary, epilog=epilog
        )
        add(commands[name])
        add_shared_options(commands[name])
    options = parser.parse_args(arguments)
    if options.command == "sweep":
        settle_beta(commands["sweep"], options)
    else:
        _check_request(commands[options.command], options)
    if options.command == "run":
        _check_job(commands["run"], options)
    if options.command == "resources" and options.error_rate is not None and not options.physical:
        commands["resources"].error("--error-rate needs --physical")
    return options


def _check_request(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    if options.plan is None:
        if options.hamiltonian is None:
            parser.error("the following arguments are required: MODEL_OR_FILE")
        settle_beta(parser, options)
    elif given := [name for name in _REQUEST if getattr(options, name) != parser.get_default(name)]:
        parser.error(f"--plan already fixes the {given[0].replace('_', ' ')}, so leave that out")


def _check_job(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    def given(name: str) -> bool:
        return bool(getattr(options, name) != parser.get_default(name))

    for name, needed in _NEEDS.items():
        if given(name) and not given(needed):
            parser.error(f"--{name.replace('_', '-')} needs --{needed}")
    if (given("shots") or given("job")) and (given("observable") or given("method")):
        parser.error("a job gives counts, so leave out --observable and --method")
    if options.no_wait and not options.backend.lower().startswith("ibm_"):
        parser.error("--no-wait needs a real device, since a simulator's job ends with the command")


def _epilog(examples: list[str]) -> str:
    return f"{_MODELS}\nexamples:\n" + "".join(f"  qgibbs {example}\n" for example in examples)


def _add_request(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "hamiltonian",
        nargs="?",
        metavar="MODEL_OR_FILE",
        help="a built-in model, or a file of Pauli terms, fermionic terms, integrals or a matrix",
    )
    add_temperature(parser, type=float)
    parser.add_argument(
        "--sampler",
        default="dll",
        help="dll (default), dll-gaussian, dll-metropolis, ckg, ckg-metropolis or davies",
    )
    parser.add_argument(
        "--plan", metavar="FILE", help="take the program from a file that 'compile' wrote instead"
    )


def _add_run(parser: argparse.ArgumentParser) -> None:
    _add_request(parser)
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--emulate", action="store_true", help="emulate the filter, without its gates")
    how.add_argument(
        "--mps", action="store_true", help="the same for a chain of any length, as a matrix product"
    )
    how.add_argument(
        "--backend", metavar="NAME", help="simulate this backend's noise, or with --shots run on it"
    )
    how.add_argument("--job", metavar="ID", help="wait for a job that was submitted earlier")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    group = parser.add_argument_group("observables")
    group.add_argument(
        "--observable",
        action="append",
        default=[],
        help="estimate 'energy', 'Z0 Z1', '0.5 [X0] + 0.5 [X1]', a Qiskit label or a file; "
        "qubits from n up are the copy; may be repeated",
    )
    group.add_argument(
        "--method",
        help="sampling, amplitude, exact (default) or emulate (the default with --emulate)",
    )
    group.add_argument(
        "--precision", type=float, default=0.02, help="their statistical error (default 0.02)"
    )
    group.add_argument("--seed", type=int, help="makes shots and trajectories reproducible")
    _add_job(parser.add_argument_group("with --backend"))


def _add_job(group: Any) -> None:
    group.add_argument(
        "--max-error",
        type=float,
        default=0.99,
        metavar="P",
        help="refuse a circuit whose shots are faulty more often than this (default 0.99)",
    )
    group.add_argument("--shots", type=int, help="send a job, which on a real device is charged")
    group.add_argument(
        "--decoupling",
        nargs="?",
        const="XX",
        metavar="SEQUENCE",
        help="send pulses to waiting qubits: XX (default), XpXm or XY4",
    )
    group.add_argument("--twirling", action="store_true", help="twirl gates and measurements")
    group.add_argument("--no-wait", action="store_true", help="print the job's id, and return")


def _add_compile(parser: argparse.ArgumentParser) -> None:
    _add_request(parser)
    parser.add_argument(
        "--output",
        required=True,
        metavar="FILE",
        help="ends in .qpy, in .qasm for OpenQASM 3, or in .json for the plan alone",
    )
    parser.add_argument("--backend", metavar="NAME", help="transpile for this backend first")
    parser.add_argument(
        "--clifford-t", action="store_true", help="write it in Clifford and T gates"
    )
    parser.add_argument("--json", action="store_true", help="print the report as one JSON object")


def _add_resources(parser: argparse.ArgumentParser) -> None:
    _add_request(parser)
    shape = parser.add_mutually_exclusive_group()
    shape.add_argument("--json", action="store_true", help="print one JSON object")
    shape.add_argument("--csv", action="store_true", help="print a row for each figure")
    parser.add_argument(
        "--physical", action="store_true", help="add physical qubits and run time, from the QDK"
    )
    parser.add_argument(
        "--error-rate",
        type=float,
        metavar="P",
        help="the physical error rate for --physical (default 1e-3)",
    )
