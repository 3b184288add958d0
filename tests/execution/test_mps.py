from dataclasses import replace

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.execution.mps import refinement
from qgibbs_circuits.polynomials.threshold import Threshold
from qgibbs_circuits.warm_starts.preparation import Preparation
from tests.references import outcome


def complex_chain(line, closed=False):
    """A disordered, complex H with a constant, whose sites are the qubits of `line`."""
    rng = np.random.default_rng(3)
    bonds = list(zip(line, [*line[1:], line[0]], strict=True))[: None if closed else -1]
    terms = [(p, list(bond), rng.uniform(0.2, 0.5)) for bond in bonds for p in ("ZZ", "XY")]
    terms += [(p, [qubit], rng.uniform(-0.6, 0.6)) for qubit in line for p in "XYZ"]
    return SparsePauliOp.from_sparse_list([*terms, ("", [], 1.5)], len(line))


THREE, FOUR = complex_chain([2, 0, 1]), complex_chain([2, 0, 3, 1])


def assert_agrees(result, reference):
    """Each figure is within its stated error, and those are small."""
    assert result.resolved
    assert result.fidelity_error < 1e-4
    assert abs(result.fidelity - reference.fidelity) <= result.fidelity_error
    assert abs(result.success_probability - reference.success_probability) <= result.success_error
    assert abs(result.energy - reference.energy) <= result.energy_error < 2e-3


@pytest.mark.parametrize(
    ("hamiltonian", "beta", "options"),
    [
        (FOUR, 0.8, {"construction": "local", "warm_start": "rotations"}),
        (FOUR, 0.8, {"construction": "lean", "warm_start": "rotations", "infidelity": 1e-5}),
        (THREE, 1.0, {"construction": "local", "warm_start": "bell", "amplify": True}),
        (THREE, 1.0, {"construction": "lean", "warm_start": "clusters"}),
        (THREE, 2.5, {"construction": "lean", "warm_start": "anneal"}),
        (complex_chain([0, 3, 1, 4, 2], closed=True), 0.3, {"construction": "local"}),
        (SparsePauliOp(["X", "Y"], [0.6, 0.8]), 1.0, {"warm_start": "bell"}),
    ],
)
def test_it_agrees_with_the_emulator(hamiltonian, beta, options):
    program = qg.compile_tfd(hamiltonian, beta, **options)
    assert (program.plan.rounds > 1) == options.get("amplify", False)
    assert bool(program.plan.stages) == (options.get("warm_start") == "anneal")
    result = program.simulate("mps")
    assert_agrees(result, program.simulate("emulate"))
    assert (result.method, result.state) == ("mps", None)
    assert result.tfd_energy == pytest.approx(qg.exact.thermal_energy(hamiltonian, beta), abs=1e-4)


def test_a_start_that_tells_the_system_from_its_copy_against_plain_aer():
    start = QuantumCircuit(6)
    start.h(range(3))
    start.cx(range(3), range(3, 6))
    start.ry(0.5, 0)
    start.rzx(0.4, 1, 5)
    program = qg.compile_tfd(THREE, 0.5, construction="local", warm_start=start, infidelity=0.05)
    result = program.simulate("mps")
    infidelity, success = outcome(program, THREE, 0.5)
    assert 1 - result.fidelity == pytest.approx(infidelity, abs=1e-5)
    assert result.success_probability == pytest.approx(success, abs=1e-4)
    assert_agrees(result, program.simulate("emulate"))


def test_a_warmer_state_is_compared_with_the_requested_one():
    hamiltonian = SparsePauliOp(["ZZ", "XI", "IY"], [0.3, 1.0, 0.8])
    program = qg.compile_tfd(hamiltonian, 30.0)
    assert program.plan.factors.beta < 30
    assert_agrees(program.simulate("mps"), program.simulate("emulate"))


def test_a_miss_raises_and_keeps_the_figures():
    program = qg.compile_tfd(THREE, 1.0, construction="lean", warm_start="bell")
    strict = replace(program.plan, budget=replace(program.plan.budget, requested=1e-6))
    with pytest.raises(qg.FidelityError, match="plan and not the gates") as caught:
        qg.Program(Preparation(strict, program._preparation.start)).simulate("mps")
    assert_agrees(caught.value.result, program.simulate("emulate"))


@pytest.fixture(scope="module")
def twelve_sites():
    options = {"construction": "local", "warm_start": "rotations", "gap": 1.0, "overlap": 0.99}
    return qg.compile_tfd(qg.models.tfim(12), 0.5, **options)


def test_twelve_sites_have_the_energy_of_free_fermions(twelve_sites):
    modes = np.linalg.svd(np.eye(12) + np.eye(12, k=1), compute_uv=False)
    exact = -modes @ np.tanh(0.5 * modes)
    result = twelve_sites.simulate("mps")
    assert result.resolved
    assert result.tfd_energy == pytest.approx(exact, abs=1e-4)
    # The energy moves by at most about twice the amplitude of the error times its own spread.
    spread = np.linalg.norm(modes / np.cosh(0.5 * modes))
    assert abs(result.energy - exact) < 2 * spread * (1 - result.fidelity) ** 0.5 < 0.3


def test_a_limit_is_reported_and_a_miss_within_the_error_does_not_raise(twelve_sites, monkeypatch):
    monkeypatch.setattr(refinement, "MAX_WORK", 0)
    monkeypatch.setattr(refinement, "_FIDELITY_TOLERANCE", 1e-9)
    first = twelve_sites.simulate("mps")
    assert not first.resolved
    assert "reached its limit" in first.doubts[0]

    requested = 1 - first.fidelity - first.fidelity_error / 2
    plan = replace(twelve_sites.plan, budget=replace(twelve_sites.plan.budget, requested=requested))
    result = qg.Program(Preparation(plan, twelve_sites._preparation.start)).simulate("mps")
    assert 1 - result.fidelity > requested


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"construction": "paper", "warm_start": "bell", "infidelity": 0.01}, "not 'paper'"),
        ({"sampler": "ckg"}, "DLL sampler"),
        ({"warm_start": qg.Dissipative(time=0.3)}, "unitary start"),
    ],
)
def test_other_programs_are_refused(options, message):
    program = qg.compile_tfd(SparsePauliOp(["X", "Z"], [0.6, 0.8]), 1.0, **options)
    with pytest.raises(qg.InputError, match=message):
        program.simulate("mps")


def test_a_wide_graph_a_huge_degree_and_a_backend_are_refused():
    stated = {"gap": 0.5, "overlap": 0.5, "warm_start": "bell"}
    with pytest.raises(qg.InputError, match="4 qubits wide"):
        qg.compile_tfd(qg.models.tfim((4, 4)), 0.01, **stated).simulate("mps")
    program = qg.compile_tfd(qg.models.tfim(2), 0.5, warm_start="bell")
    long = replace(program.plan, threshold=Threshold(2_000_000, 1e-6))
    with pytest.raises(qg.TooLargeError, match="many hours"):
        qg.Program(Preparation(long, program._preparation.start)).simulate("mps")
    with pytest.raises(qg.InputError, match="only one"):
        program.simulate("mps", backend="FakeBoston")


def test_a_sweep_says_what_was_checked(tmp_path):
    (row,) = qg.sweep("tfim:3", beta=0.5, simulate="mps", output=tmp_path / "s.csv", workers=1)
    assert (row["status"], row["method"]) == ("ok", "mps")
    emulated = qg.compile_tfd(qg.models.tfim(3), 0.5).simulate("emulate")
    assert row["fidelity"] == pytest.approx(emulated.fidelity, abs=1e-5)
    assert "not the gates" in row["plan_notes"]
