"""Lower a circuit to CX and U, and take in the circuits that users give."""

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Qubit
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.exceptions import QiskitError
from qiskit.transpiler.passes import BasisTranslator, UnrollCustomDefinitions

from qgibbs_circuits.errors import InputError


def lower(circuit: QuantumCircuit) -> QuantumCircuit:
    """The same unitary in CX and U gates, with no optimisation and no assumption on the input."""
    return transpile(
        circuit, basis_gates=["cx", "u"], optimization_level=0, qubits_initially_zero=False
    )


def lower_standard(circuit: QuantumCircuit) -> QuantumCircuit:
    """`lower` for standard gates, without the second that `transpile` takes to load plugins."""
    library, basis = SessionEquivalenceLibrary, ["cx", "u"]
    return BasisTranslator(library, basis)(UnrollCustomDefinitions(library, basis)(circuit))


def final_places(circuit: QuantumCircuit) -> list[int]:
    """The qubit on which each of the program's qubits ends, in a circuit transpiled or not."""
    return circuit.layout.final_index_layout() if circuit.layout else [*range(circuit.num_qubits)]


def undo_layout(circuit: QuantumCircuit, *, from_zero: bool = False) -> QuantumCircuit:
    """A transpiled circuit as the unitary that it stands for, on the qubits that it was made from.

    `transpile` places the qubits anew, and may leave swaps to `circuit.layout`. They become gates
    again, unless the circuit only runs `from_zero`, where it is enough to rename the wires. Those
    of the device's other qubits that the circuit uses come last, in no register.
    """
    layout = circuit.layout
    if layout is None:
        return circuit
    own = sorted(layout.input_qubit_mapping, key=layout.input_qubit_mapping.get)
    own = own[: len(layout.final_index_layout())]
    ends = layout.final_index_layout(filter_ancillas=False)
    starts = ends if from_zero else layout.initial_index_layout(filter_ancillas=False)

    gates = [step for step in circuit.data if step.name != "barrier"]
    busy = {circuit.find_bit(qubit).index for step in gates for qubit in step.qubits}
    busy |= {start for start, end in zip(starts, ends, strict=True) if start != end}
    places = starts[: len(own)]
    places += sorted(busy - set(places))
    wires = dict(zip(places, [*own, *(Qubit() for _ in places[len(own) :])], strict=True))

    undone = QuantumCircuit(list(wires.values()), circuit.clbits, *circuit.cregs, name=circuit.name)
    undone.global_phase, undone.metadata = circuit.global_phase, circuit.metadata
    registers = {*layout.initial_layout.get_registers(), *circuit.qregs}
    kept = [register for register in registers if set(register) <= set(own)]
    undone.add_register(*sorted(kept, key=lambda register: [own.index(q) for q in register]))
    for step in gates:
        qubits = [wires[circuit.find_bit(qubit).index] for qubit in step.qubits]
        undone.append(step.operation, qubits, step.clbits, copy=False)

    home = dict(zip(ends, starts, strict=True))  # where the content of each place belongs
    for place in wires:
        while (target := home.get(place, place)) != place:
            undone.swap(wires[place], wires[target])
            home[place], home[target] = home[target], target
    return undone


def lower_unitary(circuit: QuantumCircuit, name: str) -> QuantumCircuit:
    """`lower` for a user's circuit, which must consist of gates with bound parameters."""
    if circuit.parameters:
        raise InputError(f"{name} has unbound parameters. Assign them first.")
    try:
        lowered = lower(circuit)
    except QiskitError as error:
        raise InputError(f"Qiskit cannot lower {name.lower()} to CX and U: {error}") from error
    if others := sorted(set(lowered.count_ops()) - {"cx", "u", "barrier"}):
        raise InputError(f"{name} must be unitary, but contains: {', '.join(others)}.")
    return lowered


def lowered_cx(gate: Gate) -> int:
    """The number of CX gates in a standard gate after lowering at optimisation level 0."""
    return lowered_size(gate)[0]


_STANDARD_SIZES = {"cx": (1, 1)}


def lowered_size(gate: Gate) -> tuple[int, int]:
    """The CX count and the depth of a standard gate once lowered, which its name decides."""
    if gate.name not in _STANDARD_SIZES:
        lowered = lower_standard(alone(gate))
        _STANDARD_SIZES[gate.name] = lowered.count_ops().get("cx", 0), lowered.depth()
    return _STANDARD_SIZES[gate.name]


def alone(gate: Gate) -> QuantumCircuit:
    """A circuit of this one gate."""
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit
