"""The program that a command's options ask for, and the report that all commands begin with."""

import argparse
import math
import os
from functools import cached_property
from typing import Any

from qgibbs_circuits.cli.options import compile_options
from qgibbs_circuits.compiler import compile_tfd
from qgibbs_circuits.hamiltonians.electrons import particles_of
from qgibbs_circuits.hamiltonians.files import Source
from qgibbs_circuits.hamiltonians.sources import load_source
from qgibbs_circuits.program import Program, load_program
from qgibbs_circuits.resources.report import origin

Report = dict[str, Any]

_FIGURES = (
    *("qubits", "two_qubit_gates", "two_qubit_gates_per_success", "start_two_qubit_gates"),
    *("scalable", "gap", "gap_source", "overlap", "overlap_source", "converged"),
    *("gap_uncertainty", "gap_method", "overlap_uncertainty", "overlap_method"),
)
_ORDERS = {"qiskit": "qubit 0 last", "left-to-right": "qubit 0 first"}
_SPIN_ORDERS = {"blocked": "the lower half of the qubits", "interleaved": "the even qubits"}
_CIRCUIT = """\
Circuit
  qubits               {qubits}
  degree               {degree}
  two-qubit gates      {two_qubit_gates:,} CX{caveat}
  gap                  {gap:.4g} ({gap_origin})
  start alone          {warm_start}: {start_two_qubit_gates:,} CX, \
fidelity {overlap:.{digits}f} ({overlap_origin})"""

_SHALLOW = """\
Circuit
  qubits               {qubits}
  two-qubit gates      {two_qubit_gates:,} CX
  fidelity             {overlap:.{digits}f} ({overlap_origin})"""


class Invocation:
    """Reads the Hamiltonian at once and compiles on demand, so that checks can come between."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        if options.plan is None:
            reading = {"key": options.key, "qubit_order": options.qubit_order}
            self.source = load_source(options.hamiltonian, **reading)
            options.particles = particles_of(self.source, options.particles, options.hamiltonian)
        else:
            self.program = load_program(options.plan)
            self.source = Source(self.program.plan.factors.hamiltonian, "plan")

    @cached_property
    def program(self) -> Program:
        """The compiled or loaded program."""
        options = self._options
        return compile_tfd(
            self.source.hamiltonian,
            options.beta,
            sampler=options.sampler,
            **compile_options(options),
        )

    def reads(self, path: str) -> bool:
        """Whether `path` is the Hamiltonian's own file."""
        source = self._options.hamiltonian or ""
        return os.path.exists(source) and os.path.exists(path) and os.path.samefile(source, path)

    def stated(self) -> Report:
        """What the options ask for, and how the Hamiltonian was read."""
        options, source = self._options, self.source
        return {
            "hamiltonian": options.hamiltonian or options.plan,
            "file_format": source.format,
            "key": source.key,
            "qubit_order": source.qubit_order,
            "notes": list(source.notes),
            "electrons": source.electrons,
            "spin_electrons": source.spin_electrons and list(source.spin_electrons),
            "spin_order": source.spin_order,
            "system_qubits": source.hamiltonian.num_qubits,
            "beta": options.beta,
            "kelvin": options.kelvin,
            "unit": options.unit,
            "requested_infidelity": options.infidelity,
            "sampler": options.sampler,
            "construction": options.construction,
        }

    def asked(self) -> Report:
        """`stated`, as the plan has it."""
        plan = self.program.plan
        ensemble = plan.ensemble or (None, None, None)
        return self.stated() | {
            **dict(zip(("ensemble", "mean_particles", "ensemble_note"), ensemble, strict=True)),
            "beta": plan.beta,
            "requested_infidelity": plan.budget.requested,
            "sampler": plan.factors.sampler.name,
            "construction": plan.construction,
            "warm_start": plan.warm_start,
            "degree": plan.degree,
            "rounds": plan.rounds,
            "alpha": plan.alpha,
            "plan_source": plan.source,
            "prepared_beta": plan.factors.beta,
            "plan_notes": list(plan.notes),
        }

    def report(self) -> Report:
        """`asked`, and the main figures of the circuit."""
        figures = self.program.resources().to_dict()
        return self.asked() | {key: figures[key] for key in _FIGURES}


def is_shallow(report: Report) -> bool:
    """Whether there is no filter, and so no sampler, degree or gap to show."""
    return bool(report["construction"] == "shallow")


def heading(report: Report) -> str:
    """The request in a line, and then how a file was read."""
    line = "{hamiltonian}: {system_qubits}-qubit system, beta = {beta:g}, {construction}"
    lines = [(line if is_shallow(report) else line + ", {sampler}").format(**report)]
    if report.get("rounds", 1) > 1:
        lines[0] += f", amplified in {report['rounds']} rounds"
    if report["kelvin"] is not None:
        lines.append("  at {kelvin:g} K, with H in {unit}".format(**report))
    if report["file_format"] not in ("model", "plan"):
        order = report["qubit_order"]
        key = "" if report["key"] is None else f", key {report['key']!r}"
        meaning = f" ({_ORDERS[order]})" if order in _ORDERS else ""
        lines.append(f"  read as {report['file_format']}{key}, qubit order: {order}{meaning}")
    if report["spin_order"]:
        lines.append(f"  Jordan-Wigner, with spin up on {_SPIN_ORDERS[report['spin_order']]}")
    if report["electrons"] is not None:
        spins = " ({} up, {} down)".format(*s) if (s := report["spin_electrons"]) else ""
        lines.append(f"  electrons in the file: {report['electrons']}{spins}")
    notes = (*report["notes"], report.get("ensemble_note"), *report["plan_notes"])
    return "\n".join([*lines, *(f"  note: {note}" for note in notes if note)])


def circuit_section(report: Report) -> str:
    """The figures of `Invocation.report`."""
    caveat = "" if report["scalable"] else " (dense dilation: not scalable)"
    origins = {f"{name}_origin": origin(report, name) for name in ("gap", "overlap")}
    template = _SHALLOW if is_shallow(report) else _CIRCUIT
    return template.format(**report, caveat=caveat, **origins, digits=digits(report))


def digits(report: Report) -> int:
    """How many decimals show a fidelity at this request."""
    return 3 + math.ceil(-math.log10(report["requested_infidelity"]))
