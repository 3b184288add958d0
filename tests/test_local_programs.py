"""The local construction with every start, and in everything that takes a program."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3, qpy
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator
from scipy.linalg import expm

import qgibbs_circuits as qg
from tests.references import heralded, lowered, outcome, random_hamiltonian, tfd

ONE = random_hamiltonian(1, 3)
TWO = SparsePauliOp(["ZZ", "IX", "YI"], [-1.0, 0.8, 0.6])


def local(hamiltonian, beta, **options):
    program = qg.compile_tfd(hamiltonian, beta, construction="local", **options)
    assert {plan.construction for plan in (program.plan, *program.plan.stages)} == {"local"}
    return program


@pytest.fixture(scope="module")
def program():
    return local(TWO, 1.0, warm_start="bell", infidelity=1e-2)


@pytest.fixture(scope="module")
def spin():
    return local(ONE, 1.0, warm_start="bell", infidelity=1e-4)


def loaded_tfd(hamiltonian, beta):
    circuit = QuantumCircuit(2 * hamiltonian.num_qubits)
    circuit.prepare_state(tfd(hamiltonian, beta))
    return circuit


@pytest.mark.parametrize(
    "options",
    [
        pytest.param({"warm_start": "bell"}, id="bell"),
        pytest.param({"warm_start": "clusters"}, id="clusters"),
        pytest.param({"warm_start": "rotations"}, id="rotations"),
        pytest.param({"warm_start": loaded_tfd(TWO, 0.4)}, id="circuit"),
        pytest.param({"warm_start": "bell", "amplify": True}, id="amplified"),
    ],
)
def test_unitary_starts_on_plain_aer_and_in_the_emulator(options):
    program = local(TWO, 1.0, **options)
    infidelity, success = outcome(program, TWO, 1.0)
    assert infidelity <= 1e-3
    assert success == pytest.approx(program.plan.success_probability)
    if "amplify" in options:
        assert program.plan.overlap < 0.8 < 0.95 <= success
    assert program.resources().two_qubit_gates == lowered(program.circuit).count_ops()["cx"]
    emulated = program.simulate("emulate")
    np.testing.assert_allclose(
        emulated.state.data * emulated.success_probability**0.5,
        heralded(program.circuit, 2),
        atol=1e-8,
    )


@pytest.mark.parametrize(
    ("hamiltonian", "beta", "start", "instruction"),
    [(TWO, 2.5, "anneal", "measure"), (ONE, 2.0, qg.Dissipative(time=0.3), "reset")],
)
def test_starts_that_measure_or_reset(hamiltonian, beta, start, instruction):
    program = local(hamiltonian, beta, warm_start=start, infidelity=1e-2)
    assert instruction in program.circuit.count_ops()
    target = tfd(hamiltonian, beta)
    for result in (program.simulate(), program.simulate("emulate")):
        found = (result.density_matrix or result.state).to_operator().data
        infidelity = 1 - np.vdot(target, found @ target).real
        assert infidelity == pytest.approx(program.plan.budget.total, abs=1e-8)
        assert infidelity <= 1e-2
        assert result.success_probability == pytest.approx(program.plan.success_probability)


@pytest.mark.parametrize("method", ["amplitude", "sampling", "exact", "emulate"])
def test_an_estimate_holds_the_thermal_value(spin, method):
    gibbs, observable = expm(-ONE.to_matrix()), SparsePauliOp("Y")
    exact = (np.trace(gibbs @ observable.to_matrix()) / gibbs.trace()).real
    low, high = spin.estimate(observable, 0.05, method=method, seed=1).interval
    assert low <= exact <= high < low + 0.15


def test_plain_qiskit_reads_the_exported_circuit(tmp_path, program):
    program.save(tmp_path / "c.qpy")
    program.save(tmp_path / "c.qasm")
    with open(tmp_path / "c.qpy", "rb") as file:
        circuits = [*qpy.load(file), qasm3.load(tmp_path / "c.qasm")]
    for circuit in circuits:
        np.testing.assert_allclose(heralded(circuit, 2), heralded(program.circuit, 2), atol=1e-9)


def test_the_transpiled_circuit_gives_the_state_on_a_line(spin):
    width = spin.resources().qubits
    line = CouplingMap.from_line(width)
    circuit = spin.transpile(GenericBackendV2(width, coupling_map=line, seed=1))
    pairs = [step.qubits for step in circuit.data if len(step.qubits) == 2]
    assert {abs(circuit.find_bit(a).index - circuit.find_bit(b).index) for a, b in pairs} == {1}
    system, copy = (1 << qubit for qubit in circuit.layout.final_index_layout()[:2])
    circuit.save_statevector()
    state = np.asarray(AerSimulator().run(circuit).result().get_statevector())
    kept = state[[0, system, copy, system | copy]]
    assert abs(np.vdot(tfd(ONE, 1.0), kept)) ** 2 == pytest.approx(
        spin.plan.success_probability, rel=1e-4
    )


def test_drawing_opens_the_queries(program):
    levels = [str(program.draw(level, fold=-1)) for level in range(4)]
    assert ["QSVT" in text for text in levels] == [True, False, False, False]
    assert levels[1].count("U_𝔹") == program.plan.degree
