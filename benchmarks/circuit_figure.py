"""Draw the README's picture from the blocks of a real program, with one wire for each register."""

from figures import save
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from qiskit import QuantumCircuit

import qgibbs_circuits as qg

SITES, BETA = 3, 2.0
GAP = 0.16  # between blocks, in units of the distance between wires
START, QUERY, PHASE, OTHER = "#fde3b8", "#c6dcf5", "#d5ecd0", "#eeeeee"


def look(gate) -> tuple[str, str, float]:
    """The label, colour and width of one of the filter's blocks."""
    label = gate.label or gate.name.upper()
    if label.startswith("U_𝔹"):
        return r"$U_\mathbb{B}^\dagger$" if label.endswith("†") else r"$U_\mathbb{B}$", QUERY, 1.2
    if label.startswith("Π"):
        return "Π", PHASE, 0.8
    return ("H", OTHER, 0.8) if gate.name == "h" else ("basis\nchange", OTHER, 1.7)


def blocks(circuit: QuantumCircuit) -> list[tuple[str, str, float, set[int]]]:
    """The start and the opened filter, each block with the wires that it acts on."""
    wires = [k for k, register in enumerate(circuit.qregs) for _ in register]
    start, threshold = circuit.data
    found = [("warm\nstart", START, 1.6, {wires[circuit.find_bit(q).index] for q in start.qubits})]
    for gate, qubits in threshold.operation.steps:
        found.append((*look(gate), {wires[qubit] for qubit in qubits}))
    return found


def draw(program: qg.Program) -> Figure:
    circuit, result = program.circuit, program.simulate()
    figure = Figure(figsize=(16, 5.6))
    axes = figure.add_axes((0, 0, 1, 1))
    style = {"ha": "center", "va": "center", "fontsize": 22}
    free, spans = [0.4] * len(circuit.qregs), []
    for label, colour, width, wires in blocks(circuit):
        top, bottom = min(wires), max(wires) + 1
        left = max(free[top:bottom])
        free[top:bottom] = [left + width + GAP] * (bottom - top)
        corner, height = (left, top - 0.38), bottom - top - 0.24
        axes.add_patch(Rectangle(corner, width, height, fc=colour, ec="#444444", lw=1.5, zorder=2))
        axes.text(left + width / 2, (top + bottom - 1) / 2, label, **style)
        spans.append((left, left + width))

    end = max(free) + 0.2
    for wire, register in enumerate(circuit.qregs):
        axes.plot([0, end], [wire, wire], color="#444444", lw=1.5, zorder=1)
        axes.text(-0.15, wire, f"{register.name} ({register.size})", **style | {"ha": "right"})
        if wire > 1:
            axes.text(end + 0.15, wire, "keep if 0", **style | {"ha": "left"})
    axes.plot([end + 0.1, end + 0.3, end + 0.3, end + 0.1], [-0.2, -0.2, 1.2, 1.2], color="#444444")
    axes.text(end + 0.5, 0.5, "thermofield\ndouble", **style | {"ha": "left"})

    first, last = spans[1][0], spans[-1][1]
    axes.plot([first, first, last, last], [-0.6, -0.8, -0.8, -0.6], color="#444444")
    heading = f"QSVT filter: {program.plan.degree} queries, with phases Π between them"
    axes.text((first + last) / 2, -1.2, heading, **style)
    caption = (
        f"Ising chain, {SITES} sites, β = {BETA:g}:  {circuit.num_qubits} qubits, "
        f"{program.resources().two_qubit_gates} CX.  Fidelity {program.plan.overlap:.4f} after "
        f"the start, {result.fidelity:.4f} after the filter."
    )
    axes.text(end / 2, len(free) + 0.1, caption, **style | {"fontsize": 20, "color": "#444444"})
    axes.set(xlim=(-2.8, end + 3.2), ylim=(len(free) + 0.7, -1.8))
    axes.set_axis_off()
    return figure


if __name__ == "__main__":
    save(draw(qg.compile_tfd(qg.models.tfim(SITES), beta=BETA)), "circuit")
