"""Describe the package's public interface as JSON values.

It uses only public names, so it runs on any release. To record one, check that release out, and:

    PYTHONPATH=CHECKOUT python -P tests/interface.py > tests/released_interface.json

A release may only add to the record.
"""

import argparse
import contextlib
import csv
import dataclasses
import inspect
import io
import json
import sys
import tempfile
from pathlib import Path
from unittest import mock

import qgibbs_circuits as qg
from qgibbs_circuits.cli import main

RETURNED_ONLY = {
    *("Correlator", "ErrorBudget", "Estimate", "Factors", "Job", "MpsSimulationResult"),
    *("NoisySimulationResult", "PhysicalResources", "Plan", "Preview", "Program", "Quadrature"),
    *("Resources", "RunResult", "SimulationResult", "Source", "Thermodynamics"),
}
"""The classes that only the package makes, whose constructors are internal."""

_SPIN = "tfim:1 --beta 0.5 --infidelity 0.1 --warm-start bell"
_PAIR = "tfim:2 --beta 1 --infidelity 0.1 --warm-start bell --construction lean"
COMMANDS = [
    f"run {_SPIN} --json --observable Z0",
    f"run {_SPIN} --json --emulate",
    f"run {_SPIN} --json --backend FakeGuadalupeV2 --seed 1",
    f"compile {_SPIN} --json --output plan.json",
    f"resources {_PAIR} --json",
    f"resources {_PAIR} --csv",
    f"sweep {_SPIN} --simulate --workers 1 --output sweep.csv",
]


def public_names():
    """A description of each public function, class and module, by its dotted name."""
    modules = {"": qg, "models.": qg.models, "exact.": qg.exact, "plots.": qg.plots}
    return {
        prefix + name: describe(getattr(module, name))
        for prefix, module in modules.items()
        for name in module.__all__
    }


def describe(value):
    """The parameters of a function, or the bases, attributes and methods of a class."""
    if not inspect.isclass(value):
        return {"parameters": _parameters(value)} if callable(value) else {}
    own = [base for base in value.__mro__ if base.__module__ != "builtins"]
    members = {
        name: inspect.getattr_static(value, name)
        for base in own
        for name in vars(base)
        if not name.startswith("_") or name == "_repr_html_"
    }
    methods = {
        name: {"parameters": _parameters(getattr(value, name))}
        for name, member in members.items()
        if isinstance(member, staticmethod | classmethod) or inspect.isfunction(member)
    }
    fields = [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    attributes = {*members, *fields, *_instance_attributes(value)} - set(methods)
    description = {
        "bases": sorted(b.__name__ for b in value.__mro__[1:] if _is_public_base(b)),
        "attributes": sorted(name for name in attributes if not name.startswith("_")),
        "fields": sorted(name for name in fields if not name.startswith("_")),
        "methods": dict(sorted(methods.items())),
    }
    if value.__name__ not in RETURNED_ONLY:
        # A user's subclass breaks if it must define more, so this is compared as a whole.
        description["abstract"] = " ".join(sorted(getattr(value, "__abstractmethods__", ())))
        if inspect.isfunction(value.__init__):
            description["parameters"] = _parameters(value)
    return description


def _is_public_base(base):
    return base.__name__ in qg.__all__ or (base.__module__ == "builtins" and base is not object)


def _instance_attributes(cls):
    """What `__init__` sets on a class that is no dataclass, which only an instance shows."""
    if issubclass(cls, Exception):
        return vars(cls("message"))
    return vars(qg.compile_tfd(qg.models.tfim(1), 0.5)) if cls is qg.Program else {}


def _parameters(function):
    described = {}
    for position, (name, parameter) in enumerate(inspect.signature(function).parameters.items()):
        kind = parameter.kind
        place = f" {position}" if kind <= kind.POSITIONAL_OR_KEYWORD else ""
        if parameter.default is not parameter.empty:
            need = f"default {parameter.default!r}"
        else:
            need = "optional" if kind in (kind.VAR_POSITIONAL, kind.VAR_KEYWORD) else "required"
        described[name] = f"{kind.description}{place}, {need}"
    return described


def command_flags():
    """The flags and positional arguments of `qgibbs` and of each command."""
    parse = mock.patch.object(
        argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit
    )
    with parse as called, contextlib.suppress(SystemExit):
        main([])
    parser = called.call_args.args[0]
    (commands,) = (action.choices for action in parser._actions if action.nargs == argparse.PARSER)
    return {name: {"parameters": _flags(p)} for name, p in {"qgibbs": parser, **commands}.items()}


def _flags(parser):
    flags, positionals = {}, 0
    for action in parser._actions:
        positionals += not action.option_strings
        kind = type(action).__name__.strip("_")
        need = "required" if action.required else f"default {action.default!r}"
        for name in action.option_strings or [f"argument {positionals}"]:
            flags[name] = f"{kind}, nargs {action.nargs}, const {action.const!r}, {need}"
    return flags


def output_keys(command):
    """Run a command. Nested JSON keys are joined by dots, as the rows of a CSV report are."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert main(command.split()) == 0
        if "--json" in command:
            return sorted(_dotted_keys(json.loads(printed.getvalue())))
        if "--csv" in command:
            header, *rows = csv.reader(printed.getvalue().splitlines())
            return sorted([*(f"column {name}" for name in header), *(row[0] for row in rows)])
        return sorted(next(csv.reader(Path("sweep.csv").read_text("utf-8").splitlines())))


def _dotted_keys(record):
    for key, value in record.items():
        yield key
        if isinstance(value, dict):
            yield from (f"{key}.{inner}" for inner in _dotted_keys(value))


if __name__ == "__main__":
    outputs = {command: output_keys(command) for command in COMMANDS}
    interface = {"names": public_names(), "flags": command_flags(), "outputs": outputs}
    sys.stdout.write(json.dumps(interface, indent=1) + "\n")
