import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate, PauliEvolutionGate, RYGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, SparsePauliOp
from scipy.linalg import block_diag

from qgibbs_circuits.gates.block import Block, conjugate
from qgibbs_circuits.gates.composition import repeat
from tests.references import lowered, unitary


def random_block(seed):
    circuit = random_circuit(3, 4, max_operands=3, seed=seed)
    circuit.global_phase = 0.3
    return Block.from_circuit("random", circuit), Operator(circuit).data


@pytest.mark.parametrize("seed", range(6))
def test_inverse_control_and_count(seed):
    (outer, u), (inner, v) = random_block(seed), random_block(seed + 100)
    nested = Block("nested", 3, conjugate([(outer, range(3))], [(inner, range(3))]))
    for block, matrix in [(outer, u), (nested, u.conj().T @ v @ u)]:
        controlled = block.with_control()
        np.testing.assert_allclose(unitary(block), matrix, atol=1e-10)
        np.testing.assert_allclose(unitary(block.inverse()), matrix.conj().T, atol=1e-10)
        np.testing.assert_allclose(unitary(controlled), block_diag(np.eye(8), matrix), atol=1e-10)
        for gate in (block, block.inverse(), controlled, controlled.inverse()):
            assert gate.cx_count == lowered(gate.definition).count_ops().get("cx", 0)


def test_the_inverse_undoes_a_first_order_evolution():
    circuit = QuantumCircuit(2)
    circuit.append(PauliEvolutionGate(SparsePauliOp(["XX", "ZI"]), 0.7), [0, 1])
    block = Block.from_circuit("evolution", circuit)
    np.testing.assert_allclose(unitary(block.inverse()) @ unitary(block), np.eye(4), atol=1e-12)


def test_repeats_are_counted_and_copied_without_unrolling():
    step = Block("step", 2, [(RYGate(0.1), [0]), (CXGate(), [0, 1])])
    expected = np.linalg.matrix_power(unitary(step), 13)
    np.testing.assert_allclose(unitary(Block("run", 2, repeat(step, 13))), expected, atol=1e-12)
    assert Block("run", 2, repeat(step, 10**12)).definition.copy().size() < 50
    assert Block("run", 2, repeat(step, 10**12)).inverse().cx_count == 10**12
