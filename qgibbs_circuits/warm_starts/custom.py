"""A user's own start."""

from qiskit import QuantumCircuit
from qiskit.transpiler.passes import RemoveResetInZeroState

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.lowering import lower_unitary, undo_layout
from qgibbs_circuits.memory import require_amplitudes
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.warm_starts.base import UnitaryStart
from qgibbs_circuits.warm_starts.kind import FilterPlanner, StartKind
from qgibbs_circuits.warm_starts.preparation import Preparation


def custom_start(circuit: QuantumCircuit, num_qubits: int) -> Block:
    """`circuit`, lowered, so that its overlap is computed from the gates that will run."""
    routed = circuit.layout and len(circuit.layout.final_index_layout()) == 2 * num_qubits
    circuit = undo_layout(circuit, from_zero=True)
    if circuit.num_qubits != 2 * num_qubits:
        advice = " It was routed through other qubits, so give it untranspiled." if routed else ""
        raise InputError(
            f"The warm start has {circuit.num_qubits} qubits, but the system and its copy have "
            f"{2 * num_qubits}.{advice}"
        )
    # `initialize` begins with resets, which do nothing on fresh qubits.
    unitary = RemoveResetInZeroState()(circuit.decompose("initialize"))
    lowered = lower_unitary(unitary, "The warm start")
    return Block.from_circuit("warm_start", lowered, label="warm start")


def _plan(request: Request, planner: FilterPlanner) -> Preparation:
    gate = custom_start(request.warm_start, request.hamiltonian.num_qubits)
    if request.sector and planner.evaluator.is_exact:  # a small sector may lie in many qubits
        task = "Checking that the start keeps to the sector"
        require_amplitudes(gate.num_qubits, copies=3, task=task, advice="Use warm_start='auto'.")
    return planner.cheapest(request, [UnitaryStart("custom", gate)])


CUSTOM = StartKind("custom", _plan, argument=QuantumCircuit, canonical=True)
