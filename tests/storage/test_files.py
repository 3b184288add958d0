import json
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import qasm3, qpy
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit.transpiler import CouplingMap

import qgibbs_circuits as qg
from qgibbs_circuits.planning.search import Search
from qgibbs_circuits.storage.plans import read_program
from qgibbs_circuits.warm_starts import rotations
from tests.references import heralded, random_hamiltonian, tfd

ONE, TWO = random_hamiltonian(1, 2), random_hamiltonian(2, 6)
STORED = Path(__file__).parent / "format_1"
STORED_2 = Path(__file__).parent / "format_2"
SPIN = SparsePauliOp(["X", "Y"], [0.6, 0.8])
CHAIN = SparsePauliOp(["ZZ", "IX", "YI"], [-1.0, 0.8, 0.6])


@pytest.fixture(scope="module")
def program():
    return qg.compile_tfd(TWO, 1.0)


@pytest.mark.parametrize(
    ("hamiltonian", "options"),
    [
        (TWO, {"construction": "lean"}),
        (CHAIN, {"construction": "local"}),
        (CHAIN, {"construction": "local", "warm_start": "bell", "amplify": True}),
        (2.5 * CHAIN, {"construction": "local", "warm_start": "anneal", "infidelity": 0.01}),
        (
            ONE,
            {"construction": "local", "couplings": [SparsePauliOp(["X", "Y"]), SparsePauliOp("Z")]},
        ),
        (100 * ONE, {}),
        (TWO, {"warm_start": "clusters", "sampler": qg.CKG("metropolis", sigma_e=1.5)}),
        (TWO, {"warm_start": random_circuit(4, 3, seed=3), "amplify": True}),
        (
            ONE,
            {"sampler": qg.DLL(lambda nu: np.exp(-(nu**2) + 0.2j * nu)), "construction": "paper"},
        ),
        (ONE, {"sampler": qg.Kossakowski(lambda nu: np.diag(np.exp(-nu / 2)))}),
        (3 * TWO, {"warm_start": "anneal"}),
        (qg.models.tfim(2, h=0), {"sampler": "davies"}),
        (ONE, {"warm_start": qg.Dissipative(time=0.2)}),
        (qg.models.tfim(9, j=0), {"gap": 1, "overlap": 0.9, "warm_start": "bell"}),
    ],
)
def test_a_plan_rebuilds_the_same_circuit_without_planning(
    tmp_path, monkeypatch, hamiltonian, options
):
    program = qg.compile_tfd(hamiltonian, 1.0, **options)
    program.save(tmp_path / "plan.json")
    monkeypatch.setattr(Search, "__init__", lambda *_: pytest.fail("planned"))
    monkeypatch.setattr(rotations, "fit_angles", lambda *_: pytest.fail("fitted"))
    loaded = qg.load_program(tmp_path / "plan.json")
    assert qasm3.dumps(loaded.circuit) == qasm3.dumps(program.circuit)
    assert (loaded.resources(), repr(loaded)) == (program.resources(), repr(program))
    loaded.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (tmp_path / "plan.json").read_text()


def test_plain_qiskit_reloads_the_same_state(tmp_path, program):
    for name in ("c.qpy", "c.qasm"):
        program.save(tmp_path / name)
        assert qg.load_program(tmp_path / name).plan == program.plan
    script = """
import sys; sys.modules["qgibbs_circuits"] = None
import numpy as np
from qiskit import qasm3, qpy, transpile
from qiskit.quantum_info import Statevector
circuits = [qpy.load(open("c.qpy", "rb"))[0], qasm3.load("c.qasm")]
assert circuits[0].metadata["qgibbs"]["registers"]["copy"] == [2, 3]
assert [r.name for r in circuits[1].qregs[:2]] == ["system", "copy"]
plain = transpile(circuits, basis_gates=["cx", "u"], optimization_level=0, num_processes=1)
np.save("states", [Statevector(circuit).data[:16] for circuit in plain])
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    expected = heralded(program.circuit, 2)
    np.testing.assert_allclose(np.load(tmp_path / "states.npy"), [expected] * 2, atol=1e-9)


def test_measurements_and_resets_are_exported(tmp_path):
    cases = [
        (qg.models.tfim(2, h=0.1) + SparsePauliOp("ZI"), "anneal", "measure"),
        (ONE, qg.Dissipative(time=0.05), "reset"),
    ]
    for hamiltonian, start, instruction in cases:
        program = qg.compile_tfd(hamiltonian, 2.0, warm_start=start, infidelity=0.05)
        program.save(tmp_path / "c.qasm")
        found = qasm3.load(tmp_path / "c.qasm").count_ops()[instruction]
        assert found == program.circuit.count_ops()[instruction]


@pytest.mark.parametrize("name", ["c.qpy", "c.qasm"])
def test_a_transpiled_file_says_where_the_registers_end(tmp_path, name):
    program, path = qg.compile_tfd(ONE, 1.0), tmp_path / name
    program.save(path, backend=GenericBackendV2(8, coupling_map=CouplingMap.from_line(8), seed=1))
    if name == "c.qpy":
        with open(path, "rb") as file:
            (circuit,) = qpy.load(file)
        roles = circuit.metadata["qgibbs"]
    else:
        circuit = qasm3.load(path)
        roles = json.loads(path.read_text().splitlines()[1].removeprefix("// qgibbs: "))
    (system,), (copy,) = roles["registers"]["system"], roles["registers"]["copy"]
    assert len({system, copy, *roles["herald_qubits"]}) == program.resources().qubits
    kept = Statevector(circuit).data[[0, 1 << system, 1 << copy, 1 << system | 1 << copy]]
    assert abs(np.vdot(tfd(ONE, 1.0), kept)) ** 2 == pytest.approx(
        program.plan.success_probability, rel=2e-3
    )


@pytest.mark.parametrize("path", sorted(STORED.iterdir()), ids=lambda path: path.name)
def test_files_of_format_1_still_give_their_state(path):
    program = qg.load_program(path)
    result = program.simulate()
    assert 1 - result.fidelity == pytest.approx(program.plan.budget.total, abs=1e-9)
    assert result.success_probability == pytest.approx(program.plan.success_probability)


@pytest.mark.parametrize(
    ("name", "construction", "beta", "hamiltonian"),
    [
        ("lean.json", "lean", 1.0, CHAIN),
        ("local.json", "local", 1.0, CHAIN),
        ("paper.json", "paper", 1.0, SPIN),
        ("anneal.json", "lean", 2.5, CHAIN),
        ("warmed.json", "lean", 100.0, SPIN),
        ("circuit.qpy", "lean", 1.0, SPIN),
        ("circuit.qasm", "local", 1.0, SPIN),
    ],
)
def test_files_of_format_2_still_give_their_state(name, construction, beta, hamiltonian):
    program = qg.load_program(STORED_2 / name)
    plan, result = program.plan, program.simulate()
    assert (plan.construction, plan.beta) == (construction, beta)
    assert (plan.factors.beta < beta, bool(plan.stages)) == ("warmed" in name, "anneal" in name)
    infidelity = 1 - abs(np.vdot(tfd(hamiltonian, beta), result.state.data)) ** 2
    assert infidelity == pytest.approx(plan.budget.total, abs=1e-9)
    assert result.success_probability == pytest.approx(plan.success_probability)


def test_a_stored_polynomial_is_the_fitted_one():
    shares = json.loads((STORED_2 / "lean.json").read_text())["plan"]["polynomial"]["shares"]
    polynomial, x = qg.load_program(STORED_2 / "lean.json").plan.polynomial, np.linspace(0, 1, 9)
    expected = sum(share * np.cos(2 * k * np.arcsin(x)) for k, share in enumerate(shares))
    np.testing.assert_allclose(polynomial(x) / polynomial(0), expected, atol=1e-12)


def test_a_file_of_format_2_keeps_its_estimates_and_gives_its_state():
    path = STORED_2 / "estimated.json"
    program, stored = qg.load_program(path), json.loads(path.read_text())["plan"]["figures"]
    assert {name: asdict(figure) for name, figure in program.plan.figures.items()} == stored
    assert (program.plan.gap_source, stored["gap"]["uncertainty"] > 0) == ("estimated", True)
    state = program.simulate("emulate").state.data
    infidelity = 1 - abs(np.vdot(tfd(qg.models.tfim(9), 0.3), state)) ** 2
    assert infidelity <= program.plan.budget.total


def drop_last(values):
    del values[-1]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda plan: drop_last(plan["factors"]["sharps"]), "one factor and one defect"),
        (lambda plan: drop_last(plan["factors"]["defects"]), "one factor and one defect"),
        (lambda plan: drop_last(plan["factors"]["sharps"][0]["im"]), "damaged"),
        (lambda plan: plan["factors"]["sharps"][0].pop("im"), "'im' is missing"),
        (lambda plan: plan["factors"]["sharps"][0].update(terms=[]), "no terms"),
        (lambda plan: plan["factors"]["sharps"][0].update(terms=[["X", [2], 1]]), "below 2"),
        (lambda plan: plan["factors"]["sharps"][0].update(terms=[["X", [0], 1]], im=[0]), "alpha"),
        (lambda plan: plan["factors"]["defects"].insert(0, -1), "defect must not be negative"),
        (lambda plan: plan.update(construction="locl"), "Did you mean 'local'"),
        (lambda plan: drop_last(plan["polynomial"]["shares"]), "do not fit the degree"),
        (lambda plan: plan["polynomial"]["shares"].__setitem__(0, 0.99), "must sum to 1"),
        (lambda plan: plan["figures"].pop("gap"), "'gap' is missing"),
        (lambda plan: plan["figures"]["gap"].update(uncertainty=-1), "must not be negative"),
        (lambda plan: plan["figures"]["gap"].update(converged="false"), "true or false"),
    ],
)
def test_a_damaged_local_plan_is_refused(tmp_path, damage, message):
    record = json.loads((STORED_2 / "local.json").read_text())
    damage(record["plan"])
    (tmp_path / "plan.json").write_text(json.dumps(record))
    with pytest.raises(qg.PlanFileError, match=f"plan.json: .*{message}"):
        qg.load_program(tmp_path / "plan.json")


def test_lean_factors_are_not_read_as_local():
    record = json.loads((STORED_2 / "lean.json").read_text())
    record["plan"]["construction"] = "local"
    with pytest.raises(qg.InputError, match="not those of the local"):
        read_program(record)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format_version": 2', '"format_version": 3', "version 3.*Upgrade"),
        ('"format": "q', '"format": "x', "not a plan"),
        ('"budget"', '"other"', "'budget' is missing"),
        ('"rounds": 1', '"rounds": 2', "rounds must be odd"),
        ('"alpha": ', '"alpha": 9', "alpha is not that of the factors"),
        ('"beta": 1.0', '"beta": NaN', "beta must be a finite"),
        ('"name": "rotations"', '"name": "a; b"', "not an identifier"),
        ('["h", ', '["exec", ', "no gate 'exec'"),
        ('"start":', '"start', "truncated"),
    ],
)
def test_a_damaged_plan_is_refused(tmp_path, program, old, new, message):
    path = tmp_path / "plan.json"
    program.save(path)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(qg.PlanFileError, match=f"plan.json: .*{message}"):
        qg.load_program(path)


@settings(max_examples=300)
@given(st.sampled_from(sorted(STORED.parent.glob("format_*/*.json"))), st.data())
def test_any_changed_value_is_read_or_refused_clearly(path, data):
    record = node = json.loads(path.read_text())
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (isinstance(node[key], dict | list) and node[key] and data.draw(st.integers(0, 4))):
            break
        node = node[key]
    node[key] = data.draw(st.sampled_from([None, -1, 0, 3, 0.5, 1e308, "x", [], {}, [[1]], True]))
    try:
        program = qg.Program(read_program(record))
    except qg.QGibbsError:
        return
    assert program.resources().two_qubit_gates > 0


def test_other_files_and_bad_paths(tmp_path, program):
    for content in (b"", b"OPENQASM 3.0;", b"QISKIT\x0d", b"\xff\x00\x01", b'{"a":' * 10**5):
        (tmp_path / "f").write_bytes(content)
        with pytest.raises(qg.PlanFileError):
            qg.load_program(tmp_path / "f")
    for name, message in (("c.txt", "End the name"), ("no/c.qpy", "folder"), (".", "regular file")):
        with pytest.raises(qg.InputError, match=message):
            program.save(tmp_path / name)


def test_a_failed_write_keeps_the_old_file(tmp_path, program, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "c.qpy").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(qg.QGibbsError, match="No space left"):
        program.save(tmp_path / "c.qpy")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
