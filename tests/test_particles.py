"""The canonical ensemble, against matrix exponentials on the states with the right bit counts."""

import json
import math
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector
from scipy.linalg import expm

import qgibbs_circuits as qg
from qgibbs_circuits.cli import main
from qgibbs_circuits.evaluators import sector as dense
from qgibbs_circuits.hamiltonians.sectors import check_particles, conserving
from qgibbs_circuits.warm_starts.canonical import CanonicalStart
from tests.references import heralded, lowered, pauli_sums, unitary

HYDROGEN = """\
&FCI NORB=2, NELEC=2, MS2=0 &END
0.6747559268 1 1 1 1
0.6637114014 1 1 2 2
0.1812104620 2 1 2 1
0.6976515045 2 2 2 2
-1.2533097866 1 1 0 0
-0.4750688488 2 2 0 0
0.7151043391 0 0 0 0
"""
CHAIN = qg.models.xxz(3, delta=0.5, h=0.3)


@pytest.fixture
def hydrogen(tmp_path):
    (path := tmp_path / "h2.fcidump").write_text(HYDROGEN)
    return str(path)


def ones(qubits, among=-1):
    return np.array([(state & among).bit_count() for state in range(2**qubits)])


def random_conserving(qubits, seed):
    """A complex matrix with every hop and interaction that keeps the number."""
    real, imaginary = np.random.default_rng(seed).normal(size=(2, 2**qubits, 2**qubits))
    matrix = (real + 1j * imaginary) * np.equal.outer(ones(qubits), ones(qubits))
    return SparsePauliOp.from_operator((matrix + matrix.conj().T) / 4)


def canonical_root(hamiltonian, beta, inside):
    root = expm(-beta * hamiltonian.to_matrix() / 2) * np.outer(inside, inside)
    return root / np.linalg.norm(root)


def infidelity(state, hamiltonian, beta, inside):
    tfd = canonical_root(hamiltonian, beta, inside).flatten("F")
    return 1 - abs(np.vdot(tfd, state) / np.linalg.norm(state)) ** 2


@cache
def chain_program():
    return qg.compile_tfd(CHAIN, 0.7, particles=1, construction="lean", warm_start="bell")


@given(pauli_sums(4, max_terms=12), st.integers(0, 4))
def test_a_sectors_matrix_and_the_conserving_part(operator, count):
    sector, matrix = check_particles(count, SparsePauliOp("ZIII")), operator.to_matrix()
    inside = np.flatnonzero(ones(4) == count)
    assert np.allclose(sector.matrix(operator), matrix[np.ix_(inside, inside)])
    kept = matrix * np.equal.outer(ones(4), ones(4))
    assert np.allclose(conserving(operator, sector).to_matrix(), kept)
    if not np.allclose(kept, matrix, atol=1e-4):
        with pytest.raises(qg.InputError, match="does not conserve the number"):
            qg.exact.tfd_state(operator, 1.0, particles=count)


@settings(max_examples=5)
@given(st.integers(0, 99), st.integers(0, 4), st.floats(0, 3))
def test_the_exact_references(seed, count, beta):
    h = random_conserving(4, seed)
    root, options = canonical_root(h, beta, ones(4) == count), {"particles": count}
    assert np.allclose(qg.exact.tfd_state(h, beta, **options).data, root.flatten("F"))
    assert np.allclose(qg.exact.gibbs_state(h, beta, **options).data, root @ root)
    energy = np.trace(root @ root @ h.to_matrix()).real
    assert qg.exact.thermal_energy(h, beta, **options) == pytest.approx(energy)
    assert qg.exact.thermodynamics(h, [0], **options).entropy == math.log(math.comb(4, count))
    x, step = SparsePauliOp("IIXI"), expm(0.4j * h.to_matrix())  # X leads out of the sector
    value = np.trace(root @ root @ step @ x.to_matrix() @ step.conj().T @ x.to_matrix())
    assert qg.exact.correlator(h, beta, x, x, [0.4], **options)[0] == pytest.approx(value)


def test_the_gap_is_that_of_the_sectors_block():
    couplings = chain_program().plan.factors.couplings
    parent = qg.exact.parent_hamiltonian(CHAIN, 0.7, couplings=couplings)
    inside = np.flatnonzero(np.outer(ones(3) == 1, ones(3) == 1))
    levels = np.linalg.eigvalsh(parent[np.ix_(inside, inside)])
    gap = qg.exact.parent_gap(CHAIN, 0.7, couplings=couplings, particles=1)
    assert gap == pytest.approx(levels[1])
    assert qg.exact.parent_gap(CHAIN, 0.7, couplings=couplings) < 1e-12 < gap


@pytest.mark.parametrize(("qubits", "count"), [(1, 1), (2, 0), (4, 3), (5, 2), (6, 3)])
def test_bell_is_the_sector_at_infinite_temperature(qubits, count):
    start = qg.unitary_start(SparsePauliOp("Z" * qubits), 1.0, "bell", particles=count)
    expected = np.diag(ones(qubits) == count).ravel() / math.comb(qubits, count) ** 0.5
    assert np.allclose(Statevector(start).data, expected)
    assert lowered(start).count_ops()["cx"] <= 6 * count * (qubits - count) + qubits


@settings(max_examples=2)
@given(st.integers(0, 99), st.floats(0.2, 2))
def test_the_rotations_are_their_gates_and_beat_bell(seed, beta):
    h = random_conserving(4, seed)
    start = CanonicalStart("rotations", h, beta, check_particles(2, h))
    assert np.allclose(Statevector(start.circuit()).data, start.emulated)
    errors = [
        infidelity(s, h, beta, ones(4) == 2)
        for s in (start.emulated, np.diag(ones(4) == 2).ravel())
    ]
    assert errors[0] < errors[1] / 2


def test_unfitted_rotations_are_right_to_first_order():
    """On a complex chain, halving β must cut the error by far more than Bell pairs' factor of 4."""
    bonds = {"XX": 0.5, "YY": 0.5, "XY": 0.3, "YX": -0.3}
    terms = [(p, [site, site + 1], c) for site in range(8) for p, c in bonds.items()]
    h = SparsePauliOp.from_sparse_list([*terms, ("Z", [2], 0.7), ("Z", [5], -0.4)], 9)
    errors = []
    for beta in (0.2, 0.1):
        start = CanonicalStart("rotations", h, beta, check_particles(4, h))
        errors.append(infidelity(start.emulated, h, beta, ones(9) == 4))
    assert errors[1] < errors[0] / 10


def test_a_trotter_step_keeps_the_number_where_the_usual_one_does_not():
    h, number = random_conserving(4, 1), np.diag(np.tile(ones(4), 2))
    for keeps in (True, False):
        step = unitary(qg.select(h, qg.TimeGrid(0.3, (1,), conserving=keeps)))
        assert np.allclose(step @ number, number @ step) == keeps


@pytest.mark.parametrize(
    ("hamiltonian", "beta", "options"),
    [
        (random_conserving(3, 2), 1.0, {"warm_start": "bell", "construction": "lean"}),
        (CHAIN, 0.3, {"warm_start": "bell", "construction": "local"}),
        (qg.models.heisenberg(2), 1.0, {"warm_start": "bell", "amplify": True}),
        (qg.models.heisenberg(2), 0.1, {"warm_start": "bell", "construction": "paper"}),
        (qg.models.heisenberg(2), 1.0, {"objective": "t"}),
        (SparsePauliOp("Z"), 1.0, {}),
    ],
    ids=["complex", "local", "amplified", "paper", "t", "one state"],
)
def test_the_gates_give_the_canonical_state_on_plain_aer(hamiltonian, beta, options):
    program = qg.compile_tfd(hamiltonian, beta, particles=1, infidelity=0.01, **options)
    qubits, plan = hamiltonian.num_qubits, program.plan
    kept, inside = heralded(program.circuit, qubits), ones(qubits) == 1
    assert infidelity(kept, hamiltonian, beta, inside) <= 0.01
    assert np.linalg.norm(kept) ** 2 == pytest.approx(plan.success_probability, abs=1e-4)
    assert np.linalg.norm(kept[~np.outer(inside, inside).ravel()]) < 1e-6


def test_annealing_and_a_number_for_each_spin():
    h, inside = qg.models.hubbard(2), (ones(4, 0b0011) == 1) & (ones(4, 0b1100) == 1)
    program = qg.compile_tfd(h, 1.5, particles=(1, 1), warm_start="anneal", construction="lean")
    assert program.plan.stages
    assert infidelity(program.simulate("emulate").state.data, h, 1.5, inside) <= 1e-3
    interleaved = h.apply_layout([0, 2, 1, 3])
    assert check_particles((1, 0), interleaved).particles == {(0, 2): 1, (1, 3): 0}


@pytest.mark.parametrize(("beta", "energy"), [(2, -0.7722), (10, -1.2571)])
def test_the_trihydrogen_cation(shared_file, beta, energy):
    h = qg.read_hamiltonian(shared_file("symmer_H3plus.json"))
    assert qg.exact.thermal_energy(h, beta, particles=2) == pytest.approx(energy, abs=5e-5)
    program = qg.compile_tfd(h, beta, particles=2, construction="lean", warm_start="rotations")
    assert program.simulate("emulate").energy == pytest.approx(energy, abs=0.005)


def test_an_estimated_plan_holds(monkeypatch):
    h = qg.models.xxz(9, delta=0.5)
    with monkeypatch.context() as patched:
        patched.setattr(dense, "MAX_DENSE_STATES", 0)
        program = qg.compile_tfd(h, 0.3, particles=2, construction="lean")
    plan, inside = program.plan, np.flatnonzero(ones(9) == 2)
    assert (plan.gap_source, plan.doubts) == ("estimated", ())
    energies, vectors = np.linalg.eigh(h.to_matrix()[np.ix_(inside, inside)])
    waves = np.exp(1j * np.subtract.outer(energies, energies)[..., None] * plan.factors.grid.times)
    parent, one = 0, np.eye(len(inside))
    for coupling in plan.factors.couplings:
        block = vectors.conj().T @ coupling.to_matrix(sparse=True)[inside][:, inside] @ vectors
        sharp = (waves @ plan.factors.weights * block).real
        parent += (np.kron(sharp.T @ sharp, one) + np.kron(one, sharp.T @ sharp)) / 2
        parent -= (np.kron(sharp, sharp.T) + np.kron(sharp.T, sharp)) / 2
    assert plan.figures["gap"].low <= np.linalg.eigvalsh(parent)[1] <= plan.figures["gap"].high
    assert infidelity(program.simulate("emulate").state.data, h, 0.3, ones(9) == 2) <= 1e-3


def test_stated_figures_at_a_size_without_matrices():
    program = qg.compile_tfd(qg.models.hubbard(7), 0.1, particles=(4, 3), gap=0.2, overlap=0.5)
    assert program.plan.source == "stated"
    assert "7 particles (4 on qubits 0 to 6, and 3 on qubits 7 to 13)" in str(program.resources())
    with pytest.raises(qg.InputError, match="fixed number of particles"):
        program.simulate("mps")


def test_digits_that_a_file_left_out_are_forgiven():
    h = CHAIN + SparsePauliOp("IXX", 1e-8)
    matrix = qg.compile_tfd(h, 0.0, particles=1).plan.factors.hamiltonian.to_matrix()
    assert np.abs(matrix - h.to_matrix() * np.equal.outer(ones(3), ones(3))).max() < 1e-14


def leaky_start():
    circuit = qg.unitary_start(CHAIN, 1.0, "bell", particles=1)
    circuit.rx(0.1, 0)
    return circuit


@pytest.mark.parametrize(
    ("hamiltonian", "options", "words"),
    [
        (qg.models.tfim(2), {}, "does not conserve the number"),
        (CHAIN, {"particles": 4}, "4 particles do not fit on 3 qubits"),
        (CHAIN, {"particles": -1}, "must not be negative"),
        (CHAIN, {"particles": 1.5}, "must be an integer"),
        (CHAIN, {"particles": "file"}, "must be an integer"),
        (CHAIN, {"particles": (1, 1)}, "even number of qubits"),
        (CHAIN, {"particles": {(0, 1): 1}}, "each of the 3 qubits once"),
        (qg.models.xxz(4), {"particles": (1, 1)}, "pass particles=2"),
        (CHAIN, {"couplings": [SparsePauliOp("IIX")]}, "Coupling 0 does not conserve"),
        (CHAIN, {"couplings": [SparsePauliOp("ZZZ")]}, "kernel degenerate"),
        (CHAIN, {"construction": "shallow"}, "Use construction='auto'"),
        (CHAIN, {"warm_start": "clusters"}, "Use warm_start='auto'"),
        (CHAIN, {"warm_start": "fitted"}, "Use warm_start='auto'"),
        (CHAIN, {"warm_start": "dissipative"}, "Use warm_start='auto'"),
        (CHAIN, {"warm_start": leaky_start()}, "outside the sector of 1 particle"),
        (CHAIN, {"warm_start": QuantumCircuit(6)}, "outside the sector"),
    ],
)
def test_refusals(hamiltonian, options, words):
    with pytest.raises(qg.InputError, match=words):
        qg.compile_tfd(hamiltonian, 1.0, **{"particles": 1, **options})


def test_a_saved_plan_keeps_its_sector(tmp_path):
    chain_program().save(tmp_path / "plan.json")
    stored = Path(__file__).parent / "storage" / "format_2" / "canonical.json"
    for program in map(qg.load_program, (tmp_path / "plan.json", stored)):
        assert program.plan.particles == {(0, 1, 2): 1}
        assert infidelity(program.simulate().state.data, CHAIN, 0.7, ones(3) == 1) <= 1e-3


def test_reports_give_the_mean_number_of_a_grand_canonical_state():
    h = qg.models.xxz(2, h=0.8)
    program = qg.compile_tfd(h, 0.5, warm_start="bell", construction="lean")
    weights = np.diag(expm(-0.5 * Operator(h).data)).real
    mean = weights @ ones(2) / weights.sum()
    assert program.plan.ensemble.mean == pytest.approx(mean)
    assert program.plan.notes == ()
    assert "grand-canonical" in repr(program)
    for text in (str(program.resources()), program._repr_html_()):
        assert (
            f"grand-canonical: H conserves the number of particles, whose mean is {mean:.4f}"
            in text
        )
    assert qg.compile_tfd(SparsePauliOp("X"), 1.0).plan.ensemble is None


def test_the_mean_number_of_a_long_chain_against_free_fermions():
    sites, beta = 16, 0.6
    plan = qg.compile_tfd(qg.models.xxz(sites, delta=0, h=0.7), beta, gap=0.5, overlap=0.5).plan
    modes = 4 * np.cos(np.pi * np.arange(1, sites + 1) / (sites + 1)) + 2 * 0.7
    assert plan.ensemble.mean == pytest.approx(np.sum(1 / (1 + np.exp(beta * modes))), abs=0.02)
    assert "estimated from patches" in plan.ensemble.description


def test_the_command(hydrogen, capsys):
    def printed(*flags):
        shared = ["--beta=2", "--construction=lean", "--warm-start=rotations", "--emulate"]
        assert main(["run", hydrogen, *shared, *flags]) == 0
        return capsys.readouterr().out

    report, h = json.loads(printed("--particles=file", "--json")), qg.read_hamiltonian(hydrogen)
    root = canonical_root(h, 2, ones(4) == 2)
    assert (report["ensemble"], report["mean_particles"]) == ("canonical", 2)
    assert report["exact_energy"] == pytest.approx(np.trace(root @ root @ h.to_matrix()).real)
    assert report["energy"] == pytest.approx(report["exact_energy"], abs=0.01)
    assert "(1 on qubits 0 and 1, and 1 on qubits 2 and 3)" in printed("--particles=file-spins")
    assert main(["resources", "xxz:2", "--beta=1"]) == 0
    assert capsys.readouterr().out.count("grand-canonical") == 1
    assert main(["resources", "xxz:2", "--beta=1", "--particles=file"]) == 2
    assert "does not give the number of electrons" in capsys.readouterr().err


def test_sweeps(hydrogen, tmp_path):
    options = {"output": tmp_path / "sweep.csv", "construction": "lean", "simulate": "emulate"}
    with ThreadPoolExecutor(1) as pool:
        for source, particles in ((hydrogen, "file-spins"), ("xxz:2", 0), ("xxz:2", None)):
            qg.sweep(source, 1.0, particles=particles, executor=pool, **options)
    keys = ("status", "particles", "particles_up", "ensemble", "mean_particles")
    assert [tuple(row[key] for key in keys) for row in qg.read_sweep(options["output"])] == [
        ("ok", 2, 1, "canonical", 2),
        ("ok", 0, None, "canonical", 0),
        ("ok", None, None, "grand-canonical", pytest.approx(1)),
    ]


@pytest.mark.parametrize("method", ["emulate", "sampling"])
def test_thermodynamics_of_one_particle_on_two_sites(method):
    """Its levels are ±1."""
    h, options = qg.models.xxz(2, j=0.5, delta=0, h=0.4), {"construction": "lean", "seed": 1}
    found = qg.thermodynamics(h, [0.5], 0.2, particles=1, method=method, **options)
    exact = {"energy": -math.tanh(0.5), "free_energy": -2 * math.log(2 * math.cosh(0.5))}
    for name, value in exact.items():
        assert abs(getattr(found, name)[0] - value) <= found.errors[name][0] <= 0.2
