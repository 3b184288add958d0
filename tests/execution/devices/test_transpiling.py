import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import ClassicalRegister, QuantumCircuit, transpile
from qiskit.primitives import BackendSamplerV2
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator

import qgibbs_circuits as qg
from qgibbs_circuits.execution.devices import transpiling
from qgibbs_circuits.execution.devices.routing import route_by_search
from qgibbs_circuits.execution.shots import ShotRunner
from tests.execution.devices.backends import (
    heralded_matrix,
    instructions,
    line,
    on_final_places,
    set_error,
    small_program,
    used_qubits,
)
from tests.references import lowered, tfd

GRAPHS = [[(0, 1), (1, 2), (2, 3), (3, 4)], [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)]]
PAIRS = st.permutations(range(5)).map(lambda qubits: qubits[:2])
GATES = st.tuples(st.sampled_from(["cx", "cz", "cy", "h", "t", "sx"]), PAIRS)


def assert_accepted(circuit, backend):
    assert circuit.num_qubits == backend.num_qubits
    assert all(backend.target.instruction_supported(*step) for step in instructions(circuit))


def assert_same_state(transpiled, program):
    ours, plain = Statevector(on_final_places(transpiled)), Statevector(lowered(program.circuit))
    np.testing.assert_allclose(ours.data, plain.data, atol=1e-7)


@settings(max_examples=20)
@given(st.lists(GATES, max_size=20), st.sampled_from(GRAPHS), st.sampled_from([1, 8]))
def test_a_route_is_the_same_unitary_on_couplers(gates, couplers, width):
    circuit, costs = QuantumCircuit(5), np.zeros((5, 5))
    for name, qubits in 4 * gates:
        getattr(circuit, name)(*qubits[: 1 + name.startswith("c")])
    for pair in couplers:
        costs[pair] = costs[pair[::-1]] = 1 + sum(pair) / 10
    routed = route_by_search(lowered(circuit), costs, width=width, seed=0)
    assert all(costs[qubits] for _, qubits in instructions(routed.circuit) if len(qubits) == 2)
    first, last = (
        np.eye(32)[:, [sum(1 << p for k, p in enumerate(places) if x >> k & 1) for x in range(32)]]
        for places in (routed.start, routed.end)
    )
    found = last.T @ Operator(routed.circuit).data @ first
    np.testing.assert_allclose(found, Operator(circuit).data, atol=1e-9)


def test_a_control_meets_its_partners_in_the_cheapest_order():
    circuit = QuantumCircuit(4)
    for target in (1, 2, 3, 2, 1, 3):
        circuit.cx(0, target)
        circuit.t(target)
    costs = np.eye(4, k=1) + np.eye(4, k=-1)
    routed = route_by_search(lowered(circuit), costs, width=50, seed=0).circuit
    merged = transpile(routed, basis_gates=["cx", "u"], routing_method="none")
    assert merged.count_ops()["cx"] <= 7  # two for each partner, and one more to pass the second


def test_a_complex_hamiltonian_keeps_its_state_with_less_error_than_by_default():
    hamiltonian = SparsePauliOp(["XY", "ZI", "IX"], [0.8, 0.5, -0.4])
    program = qg.compile_tfd(hamiltonian, 1.0, infidelity=0.1, warm_start="bell")
    couplers = CouplingMap.from_heavy_hex(3, bidirectional=False)
    backend = GenericBackendV2(19, ["rz", "sx", "x", "ecr"], coupling_map=couplers, seed=2)
    circuit = program.transpile(backend)
    assert_accepted(circuit, backend)
    assert_same_state(circuit, program)
    kept = Statevector(on_final_places(circuit)).data[:16]
    assert abs(np.vdot(tfd(hamiltonian, 1.0), kept)) ** 2 >= 0.9 * np.vdot(kept, kept).real
    default = transpile(program.circuit, backend, seed_transpiler=0)
    assert circuit.count_ops()["ecr"] < default.count_ops()["ecr"]
    ours, theirs = (
        sum(backend.target[name][qubits].error for name, qubits in instructions(each))
        for each in (circuit, default)
    )
    assert ours < 0.8 * theirs


@pytest.mark.parametrize("start", ["anneal", "dissipative"])
def test_starts_that_measure_or_reset_keep_their_state(start):
    program, backend = small_program(start), line(7)
    circuit = program.transpile(backend)
    assert_accepted(circuit, backend)
    assert circuit.cregs == program.circuit.cregs
    assert {"measure", "reset"} & set(circuit.count_ops())
    found = heralded_matrix(on_final_places(circuit), 2)
    np.testing.assert_allclose(found, heralded_matrix(program.circuit, 2), atol=1e-7)


@pytest.mark.parametrize("backend", [AerSimulator(), BasicSimulator(), GenericBackendV2(8, seed=1)])
def test_backends_that_need_no_routing(backend):
    assert_same_state(small_program().transpile(backend), small_program())


def test_a_circuit_too_long_to_search(monkeypatch):
    monkeypatch.setattr(transpiling, "_SEARCHED_CX", 10)
    monkeypatch.delattr(transpiling, "route_by_search")
    circuit = small_program().transpile(backend := line(8, "ecr"))
    assert_accepted(circuit, backend)
    assert_same_state(circuit, small_program())


def test_couplers_with_different_gates():
    backend = pytest.importorskip("qiskit_ibm_runtime.fake_provider").FakeCairoV2()
    circuit = small_program().transpile(backend)
    assert_accepted(circuit, backend)
    assert_same_state(circuit, small_program())


def test_it_is_reproducible_and_measures_only_on_request():
    program, backend = small_program(), line(7, cz=0.01)
    program.transpile(backend).clear()  # the caller's own copy
    plain = program.transpile(backend)
    measured = small_program.__wrapped__().transpile(backend, measure=True)  # compiled afresh
    assert not plain.clbits
    places = plain.layout.final_index_layout()
    assert measured.data[: -len(places)] == list(plain.data)
    read = {step.clbits[0]: step.qubits[0] for step in measured.data[-len(places) :]}
    registers = {register.name: register for register in measured.cregs}
    bits = [*registers["outcome"], *registers["ancillas"]]
    assert [measured.find_bit(read[bit]).index for bit in bits] == places


@pytest.mark.parametrize("error", [1.0, None])
@pytest.mark.parametrize(("name", "qubits"), [("cz", (2, 3)), ("sx", (2,)), ("measure", (2,))])
def test_dead_parts_are_avoided(name, qubits, error):
    backend = line(9, cz=1e-4, sx=1e-4, measure=1e-4)
    set_error(backend, "cz", (7, 8), 0.5)  # poor, yet the only way
    set_error(backend, name, qubits, error)
    assert used_qubits(small_program().transpile(backend)) == set(range(3, 9))
    set_error(backend, "cz", (7, 8), error)
    with pytest.raises(qg.InputError, match="needs 6 connected qubits that work, and there are 5"):
        small_program().transpile(backend)


def test_poor_couplers_are_avoided():
    backend = line(10, cz=1e-3)
    for pair in [(1, 2), (7, 8)]:
        set_error(backend, "cz", pair, 0.02)
    assert used_qubits(small_program().transpile(backend)) == set(range(2, 8))


def test_a_backend_without_reset_or_control_flow():
    backend = pytest.importorskip("qiskit_ibm_runtime.fake_provider").FakeMiami()
    program = small_program("dissipative")
    for attempt in (program.transpile, program.run, lambda b: program.simulate(backend=b)):
        with pytest.raises(qg.InputError, match="fake_miami, which has no 'reset'"):
            attempt(backend)
    circuit = QuantumCircuit(2, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.cx(0, 1)
    with pytest.raises(qg.InputError, match="no 'if_else'"):
        transpiling.transpile_circuit(circuit, backend)


def test_a_users_sampler_gets_the_same_routing_with_its_measurements_last():
    program, backend = small_program(), line(7, cz=0.01)
    circuit, plain = program.circuit, program.transpile(backend)
    circuit.add_register(ClassicalRegister(circuit.num_qubits))
    circuit.measure(circuit.qubits, circuit.clbits)
    runner = ShotRunner(BackendSamplerV2(backend=backend), 0)
    compiled = runner.compile(circuit)
    places = compiled.layout.final_index_layout()
    assert instructions(compiled) == instructions(plain) + [
        ("measure", (place,)) for place in places
    ]


def test_a_hopeless_circuit_is_transpiled_with_a_warning():
    program = qg.compile_tfd(qg.models.tfim(1), 1.0, infidelity=0.05, warm_start="bell")
    backend = GenericBackendV2(8, seed=1)
    assert program.transpile(backend).metadata["estimated_error"] < 0.5
    for properties in backend.target["cx"].values():
        properties.error = 0.4
    with pytest.warns(qg.TooDeepWarning, match="estimated error is 1.0000"):
        program.transpile(backend)
