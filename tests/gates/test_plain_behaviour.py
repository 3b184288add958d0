"""A block acts as a plain `Gate` with the same definition, whatever Qiskit does to it."""

import copy
import io
import pickle

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, qpy
from qiskit.circuit import Gate
from qiskit.circuit.library import CXGate, RYGate, RZGate, SGate
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag

import qgibbs_circuits as qg
from qgibbs_circuits.gates.block import Block, Multiplexed
from qgibbs_circuits.gates.composition import repeat
from tests.references import lowered


def nested():
    steps = [(RYGate(0.4), [0]), (CXGate(), [0, 1]), (SGate(), [1])]
    inner = Block("inner", 2, steps, phase=0.3)
    steps = [(inner, [1, 0]), (RZGate(0.9), [0]), (inner, [0, 1])]
    return Block("outer", 2, steps, phase=-1.1, label="U")


def multiplexed():
    steps = [(RYGate(0.4), [0]), (CXGate(), [1, 0]), (RYGate(1.3), [0]), (CXGate(), [1, 0])]
    return Multiplexed("multiplexed", 2, steps)


BLOCKS = [
    nested,
    multiplexed,
    lambda: qg.prepare([1, 2, 3]),
    lambda: qg.select(qg.models.tfim(1), qg.TimeGrid(step=0.3, repeats=(2,))),
]


def plain(block):
    gate = Gate(block.name, block.num_qubits, [], label=block.label)
    gate.definition = QuantumCircuit(block.num_qubits, global_phase=block.phase)
    for step, qubits in block.steps:
        gate.definition.append(plain(step) if isinstance(step, Block) else step, qubits)
    return gate


def alone(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def redefine(gate):
    gate.definition = alone(CXGate())
    return gate


def extend(gate):
    gate.definition.cx(0, 1)
    return gate


def shift_phase(gate):
    gate.definition.global_phase += 0.5
    return gate


def rename(gate):
    gate.name, gate.label = "renamed", "R"
    return gate


def aside(make, edit):
    """Edit what `make` gives, which must leave the gate itself alone."""

    def act(gate):
        edit(make(gate))
        return gate

    return act


def in_circuit(method):
    return lambda gate: method(alone(gate)).data[0].operation


def through_qpy(circuit):
    buffer = io.BytesIO()
    qpy.dump(circuit, buffer)
    return qpy.load(io.BytesIO(buffer.getvalue()))[0]


COPIES = {
    "copy": lambda gate: gate.copy(),
    "copy(name)": lambda gate: gate.copy("other"),
    "deepcopy": copy.deepcopy,
    "pickle": lambda gate: pickle.loads(pickle.dumps(gate)),
    "to_mutable": lambda gate: gate.to_mutable(),
    "inverse": lambda gate: gate.inverse(),
    "reverse_ops": lambda gate: gate.reverse_ops(),
    "control(0)": lambda gate: gate.control(0, annotated=False),
    "circuit.copy": in_circuit(QuantumCircuit.copy),
    "circuit.inverse": in_circuit(QuantumCircuit.inverse),
    "circuit.reverse_ops": in_circuit(QuantumCircuit.reverse_ops),
}
EDITS = {edit.__name__: edit for edit in (redefine, extend, shift_phase, rename)}
ACTIONS = COPIES | EDITS
ACTIONS |= {f"{e} a {c}": aside(COPIES[c], EDITS[e]) for c in COPIES for e in EDITS}

OF_GATES = {
    "control": lambda gate: gate.control(1, ctrl_state=0, annotated=False),
    "annotated control": lambda gate: gate.control(2, annotated=True),
    "annotated inverse": lambda gate: gate.inverse(annotated=True),
    "power": lambda gate: gate.power(2),
    "annotated power": lambda gate: gate.power(-2, annotated=True),
    "repeat": lambda gate: gate.repeat(3),
}
OF_CIRCUITS = {
    "assign_parameters": lambda circuit: circuit.assign_parameters({}),
    "compose": lambda circuit: circuit.compose(circuit.inverse(), [1, 0]),
    "control": lambda circuit: circuit.control(annotated=False),
    "decompose": lambda circuit: circuit.decompose(reps=2),
    "power": lambda circuit: circuit.power(2),
    "repeat": lambda circuit: circuit.repeat(2).reverse_ops(),
    "reverse_bits": QuantumCircuit.reverse_bits,
    "tensor": lambda circuit: circuit.tensor(circuit.reverse_ops()),
    "to_gate": lambda circuit: circuit.to_gate().reverse_ops().inverse(),
    "to_instruction": lambda circuit: circuit.to_instruction().inverse(),
    "qpy": through_qpy,
    "transpile": lowered,
}
ENDINGS = [*OF_GATES.values(), *(lambda g, f=f: f(alone(g)) for f in OF_CIRCUITS.values())]


def assert_same(found, expected):
    np.testing.assert_allclose(Operator(found).data, Operator(expected).data, atol=1e-9)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    make=st.sampled_from(BLOCKS),
    names=st.lists(st.sampled_from([*COPIES, *EDITS]) | st.sampled_from([*ACTIONS]), max_size=4),
    used=st.booleans(),
    ending=st.sampled_from(ENDINGS),
)
@example(BLOCKS[2], ["circuit.reverse_ops"], True, ENDINGS[0])
@example(multiplexed, ["extend"], True, ENDINGS[0])
@example(nested, ["extend a inverse", "shift_phase a copy", "redefine"], True, ENDINGS[0])
def test_any_sequence_of_methods_gives_what_a_plain_gate_gives(make, names, used, ending):
    block = make()
    gate = plain(block)
    for name in names:
        if used:  # fills all that a block remembers
            _ = block.definition, block.inverse(), block.cx_count, block.with_control()
        block, gate = ACTIONS[name](block), ACTIONS[name](gate)
    matrix = Operator(gate).data
    assert (block.name, block.inverse().name) == (gate.name, gate.inverse().name)
    assert_same(block, matrix)
    assert_same(block.inverse(), matrix.conj().T)
    assert_same(block.with_control(), block_diag(np.eye(4), matrix))
    assert_same(ending(block), ending(gate))
    assert block.cx_count == alone(gate).decompose(reps=8).count_ops().get("cx", 0)


@pytest.mark.parametrize("edit", EDITS.values())
def test_an_encoding_has_the_matrix_of_an_edited_block(edit):
    block = nested()
    expected = Operator(edit(plain(block)).reverse_ops()).data
    _ = block.total_phase, block.definition
    circuit = alone(edit(block)).reverse_ops()
    encoding = qg.BlockEncoding(circuit, input_projector=[], output_projector=[])
    np.testing.assert_allclose(encoding.matrix(), expected, atol=1e-9)


def test_reading_the_definition_or_reversing_unrolls_nothing():
    run = Block("run", 2, repeat(nested(), 10**12), phase=-7.0)
    inverse = run.inverse()
    assert run.definition.size() < 50
    assert run.inverse() is inverse
    assert run.reverse_ops().cx_count == 2 * 10**12
