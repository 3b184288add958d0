"""A user's transpiled circuit stands for the circuit that it was made from."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap

import qgibbs_circuits as qg
from qgibbs_circuits.warm_starts.custom import custom_start
from tests.references import tfd

BASIS = {"basis_gates": ["cx", "u"], "seed_transpiler": 1, "qubits_initially_zero": False}


def scrambler(seed):
    rng = np.random.default_rng(seed)
    circuit = QuantumCircuit(QuantumRegister(3, "z"), QuantumRegister(1, "a"), global_phase=0.4)
    for _ in range(4):
        one, two, three = rng.permutation(4).tolist()[:3]
        circuit.u(*rng.uniform(0, 3, 3), one)
        circuit.cx(one, two)
        circuit.swap(two, three)
    return circuit


def test_a_swap_that_only_the_layout_holds():
    circuit = QuantumCircuit(2)
    circuit.ry(0.7, 0)
    circuit.swap(0, 1)
    transpiled = transpile(circuit, **BASIS)
    assert "cx" not in transpiled.count_ops()
    encoding = qg.BlockEncoding(transpiled, input_projector=[1], output_projector=[1])
    expected = [[np.cos(0.35), -np.sin(0.35)], [0, 0]]
    np.testing.assert_allclose(encoding.matrix(), expected, atol=1e-12)
    assert encoding.two_qubit_gates == 3


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(0, 99), st.sampled_from([None, 4, 7]), st.integers(0, 2), st.booleans())
def test_any_layout(seed, width, level, scattered):
    circuit, device = scrambler(seed), {}
    if width:
        places = np.random.default_rng(seed).permutation(width)[:4].tolist() if scattered else None
        device = {"coupling_map": CouplingMap.from_line(width), "initial_layout": places}
    transpiled = transpile(circuit, optimization_level=level, **device, **BASIS)

    encoding = qg.BlockEncoding(transpiled, input_projector=circuit.qregs[1], output_projector=[0])
    np.testing.assert_allclose(encoding.matrix(), Operator(circuit).data[::2, :8], atol=1e-7)
    assert list(encoding.registers.items()) == [("z", (0, 1, 2)), ("a", (3,))]
    if not encoding.work:
        start = custom_start(transpiled, 2)
        np.testing.assert_allclose(Statevector(start.definition), Statevector(circuit), atol=1e-7)
        assert start.cx_count == transpiled.count_ops().get("cx", 0)


def test_qsvt_takes_a_circuit_that_is_routed_through_other_qubits():
    circuit = QuantumCircuit(2)
    circuit.x(1)
    circuit.cry(1.0, 0, 1)
    routed = transpile(
        circuit, coupling_map=CouplingMap.from_line(9), initial_layout=[5, 2], **BASIS
    )
    encoding = qg.BlockEncoding(routed, input_projector=[1], output_projector=[1])
    assert (encoding.work, encoding.shape) == ((2, 3), (2, 2))
    projector = qg.singular_value_threshold(encoding, edge=0.4, degree=16).matrix()
    np.testing.assert_allclose(np.abs(projector), [[1, 0], [0, 0]], atol=0.01)
    with pytest.raises(qg.InputError, match="routed through other qubits"):
        custom_start(routed, 1)


def test_a_transpiled_start_has_its_originals_overlap():
    hamiltonian, circuit = qg.models.tfim(1), QuantumCircuit(2)
    circuit.ry(0.7, 0)
    circuit.cx(0, 1)
    circuit.ry(0.5, 1)
    circuit.rz(0.9, 1)
    circuit.swap(0, 1)
    start = transpile(circuit, **BASIS)
    program = qg.compile_tfd(hamiltonian, 1.0, sampler="davies", warm_start=start)
    assert Statevector(program.warm_start).equiv(Statevector(circuit))
    overlap = abs(np.vdot(tfd(hamiltonian, 1.0), Statevector(circuit).data)) ** 2
    assert program.plan.overlap == pytest.approx(overlap)


def test_a_circuit_named_after_a_standard_gate_is_not_taken_for_it():
    circuit = QuantumCircuit(2, name="swap")
    circuit.cry(1.0, 0, 1)
    outer = QuantumCircuit(2)
    outer.append(qg.BlockEncoding(circuit, input_projector=[], output_projector=[]).gate, [0, 1])
    assert Operator(transpile(outer, optimization_level=0, **BASIS)) == Operator(circuit)
