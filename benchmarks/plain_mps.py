"""Check a circuit on a long chain with nothing but Qiskit, Aer's MPS simulator and SciPy.

H must join only the qubits k and k + 1. The line is copy 0, system 0, copy 1, system 1 and so on.
"""

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer import AerSimulator
from scipy.linalg import expm

STEPS = 48  # of second order, which leaves an infidelity of about 1e-7 on 100 sites at β = 1
CUTOFF = 1e-7  # of a Schmidt value


def run(circuit: QuantumCircuit, hamiltonian: SparsePauliOp, beta: float) -> tuple[int, float]:
    """The CX count once lowered, and the infidelity with the TFD."""
    sites = hamiltonian.num_qubits
    lowered = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)
    on_line = QuantumCircuit(2 * sites)
    on_line.compose(lowered, [*range(1, 2 * sites, 2), *range(0, 2 * sites, 2)], inplace=True)
    on_line.save_matrix_product_state(label="state")
    simulator = AerSimulator(
        method="matrix_product_state", matrix_product_state_truncation_threshold=0
    )
    gammas, lambdas = simulator.run(on_line, shots=1).result().data()["state"]
    qubits = [np.stack(g, 1) * np.ravel(s) for g, s in zip(gammas, [*lambdas, 1], strict=True)]
    overlap = np.ones((1, 1))
    for copy, system, site in zip(qubits[::2], qubits[1::2], tfd(hamiltonian, beta), strict=True):
        both = np.tensordot(np.tensordot(overlap, copy, 1), system, 1)
        overlap = site.reshape(-1, site.shape[2]).conj().T @ both.reshape(-1, system.shape[2])
    return lowered.count_ops()["cx"], 1 - abs(overlap.item()) ** 2


def tfd(hamiltonian: SparsePauliOp, beta: float) -> list[np.ndarray]:
    """Sweeps of imaginary time over Bell pairs, to the right and back."""
    sites = hamiltonian.num_qubits
    bonds = np.zeros((sites - 1, 16, 16), complex)
    for letters, qubits, value in hamiltonian.to_sparse_list():
        k = min(*qubits, sites - 2)
        term = (letters, [2 - 2 * (qubit - k) for qubit in qubits], value)
        bonds[k] += SparsePauliOp.from_sparse_list([term], 4).to_matrix()
    gates = [np.real_if_close(expm(-beta * bond / (4 * STEPS))) for bond in bonds]
    state = [np.eye(2).reshape(1, 4, 1) / 2**0.5] * sites
    sweep = [(k, True) for k in range(sites - 1)] + [(k, False) for k in range(sites - 1)][::-1]
    for k, rightwards in STEPS * sweep:
        outer = len(state[k])
        pair = gates[k] @ np.tensordot(state[k], state[k + 1], 1).reshape(outer, 16, -1)
        left, values, right = np.linalg.svd(pair.reshape(4 * outer, -1), full_matrices=False)
        values = values[values > CUTOFF * values[0]]
        values, left, right = (
            values / np.linalg.norm(values),
            left[:, : len(values)],
            right[: len(values)],
        )
        left, right = (left, values[:, None] * right) if rightwards else (left * values, right)
        state[k], state[k + 1] = left.reshape(outer, 4, -1), right.reshape(len(values), 4, -1)
    return state
