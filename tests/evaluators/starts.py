"""Random starts, and their amplitudes from Qiskit."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp, Statevector, random_unitary

from qgibbs_circuits.plans.local_gates import Rotation, Unitary


def random_gates(sites, seed):
    rng, gates = np.random.default_rng(seed), []
    for index in range(12):
        qubits = sorted(
            rng.choice(2 * sites, rng.integers(1, min(2 * sites, 5) + 1), False).tolist()
        )
        if index % 4 == 3:
            qubits = tuple(rng.permutation(qubits[:3]).tolist())
            gates.append(Unitary(qubits, random_unitary(2 ** len(qubits), seed=index).data, ()))
        else:
            string = tuple((qubit, "XYZ"[rng.integers(3)]) for qubit in qubits)
            gates.append(Rotation(string, rng.normal(), ()))
    return gates


def by_qiskit(sites, gates):
    circuit = QuantumCircuit(2 * sites)
    circuit.h(range(sites))
    circuit.cx(range(sites), range(sites, 2 * sites))
    for gate in gates:
        if isinstance(gate, Unitary):
            circuit.unitary(gate.matrix, gate.qubits)
        else:
            qubits, letters = zip(*gate.string, strict=True)
            terms = SparsePauliOp(
                ["I" * len(qubits), "".join(letters[::-1])],
                [np.cos(gate.angle), -1j * np.sin(gate.angle)],
            )
            circuit.unitary(terms.to_matrix(), qubits)
    return Statevector(circuit).data
