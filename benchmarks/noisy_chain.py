"""The exact energy of a long, routed staircase under Aer's gate noise, on a few qubits.

A term depends only on the gates in its past. So the density matrix holds only the qubits that have
begun and are still needed, and Aer resets and reuses the others.
"""

from collections.abc import Sequence

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Qubit
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer import AerSimulator
from qiskit_aer.noise import QuantumError

WINDOW = 9  # qubits: a stage has up to 6, and a term looks back by one site

Errors = dict[tuple[str, tuple[int, ...]], QuantumError]


def noisy_energy(
    circuit: QuantumCircuit,
    steps: Sequence[CircuitInstruction],
    errors: Errors,
    hamiltonian: SparsePauliOp,
) -> float:
    """For `steps` on the qubits of the transpiled `circuit`, and terms on neighbouring sites."""
    sites, terms = hamiltonian.num_qubits, hamiltonian.to_sparse_list()
    ends = [circuit.qubits[place] for place in circuit.layout.final_index_layout()]
    small, free, slots = QuantumCircuit(WINDOW), list(range(WINDOW)), dict[Qubit, int]()
    for site in range(sites):
        needed, now, later = {ends[site], ends[sites + site]}, [], []
        for step in reversed(steps):
            (later if needed.isdisjoint(step.qubits) else now).append(step)
            if now and now[-1] is step:
                needed.update(step.qubits)
        steps = later[::-1]
        for step in reversed(now):
            slots |= {qubit: free.pop(0) for qubit in step.qubits if qubit not in slots}
            places = [slots[qubit] for qubit in step.qubits]
            small.append(step.operation, places)
            physical = tuple(circuit.find_bit(qubit).index for qubit in step.qubits)
            if error := errors.get((step.name, physical)):
                small.append(error.to_instruction(), places)
        finished = [
            (letters, [slots[ends[qubit]] for qubit in qubits], value)
            for letters, qubits, value in terms
            if max(qubits) == site
        ]
        for k, (letters, places, value) in enumerate(finished):
            operator = SparsePauliOp(letters[::-1], value)
            small.save_expectation_value(operator, places, label=f"{site} {k}")
        for qubit in [ends[sites + site], *ends[max(site - 1, 0) : site]]:
            small.reset(slots[qubit])
            free.insert(0, slots.pop(qubit))
    return sum(AerSimulator(method="density_matrix").run(small, shots=1).result().data().values())
