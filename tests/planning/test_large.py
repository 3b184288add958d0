"""Plans from a stated or extrapolated gap, against exact values at small sizes."""

import copy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp
from scipy.linalg import expm, logm

import qgibbs_circuits as qg
from qgibbs_circuits.evaluators.estimates import Estimates
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.models import family_of
from tests.references import outcome, pauli_sums, random_hamiltonian, site_paulis, tfd

H = random_hamiltonian(2, 4)


def bell_overlap(hamiltonian, beta):
    return abs(np.vdot(tfd(hamiltonian, 0), tfd(hamiltonian, beta))) ** 2


@pytest.mark.parametrize(
    ("hamiltonian", "options"),
    [
        *((H, {"sampler": name}) for name in ("dll", "dll-metropolis", "davies")),
        (random_hamiltonian(1, 3), {"sampler": "ckg"}),
        (qg.models.tfim(2, h=0), {"sampler": "davies"}),
        (qg.models.heisenberg(2), {}),
        (random_hamiltonian(1, 3), {"construction": "paper", "infidelity": 0.01}),
        (random_hamiltonian(1, 3), {"infidelity": 1e-7}),
    ],
)
def test_a_true_gap_and_overlap_give_the_fidelity_on_plain_aer(hamiltonian, options):
    options = {"warm_start": "bell", "overlap": bell_overlap(hamiltonian, 1.0)} | options
    measured = qg.compile_tfd(hamiltonian, 1.0, **options).plan
    assert (measured.gap_source, measured.source) == ("computed", "stated")
    program = qg.compile_tfd(hamiltonian, 1.0, gap=measured.gap, **options)
    infidelity, success = outcome(program, hamiltonian, 1.0)
    assert infidelity <= program.plan.budget.total <= program.plan.budget.requested
    assert success == pytest.approx(program.plan.success_probability, rel=0.04)
    assert (program.plan.gap, program.plan.gap_source) == (measured.gap, "stated")


def test_the_estimates_exceed_the_errors_of_the_gates():
    program = qg.compile_tfd(H, 2.0, overlap=0.5)
    plan, matrix = program.plan, program.encoding.matrix()
    values, vectors = np.linalg.eigh(matrix.conj().T @ matrix)
    assert plan.gap == pytest.approx(values[1], rel=0.01)
    error = 1 - abs(np.vdot(vectors[:, 0], tfd(H, 2.0))) ** 2
    assert 0 < error**0.5 <= plan.budget.trotter**0.5 + plan.budget.filter**0.5


@settings(max_examples=60)
@given(pauli_sums(3, max_terms=9), st.sampled_from([2, 4]), st.floats(0.1, 4))
def test_the_trotter_estimate_is_not_exceeded(hamiltonian, order, beta):
    estimates, trotter = Estimates(hamiltonian), DenseTrotter(hamiltonian)
    assert estimates.is_exact == trotter.is_exact
    if not trotter.is_exact:
        step = float(estimates.longest_step(beta, np.array(1e-5), order))
        root = expm(-beta / 2 * logm(trotter.matrix(step, order)) / (1j * step)).flatten("F")
        error = 1 - abs(np.vdot(root, tfd(hamiltonian, beta))) ** 2 / np.vdot(root, root).real
        assert error <= estimates.trotter_error(beta, step, order) + 1e-13 <= 1.001e-5


def test_the_lines_of_a_commuting_hamiltonian_are_exact():
    hamiltonian = qg.models.tfim((2, 2), h=0) + SparsePauliOp("IIIZ", 0.3)
    lines = Estimates(hamiltonian).lines(tuple(site_paulis(4, "X")))
    energies = np.diag(hamiltonian.to_matrix()).real
    flips = [abs(energies[k] - energies[k ^ 1 << q]) for k in range(16) for q in range(4)]
    frequencies, counts = np.unique(np.round(flips, 9), return_counts=True)
    np.testing.assert_allclose([lines.frequencies, lines.strengths], [frequencies, counts / 64])


def test_a_gap_that_is_stated_too_high_is_named_when_the_state_misses():
    program = qg.compile_tfd(qg.models.tfim(2), 2.0, gap=3.0, warm_start="bell")
    assert program.plan.overlap == pytest.approx(bell_overlap(qg.models.tfim(2), 2.0))
    with pytest.raises(qg.FidelityError, match=r"gap of 3 \(stated\)"):
        program.simulate()


def test_an_extrapolated_plan_meets_its_request_one_size_up():
    program = qg.compile_tfd(qg.models.tfim(9), 0.3, warm_start="clusters", infidelity=0.01)
    assert (program.plan.source, program.resources().source) == ("estimated", "estimated")
    assert "estimated" in repr(program)
    result = program.simulate("emulate")
    assert result.fidelity >= 0.99
    assert result.success_probability == pytest.approx(program.plan.success_probability, rel=0.03)


def test_annealing_needs_no_overlap():
    hamiltonian = qg.models.tfim(4) + SparsePauliOp("IIYZ", 0.3)
    program = qg.compile_tfd(hamiltonian, 1.0, gap=0.3, warm_start="anneal")
    assert len(program.plan.stages) >= 2
    assert (
        program.simulate("emulate").success_probability >= program.plan.success_probability >= 0.5
    )


def test_nothing_dense_is_built_and_a_query_grows_about_linearly(monkeypatch):
    monkeypatch.setattr(Spectrum, "of", lambda *_: pytest.fail("diagonalised"))
    small, large = (
        qg.compile_tfd(qg.models.tfim(sites), 1.0, gap=0.1, overlap=0.5).resources()
        for sites in (20, 80)
    )
    growth = large.two_qubit_gates / large.queries / (small.two_qubit_gates / small.queries)
    assert 3.5 < growth < 4**1.3
    assert large.queries / small.queries == pytest.approx(2, rel=0.25)


def test_only_an_unchanged_chain_is_a_family():
    ring = qg.models.xxz(12, delta=0.5, periodic=True)
    assert family_of(copy.deepcopy(ring))(4) == qg.models.xxz(4, delta=0.5, periodic=True)
    assert family_of(qg.models.hubbard((1, 9), 2.0))(6) == qg.models.hubbard(3, t=2.0)
    assert family_of(qg.models.syk(18, seed=2))(4) == qg.models.syk(8, seed=2)
    changed = ring.copy()
    changed.coeffs[3] = 7
    assert [family_of(h) for h in (changed, 2 * ring, qg.models.tfim((3, 3)))] == [None] * 3


@pytest.mark.parametrize(
    ("hamiltonian", "options", "message"),
    [
        (qg.models.tfim((3, 3)), {}, r"Pass gap= \(--gap\) and overlap="),
        (2 * qg.models.tfim(9), {"gap": 0.1}, r"Pass overlap= \(--overlap\)\."),
        (qg.models.tfim(9), {"couplings": site_paulis(9, "YZ")}, r"Pass gap= \(--gap\)\."),
        (qg.models.tfim(9), {"warm_start": QuantumCircuit(18)}, "Pass overlap="),
        (qg.models.tfim(9), {"sampler": "davies", "gap": 1, "overlap": 1}, "No efficient circuit"),
    ],
)
def test_a_refusal_says_what_to_pass(hamiltonian, options, message):
    with pytest.raises(qg.TooLargeError, match=message):
        qg.compile_tfd(hamiltonian, 1.0, **options)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("gap", value) for value in (0, -1, float("nan"), "0.1", 1e6)),
        *(("overlap", value) for value in (0, 1.5, float("inf"), True)),
    ],
)
def test_impossible_figures(name, value):
    with pytest.raises(qg.InputError, match=name):
        qg.compile_tfd(H, 1.0, **{name: value})
