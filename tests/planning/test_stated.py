"""Plans from a stated gap or overlap."""

import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.exact.spectrum import Spectrum
from tests.references import outcome, random_hamiltonian, site_paulis, tfd

H = random_hamiltonian(2, 4)
pytestmark = pytest.mark.filterwarnings("error::qgibbs_circuits.errors.PlanWarning")


def bell_overlap(hamiltonian, beta):
    return abs(np.vdot(tfd(hamiltonian, 0), tfd(hamiltonian, beta))) ** 2


@pytest.mark.parametrize(
    ("hamiltonian", "beta", "options"),
    [
        (qg.models.tfim(3), 1.0, {}),
        (qg.models.tfim(3), 1.0, {"construction": "local"}),
        (qg.models.tfim(1), 0.5, {}),
        (SparsePauliOp("Y"), 100.0, {}),
        *((H, 1.0, {"sampler": name}) for name in ("dll", "dll-metropolis", "davies")),
        (random_hamiltonian(1, 3), 1.0, {"sampler": "ckg"}),
        (random_hamiltonian(1, 3), 1.0, {"construction": "paper", "infidelity": 0.01}),
    ],
)
def test_a_plans_own_figures_give_the_same_plan(hamiltonian, beta, options):
    options = {"warm_start": "rotations", "construction": "lean"} | options
    first = qg.compile_tfd(hamiltonian, beta, **options).plan
    second = qg.compile_tfd(hamiltonian, beta, gap=first.gap, overlap=first.overlap, **options).plan
    assert (second.gap, second.gap_source, second.overlap_source) == (first.gap, "stated", "stated")
    assert (second.factors, second.threshold) == (first.factors, first.threshold)


@pytest.mark.parametrize("beta", [0.25, 0.5, 1.0, 2.0, 100.0])
@pytest.mark.parametrize("label", ["X", "Y"])
def test_the_gap_has_one_scale(label, beta):
    plan = qg.compile_tfd(SparsePauliOp(label), beta, construction="lean").plan
    letters = [coupling.paulis[0].to_label() for coupling in plan.factors.couplings]
    drops = np.array([0 if letter == label else -2 for letter in letters])
    response = np.exp(1j * np.outer(drops, plan.factors.grid.times)) @ plan.factors.weights
    assert np.abs(response).mean() == pytest.approx(1)
    assert plan.gap < 10


@pytest.mark.parametrize("infidelity", [1e-2, 1e-5])
def test_a_lower_gap_holds_for_any_start_with_the_stated_overlap(infidelity):
    options = {"warm_start": "bell", "infidelity": infidelity, "overlap": bell_overlap(H, 1.0)}
    program = qg.compile_tfd(H, 1.0, gap=0.2, **options)
    plan, (found, success) = program.plan, outcome(program, H, 1.0)
    assert len(plan.factors.couplings) == 6
    assert found <= plan.budget.total <= infidelity
    assert success == pytest.approx(plan.success_probability, rel=0.04)
    passed = np.abs(plan.polynomial(np.linspace(0.2**0.5 / plan.alpha, 1, 2000))).max()
    assert passed**2 * (1 / plan.overlap - 1) <= infidelity


def test_a_stated_figure_replaces_that_one_only():
    plan = qg.compile_tfd(H, 2.0, gap=0.05, warm_start="bell").plan
    assert (plan.overlap_source, plan.overlap) == ("computed", pytest.approx(bell_overlap(H, 2.0)))
    program = qg.compile_tfd(H, 2.0, overlap=0.5)
    matrix = program.encoding.matrix()
    assert (program.plan.gap_source, program.plan.overlap) == ("computed", 0.5)
    assert program.plan.gap == pytest.approx(np.linalg.eigvalsh(matrix.conj().T @ matrix)[1])


@pytest.mark.parametrize("stated", [{"gap": 3.0}, {"overlap": 0.9}])
def test_a_figure_that_is_stated_too_high_is_named_and_does_no_harm(stated):
    hamiltonian = qg.models.tfim(2)
    with pytest.warns(qg.PlanWarning, match=f"stated {next(iter(stated))}.*too high"):
        program = qg.compile_tfd(hamiltonian, 2.0, warm_start="bell", **stated)
    assert outcome(program, hamiltonian, 2.0)[0] <= 1e-3


def test_a_gap_that_cannot_be_checked_is_named_when_the_state_misses():
    program = qg.compile_tfd(qg.models.tfim(9, j=0), 2.0, gap=9, overlap=0.9, warm_start="bell")
    with pytest.raises(qg.FidelityError, match=r"gap of 9 \(stated\)"):
        program.simulate("emulate")


def test_annealing_needs_no_overlap():
    hamiltonian = qg.models.tfim(4) + SparsePauliOp("IIYZ", 0.3)
    program = qg.compile_tfd(hamiltonian, 1.0, gap=0.1, warm_start="anneal")
    assert program.plan.stages
    assert program.simulate("emulate").success_probability >= 0.5


def test_with_both_stated_nothing_dense_is_built_and_the_cost_grows_as_sites_times_their_root(
    monkeypatch,
):
    monkeypatch.setattr(Spectrum, "of", lambda *_: pytest.fail("diagonalised"))
    small, large = (
        qg.compile_tfd(qg.models.tfim(sites), 1.0, gap=0.1, overlap=0.5).resources()
        for sites in (20, 80)
    )
    assert 4**1.5 < large.two_qubit_gates / small.two_qubit_gates < 4**1.8
    assert large.queries / small.queries == pytest.approx(2, rel=0.25)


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


def test_couplings_that_clusters_cannot_judge_need_a_stated_gap():
    chain, ends = qg.models.tfim(13), site_paulis(13, "YZ")[:2]
    with pytest.raises(qg.UnknownFigureError, match=r"Pass gap= \(--gap\)"):
        qg.compile_tfd(chain, 0.3, couplings=ends, construction="lean")
    plan = qg.compile_tfd(chain, 0.3, couplings=ends, gap=1e-3).plan
    assert (plan.gap_source, plan.overlap_source) == ("stated", "estimated")
