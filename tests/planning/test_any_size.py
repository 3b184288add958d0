"""Plans with nothing stated, past the size of dense matrices."""

import itertools

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp, Statevector

import qgibbs_circuits as qg
from qgibbs_circuits.evaluators.clusters import expansion
from tests.references import outcome, random_hamiltonian, tfd


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    """Larger clusters would only make these tests slow. benchmarks/calibration.py has them."""
    monkeypatch.setattr(expansion, "MAX_ORDER", 5)


def all_to_all(sites):
    pairs = itertools.combinations(range(sites), 2)
    terms = [("ZZ", list(pair), -1 / sites) for pair in pairs]
    return SparsePauliOp.from_sparse_list(terms + [("X", [s], 0.5) for s in range(sites)], sites)


@pytest.mark.parametrize("sites", [10, 40])
def test_free_spins(sites):
    plan = qg.compile_tfd(qg.models.tfim(sites, j=0), 1.0, warm_start="bell").plan
    assert plan.overlap == pytest.approx((np.cosh(0.5) ** 2 / np.cosh(1)) ** sites)
    assert not plan.doubts


@pytest.mark.parametrize("hamiltonian", [qg.models.tfim((4, 4)), all_to_all(14)])
def test_infinite_temperature(hamiltonian):
    plan = qg.compile_tfd(hamiltonian, 0.0).plan
    assert (plan.degree, plan.overlap, plan.doubts) == (2, pytest.approx(1), ())
    assert plan.gap == pytest.approx(2 * (len(plan.factors.couplings) / hamiltonian.num_qubits - 1))


def test_the_overlap_of_a_frustrated_ring_is_exact():
    ring = qg.models.tfim(9, j=-1, h=0, periodic=True)
    program = qg.compile_tfd(ring, 3.0, construction="lean")
    true = abs(np.vdot(tfd(ring, 3.0), Statevector(program.warm_start).data)) ** 2
    assert (program.plan.overlap_source, program.plan.overlap) == ("computed", pytest.approx(true))


def test_the_overlap_of_a_long_ring_has_a_closed_form():
    sites, beta = 21, 0.4

    def partition(b):
        return np.cosh(b) ** sites - np.sinh(b) ** sites

    ring = qg.models.tfim(sites, j=-1, h=0, periodic=True)
    overlap = qg.compile_tfd(ring, beta, warm_start="bell").plan.figures["overlap"]
    assert "MPS" in overlap.method
    assert abs(overlap.value - partition(beta / 2) ** 2 / partition(beta)) <= overlap.uncertainty


def test_equal_operators_give_equal_plans():
    chain = qg.models.tfim(13, h=0)
    assert qg.compile_tfd(1 * chain, 0.3).plan == qg.compile_tfd(chain, 0.3).plan


def test_a_dense_system_is_guessed_with_a_warning_when_warm_and_refused_when_cold():
    with pytest.warns(qg.PlanWarning, match="high temperature"):
        assert qg.compile_tfd(all_to_all(14), 0.5).plan.source == "estimated"
    with pytest.raises(qg.UnknownFigureError, match=r"Pass gap= \(--gap\) and overlap="):
        qg.compile_tfd(all_to_all(14), 20.0)


def test_a_users_start_on_a_long_chain():
    circuit = QuantumCircuit(26)
    circuit.x(range(26))
    field = SparsePauliOp.from_sparse_list([("Z", [s], 1.0) for s in range(13)], 13)
    plan = qg.compile_tfd(field, 1.0, warm_start=circuit).plan
    assert plan.overlap == pytest.approx((1 + np.exp(-2)) ** -13)


def test_annealing_at_size():
    plan = qg.compile_tfd(qg.models.tfim(14, h=0), 0.6, warm_start="anneal").plan
    betas = [stage.factors.beta for stage in plan.stages]
    assert betas == sorted(betas) != []
    assert plan.success_probability >= 0.5


@pytest.mark.parametrize("beta", [30.0, 1e4])
def test_a_cold_system_is_prepared_warmer(beta):
    hamiltonian = qg.models.hubbard(2, mu=2)
    program = qg.compile_tfd(hamiltonian, beta)
    plan = program.plan
    distance = 1 - abs(np.vdot(tfd(hamiltonian, beta), tfd(hamiltonian, plan.factors.beta))) ** 2
    assert plan.factors.beta < 20 < plan.beta == beta
    assert plan.budget.temperature == pytest.approx(distance, rel=1e-3)
    assert "prepares the TFD at beta" in plan.notes[0]
    assert outcome(program, hamiltonian, beta)[0] <= 1e-3


def test_a_system_with_low_levels_is_not_taken_for_cold():
    hamiltonian = SparsePauliOp(["ZI", "IZ"], [1.0, 0.01])
    assert qg.compile_tfd(hamiltonian, 30.0).plan.factors.beta == 30.0


@pytest.mark.parametrize("infidelity", [0.5, 0.05])
@pytest.mark.parametrize("hamiltonian", [qg.models.tfim(2), random_hamiltonian(3, 1)])
def test_the_filter_never_leaves_the_state_worse(hamiltonian, infidelity):
    program = qg.compile_tfd(hamiltonian, 1.0, infidelity=infidelity)
    before = abs(np.vdot(tfd(hamiltonian, 1.0), Statevector(program.warm_start).data)) ** 2
    assert 1 - outcome(program, hamiltonian, 1.0)[0] >= before - 1e-12
