"""Dense states of a system and its copy. Nothing here imports the package."""

import numpy as np
from qiskit.quantum_info import SparsePauliOp, Statevector

from tests.references import tfd


def bell_pairs_after(gates, qubits):
    """The amplitudes that rotations and unitaries make from Bell pairs."""
    state = np.eye(2**qubits, dtype=complex).ravel() / 2 ** (qubits / 2)
    for gate in gates:
        if hasattr(gate, "matrix"):
            state = Statevector(state).evolve(gate.matrix, list(gate.qubits)).data
        else:
            places, letters = zip(*gate.string, strict=True)
            pauli = SparsePauliOp.from_sparse_list([("".join(letters), places, 1)], 2 * qubits)
            turned = pauli.to_matrix(sparse=True) @ state
            state = np.cos(gate.angle) * state - 1j * np.sin(gate.angle) * turned
    return state


def dense_overlap(hamiltonian, beta, gates):
    start = bell_pairs_after(gates, hamiltonian.num_qubits)
    return abs(np.vdot(tfd(hamiltonian, beta), start)) ** 2
