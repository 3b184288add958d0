"""Fitted circuits, alone and as a start, through the public interface."""

import json
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import qasm3
from qiskit.quantum_info import SparsePauliOp, Statevector

import qgibbs_circuits as qg
from qgibbs_circuits.cli import main
from qgibbs_circuits.fitting import search
from tests.references import heralded, lowered, outcome, random_hamiltonian, tfd

CHAIN = SparsePauliOp(["IZZ", "ZIY", "IIX", "IXI", "XII"], [-1.0, 0.7, 0.8, -0.6, 0.9])
STORED = Path(__file__).parent / "storage" / "format_2"
LABEL = "fitted to the classically computed state"


def shallow(hamiltonian, beta=1.0, infidelity=1e-2, **options):
    return qg.compile_tfd(
        hamiltonian, beta, infidelity=infidelity, construction="shallow", **options
    )


@pytest.fixture(scope="module")
def program():
    return shallow(CHAIN)


@given(st.integers(1, 3), st.integers(0, 99), st.sampled_from([0.0, 0.5, 3.0]))
@settings(max_examples=6)
def test_plain_aer_finds_the_fidelity_and_the_count_of_the_plan(qubits, seed, beta):
    hamiltonian = random_hamiltonian(qubits, seed)
    program = shallow(hamiltonian, beta)
    infidelity, success = outcome(program, hamiltonian, beta)
    assert infidelity <= 1e-2
    assert (infidelity, success) == pytest.approx((program.plan.budget.total, 1), abs=1e-9)
    counts = program.resources()
    assert lowered(program.circuit).count_ops()["cx"] == counts.two_qubit_gates
    assert (counts.qubits, counts.queries, program.circuit.num_clbits) == (2 * qubits, 0, 0)


def test_infinite_temperature_takes_only_bell_pairs():
    assert shallow(qg.models.tfim(4), 0.0, 1e-9).resources().two_qubit_gates == 4


def test_the_gates_lie_on_a_line(program):
    circuit = lowered(program.circuit)
    pairs = {frozenset(step.qubits) for step in circuit.data if step.name == "cx"}
    assert len(pairs) == 5
    assert max(Counter(qubit for pair in pairs for qubit in pair).values()) == 2


def test_a_long_complex_chain_is_as_close_as_its_estimate_says():
    sites, rng = 9, np.random.default_rng(3)
    line = rng.permutation(sites).tolist()
    terms = [("X", [site], rng.uniform(0.5, 1.5)) for site in line]
    terms += [(p, line[k : k + 2], c) for k in range(8) for p, c in (("ZZ", 1), ("YZ", 0.3))]
    hamiltonian = SparsePauliOp.from_sparse_list(terms, sites)
    program = shallow(hamiltonian, 0.5)
    figure, exact = program.plan.figures["overlap"], tfd(hamiltonian, 0.5)
    state = Statevector(heralded(program.circuit, sites))
    fidelity = abs(np.vdot(exact, state.data)) ** 2
    assert figure.source == program.plan.source == "estimated"
    assert 0.99 <= figure.low <= fidelity <= figure.high
    result = program.simulate("mps")
    assert abs(result.fidelity - fidelity) <= result.fidelity_error
    assert "runs the gates" in result.notes[0]
    correlator = SparsePauliOp.from_sparse_list([("YYZ", [line[1], sites + line[1], 4], 1)], 18)
    correlator += SparsePauliOp.from_sparse_list([("ZZ", [line[2], sites + line[4]], 1)], 18)
    for observable in (hamiltonian, correlator):
        expected = state.expectation_value(observable, range(observable.num_qubits)).real
        assert program.estimate(observable, method="exact").value == pytest.approx(expected, 1e-5)


@pytest.mark.parametrize("method", ["aer", "emulate", "mps"])
def test_every_simulation(program, method):
    state, result = Statevector(lowered(program.circuit)), program.simulate(method)
    fidelity = abs(np.vdot(tfd(CHAIN, 1.0), state.data)) ** 2
    expected = (fidelity, 1, state.expectation_value(CHAIN, range(3)).real)
    found = (result.fidelity, result.success_probability, result.energy)
    assert found == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("method", ["amplitude", "sampling", "exact"])
def test_every_estimate(program, method):
    expected = Statevector(lowered(program.circuit)).expectation_value(CHAIN, range(3)).real
    found = program.estimate(CHAIN, 0.3, method=method, seed=1)
    assert abs(found.value - expected) <= found.statistical_error + 1e-9


def test_in_clifford_and_t_gates_it_still_meets_the_request():
    hamiltonian = SparsePauliOp(["ZY", "IX", "XI"], [-1.0, 0.8, 0.6])
    circuit = shallow(hamiltonian, objective="t").clifford_t()
    assert abs(np.vdot(tfd(hamiltonian, 1.0), heralded(circuit, 2))) ** 2 >= 0.99


def test_every_report_says_that_it_is_fitted(program):
    counts = program.resources()
    for text in (repr(program), program._repr_html_(), str(counts), counts.to_json()):
        assert LABEL in text
    assert "fitted" in str(program.draw())
    assert (program.plan.gap_source, program.plan.polynomial(0.3)) == ("unused", 1)
    for part in (lambda: program.encoding, lambda: qg.plots.weights(program)):
        with pytest.raises(qg.InputError, match="no filter"):
            part()


@pytest.mark.parametrize("name", ["c.json", "c.qpy", "c.qasm"])
def test_a_file_holds_the_same_program(tmp_path, program, name):
    program.save(tmp_path / name)
    loaded = qg.load_program(tmp_path / name)
    assert (loaded.plan, loaded.resources()) == (program.plan, program.resources())
    assert qasm3.dumps(loaded.circuit) == qasm3.dumps(program.circuit)


@pytest.mark.parametrize("name", ["shallow.json", "fitted.json"])
def test_stored_plans_still_open(name):
    program = qg.load_program(STORED / name)
    assert outcome(program, CHAIN, 1.0)[0] == pytest.approx(program.plan.budget.total, rel=1e-3)
    assert LABEL in program.plan.notes[0]


def test_a_stored_fidelity_must_meet_the_request(tmp_path):
    record = json.loads((STORED / "shallow.json").read_text())
    record["plan"]["figures"]["overlap"]["value"] = 0.5
    (tmp_path / "plan.json").write_text(json.dumps(record))
    with pytest.raises(qg.PlanFileError, match="misses the request"):
        qg.load_program(tmp_path / "plan.json")


def test_a_stall_gives_the_best_infidelity_and_the_filter_finishes_the_job(monkeypatch):
    monkeypatch.setattr(search, "MAX_WORK", 60)
    hamiltonian = qg.models.tfim(3)
    with pytest.raises(qg.PlanningError, match=r"stalled .* construction='auto'") as error:
        shallow(hamiltonian, infidelity=1e-4)
    assert 1e-4 < float(re.search(r"infidelity of (\S+),", str(error.value))[1]) < 0.5
    options = {"infidelity": 1e-4, "warm_start": "fitted", "construction": "lean"}
    program = qg.compile_tfd(hamiltonian, 1.0, **options)
    assert 1 - program.simulate().fidelity <= 1e-4 < 1 - program.plan.overlap
    assert program.plan.notes == (f"The start is {LABEL}.",)


def test_a_wide_system_is_sent_to_the_filter():
    with pytest.raises(qg.PlanningError, match=r"6 qubits wide.*filter"):
        shallow(qg.models.tfim((6, 6)))


@pytest.mark.parametrize(
    "option",
    [
        {"gap": 1.0},
        {"overlap": 0.5},
        {"sampler": "ckg"},
        {"warm_start": "bell"},
        {"weight": "g"},
        {"couplings": [SparsePauliOp("IIX")]},
    ],
)
def test_the_arguments_of_a_filter_are_refused(option):
    with pytest.raises(qg.InputError, match=f"leave out {next(iter(option))}"):
        shallow(CHAIN, **option)


@pytest.mark.parametrize("infidelity", [1e-2, 1e-5])
def test_a_default_program_says_whether_its_start_would_do(infidelity):
    hamiltonian = qg.models.tfim(2)
    program = qg.compile_tfd(hamiltonian, 1.0, infidelity=infidelity, construction="lean")
    start = 1 - abs(np.vdot(tfd(hamiltonian, 1.0), Statevector(program.warm_start).data)) ** 2
    noted = "The start alone meets the request" in str(program.resources())
    assert noted == (start <= infidelity) == (infidelity == 1e-2)
    assert LABEL not in str(program.resources())


def test_a_sweep(tmp_path):
    (row,) = qg.sweep(
        "tfim:2", [1.0], output=tmp_path / "s.csv", construction="shallow", simulate="aer"
    )
    assert (row["status"], row["qubits"], row["degree"], row["gap"]) == ("ok", 4, 0, None)
    assert row["fidelity"] == pytest.approx(row["overlap"])
    assert LABEL in row["plan_notes"]


@pytest.mark.parametrize("command", ["run", "run --emulate", "run --mps", "resources"])
def test_each_command_says_that_it_is_fitted(capsys, command):
    assert main([*command.split(), "tfim:2", "--beta", "1", "--construction", "shallow"]) == 0
    text = capsys.readouterr().out
    assert LABEL in text
    assert not re.search("dll|polynomial", text)
