"""How a program shows itself: in a line, as a summary, and as one level of blocks."""

import copy
from typing import Any

from qiskit import QuantumCircuit

from qgibbs_circuits.arguments import check_integer
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.extras import import_extra
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.plans.ensemble import Ensemble
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.tables import Table
from qgibbs_circuits.warm_starts.preparation import Preparation


def one_line(preparation: Preparation) -> str:
    """The request and the size of the circuit."""
    plan = preparation.plan
    filtered = [plan.factors.sampler.name, f"{plan.warm_start} start"]
    parts = [
        plan.construction,
        *(filtered if plan.has_filter else ["fitted to the classically computed state"]),
        f"beta={plan.beta:g}",
        *([_number(plan.ensemble)] if plan.ensemble else []),
        f"infidelity<={plan.budget.requested:g}",
        f"{preparation.num_qubits} qubits",
        *[f"degree {plan.degree}"] * plan.has_filter,
        f"{preparation.cx_count:,} CX",
    ]
    if plan.source != "computed":
        parts += [sources(plan)]
    parts += [f"{name} in doubt" for name, figure in plan.figures.items() if not figure.converged]
    if plan.factors.beta != plan.beta:
        parts.append(f"prepared at beta={plan.factors.beta:.4g}")
    return (
        f"<Program: {', '.join(parts)}{'' if plan.scalable else ', dense dilation: not scalable'}>"
    )


def _number(ensemble: Ensemble) -> str:
    if ensemble.name == "canonical":
        return f"particles={ensemble.mean}"
    return ensemble.name + ("" if ensemble.mean is None else f" with <N>≈{ensemble.mean:.3g}")


def remarks(plan: Plan) -> tuple[str, ...]:
    """The ensemble if H conserves the number of particles, and then the plan's notes."""
    return (*([plan.ensemble.description] if plan.ensemble else []), *plan.notes)


def sources(plan: Plan) -> str:
    """Where the figures on which the plan rests came from."""
    if not plan.has_filter:
        return f"fidelity {plan.overlap_source}"
    return f"gap {plan.gap_source}, overlap {plan.overlap_source}"


def summary(preparation: Preparation) -> list[Table]:
    """The request, the circuit and the plan."""
    plan, start = preparation.plan, preparation.start
    request = [
        ("system qubits", start.sites),
        ("beta", plan.beta),
        ("infidelity", plan.budget.requested),
        *[("sampler", plan.factors.sampler.name)] * plan.has_filter,
        ("construction", plan.construction),
    ]
    circuit = [
        ("qubits", preparation.num_qubits),
        *[("degree", plan.degree)] * plan.has_filter,
        ("CX gates", preparation.cx_count),
        *[(f"of which the {plan.warm_start} start", plan.rounds * start.cx_count)]
        * plan.has_filter,
        *[("rounds of amplification", plan.rounds)] * (plan.rounds > 1),
    ]
    title = "Circuit" if plan.scalable else "Circuit (dense dilation: not scalable)"
    return [Table(("Request",), request), Table((title,), circuit), _figures(plan)]


def _figures(plan: Plan) -> Table:
    gap, overlap = plan.figures["gap"], plan.figures["overlap"]
    if not plan.has_filter:
        return Table(("Plan",), [("infidelity", 1 - overlap.value, overlap.origin)])
    derived = "computed" if plan.source == "computed" else "estimated"
    rows = [
        ("gap", gap.value, gap.origin),
        ("overlap of the start", overlap.value, overlap.origin),
        ("success probability", plan.success_probability, derived),
        ("infidelity", plan.budget.total, derived),
    ]
    return Table(("Plan",), rows)


def draw(circuit: QuantumCircuit, level: int, output: str, **options: Any) -> Any:
    """See `Program.draw`."""
    shown = _opened(circuit, level)
    if output == "mpl":
        for module in ("matplotlib", "pylatexenc"):
            import_extra(module, "notebooks", "Drawing a picture")
        for index, step in enumerate(shown.data):
            if isinstance(step.operation, Block):  # Qiskit leaves too little room for the labels
                padded = copy.copy(step.operation)
                padded.label = f"  {padded.label or padded.name}  "
                shown.data[index] = step.replace(operation=padded)
    return shown.draw(output, **options)


def _opened(circuit: QuantumCircuit, level: int) -> QuantumCircuit:
    """The contents of the costliest block, `level` times over, on the circuit's own registers."""
    for depth in range(check_integer("level", level, minimum=0)):
        blocks = [step for step in circuit.data if isinstance(step.operation, Block)]
        if not blocks:
            raise InputError(
                f"Level {depth} holds only standard gates, so there is no level {level}."
            )
        step = max(blocks, key=lambda step: step.operation.cx_count)
        registers = [register for register in circuit.qregs if set(register) & set(step.qubits)]
        circuit = QuantumCircuit(*registers, name=step.operation.name)
        for gate, qubits in step.operation.steps:
            circuit.append(gate, [step.qubits[qubit] for qubit in qubits], copy=False)
    return circuit
