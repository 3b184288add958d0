import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import RZGate, UGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

import qgibbs_circuits as qg
from qgibbs_circuits.gates import clifford_t
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.non_cliffords import EIGHTH_TURN, non_clifford_angles
from tests.references import innermost_gates

ERROR = 1e-3
STANDARD = {
    name: gate
    for name, gate in get_standard_gate_name_mapping().items()
    if isinstance(gate, Gate) and 0 < gate.num_qubits <= 4
}
ANGLES = st.floats(-13, 13) | st.integers(-16, 16).map(lambda k: k * math.pi / 4)


def lowered(*gates):
    circuit = QuantumCircuit(gates[0].num_qubits)
    for gate in gates:
        circuit.append(gate, circuit.qubits)
    return clifford_t.to_clifford_t(circuit, lambda _: ERROR)


def assert_lowered(gate):
    """Its matrix is right, global phase included, and exact unless it has a rotation."""
    circuit, angles = lowered(gate), non_clifford_angles(gate)
    found, rotations = innermost_gates(circuit), sum(angle != EIGHTH_TURN for angle in angles)
    assert set(found) <= {"h", "s", "sdg", "x", "y", "z", "cx", "cy", "cz", "t", "tdg"}
    distance = np.linalg.norm(Operator(circuit).data - Operator(gate).data, ord=2)
    assert distance <= rotations * ERROR + 1e-11
    assert rotations or found["t"] + found["tdg"] == len(angles)


@pytest.mark.parametrize("name", STANDARD)
def test_every_standard_gate(name):
    gate = STANDARD[name]
    assert_lowered(gate.base_class(*[0.3, -1.1, 2.9, 0.5][: len(gate.params)]))


@given(ANGLES, ANGLES, ANGLES)
def test_any_angles(theta, phi, lam):
    assert_lowered(UGate(theta, phi, lam))


def test_opposite_rotations_cancel_exactly():
    block = Block("turns", 1, [(UGate(0.3, 2.0, -4.0), [0])])
    np.testing.assert_allclose(
        Operator(lowered(block, block.inverse())).data, np.eye(2), atol=1e-12
    )


def test_a_word_that_misses_its_error_is_refused(monkeypatch):
    monkeypatch.setattr(clifford_t, "gridsynth_rz", lambda *_: QuantumCircuit(1))
    with pytest.raises(qg.PlanningError, match="missed the angle"):
        lowered(RZGate(0.123456))
