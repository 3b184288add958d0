"""OpenQASM keeps the global phase, which shows once the circuit is controlled."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Gate
from qiskit.circuit.library import HGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

import qgibbs_circuits as qg
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.composition import repeat
from qgibbs_circuits.storage.files import _as_qasm
from tests.references import heralded, lowered

GATES = {
    name: gate.base_class(*[0.3, 0.5, 0.7, 1.1][: len(gate.params)])
    for name, gate in get_standard_gate_name_mapping().items()
    if isinstance(gate, Gate) and gate.num_qubits
}


@pytest.mark.parametrize("name", GATES)
def test_every_standard_gate_alone_and_within_blocks(name):
    gate = GATES[name]
    block = Block("block", gate.num_qubits, [(gate, range(gate.num_qubits))], phase=0.2)
    circuit = QuantumCircuit(gate.num_qubits, global_phase=0.1)
    for operation in (gate, Block("twice", gate.num_qubits, repeat(block, 2))):
        circuit.append(operation, circuit.qubits)
    loaded = qasm3.loads(_as_qasm(circuit, {}).decode())
    for read in (loaded, lowered(loaded)):  # by each gate's definition, and by its name
        np.testing.assert_allclose(Operator(read).data, Operator(circuit).data, atol=1e-10)


@pytest.mark.parametrize(("phase", "lines"), [(0, 0), (2 * np.pi, 0), (1e-6, 1)])
def test_a_phase_of_zero_is_not_written(phase, lines):
    circuit = QuantumCircuit(1, global_phase=phase + 0.1)
    circuit.append(Block("block", 1, [(HGate(), [0])], phase=-0.1), [0])
    assert _as_qasm(circuit, {}).count(b"gphase") == lines


def test_a_program_reloads_with_its_sign(tmp_path):
    program = qg.compile_tfd(qg.models.tfim(2), 1.0, infidelity=0.1, construction="lean")
    program.save(tmp_path / "c.qasm")
    loaded = qasm3.load(tmp_path / "c.qasm")
    np.testing.assert_allclose(heralded(loaded, 2), heralded(program.circuit, 2), atol=1e-9)
