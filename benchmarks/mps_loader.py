"""The plain route on a chain: truncate the TFD as an MPS, and let Qiskit synthesise each tensor."""

import functools
import math

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import Isometry, UnitaryGate
from qiskit.quantum_info import SparsePauliOp, random_unitary

from qgibbs_circuits.fitting.states import compressed, infidelity
from qgibbs_circuits.fitting.target import find_target

SYNTHESISED_QUBITS = 5  # a wider isometry from m to n qubits is counted as 2^(m + n) CX


class MpsLoader:
    """A staircase of isometries, whose bonds are the least powers of 2 that meet the request."""

    def __init__(self, hamiltonian: SparsePauliOp, beta: float, request: float) -> None:
        self._target = target = find_target(hamiltonian, beta, request)
        self.bond = 1
        while (
            infidelity(state := compressed(target.tensors, 0, self.bond), target.tensors) > request
        ):
            self.bond *= 2
        self._tensors = state

    @property
    def cx_count(self) -> int:
        shapes = [(qubits_for(len(t)), 2 + qubits_for(t.shape[2])) for t in self._tensors]
        return sum(isometry_cx(*shape) for shape in shapes)

    def circuit(self) -> QuantumCircuit:
        """For a few sites. Each site's bond waits on the sites after it."""
        order, basis = self._target.order.qubits, self._target.basis
        line = [qubit for site in order for qubit in (len(order) + site, site)]
        circuit = QuantumCircuit(len(line))
        for k, tensor in enumerate(self._tensors):
            inputs, width = qubits_for(len(tensor)), 2 + qubits_for(tensor.shape[2])
            padded = np.zeros((len(tensor), 4, 2**width // 4), complex)
            padded[..., : tensor.shape[2]] = tensor if basis is None else basis @ tensor
            columns = np.zeros((2**width, 2**width), complex)
            used = np.arange(len(tensor)) << width - inputs
            columns[:, used] = padded.reshape(len(tensor), -1).T
            rest = np.setdiff1d(np.arange(2**width), used)
            columns[:, rest] = np.linalg.svd(columns)[0][:, len(tensor) :]
            circuit.append(UnitaryGate(columns), line[2 * k : 2 * k + width][::-1])
        return circuit


def qubits_for(bond: int) -> int:
    return math.ceil(math.log2(bond))


@functools.cache
def isometry_cx(inputs: int, width: int) -> int:
    """The cheaper of Qiskit's two syntheses, for a generic matrix."""
    if width > SYNTHESISED_QUBITS:
        return 2 ** (inputs + width)
    matrix, counts = random_unitary(2**width, seed=0).data, []
    for gate in (UnitaryGate(matrix), Isometry(matrix[:, : 2**inputs], 0, 0)):
        circuit = QuantumCircuit(width)
        circuit.append(gate, circuit.qubits)
        lowered = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)
        counts.append(lowered.count_ops().get("cx", 0))
    return min(counts)
