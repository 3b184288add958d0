"""Check a circuit with nothing but Qiskit, Aer and SciPy."""

import time
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer import AerSimulator
from scipy.linalg import expm


class Outcome(NamedTuple):
    cx: int
    infidelity: float
    success: float
    seconds: float
    state: np.ndarray


def tfd(hamiltonian: SparsePauliOp, beta: float) -> np.ndarray:
    """The thermofield double's amplitudes, from a matrix exponential."""
    root = expm(-beta * hamiltonian.to_matrix() / 2).flatten("F")
    return root / np.linalg.norm(root)


def run(circuit: QuantumCircuit, hamiltonian: SparsePauliOp, beta: float) -> Outcome:
    """`seconds` is Aer's run alone, without the lowering."""
    lowered = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)
    cx = lowered.count_ops()["cx"]
    lowered.save_statevector()
    began = time.perf_counter()
    result = AerSimulator().run(lowered).result()
    seconds = time.perf_counter() - began
    kept = np.asarray(result.get_statevector())[: 4**hamiltonian.num_qubits]
    success = float(np.linalg.norm(kept) ** 2)
    fidelity = abs(np.vdot(tfd(hamiltonian, beta), kept)) ** 2 / success
    return Outcome(cx, float(1 - fidelity), success, seconds, kept / success**0.5)
