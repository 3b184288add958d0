from functools import partial

import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.constructions.evolved.candidates import FittedWeights
from tests.references import (
    WEIGHTS,
    dll_factors,
    first_order_factor,
    random_hamiltonian,
    site_paulis,
    tfd,
)


@pytest.mark.parametrize(
    ("qubits", "construction"), [(2, "lean"), (3, "lean"), (2, "local"), (1, "paper")]
)
def test_the_plan_describes_the_gates(qubits, construction):
    hamiltonian = random_hamiltonian(qubits, 11)
    program = qg.compile_tfd(hamiltonian, 1.2, construction=construction, warm_start="bell")
    plan, budget = program.plan, program.plan.budget
    _, singular, rows = np.linalg.svd(program.encoding.matrix(), full_matrices=False)
    assert plan.gap == pytest.approx(singular[-2] ** 2, rel=1e-6)
    assert plan.alpha == pytest.approx(program.encoding.alpha)
    assert plan.edge == pytest.approx(singular[-2] / program.encoding.alpha, rel=1e-6)
    assert budget.trotter + budget.filter + budget.polynomial <= budget.requested == 1e-3
    state = program.simulate().state.data
    assert budget.polynomial == pytest.approx(1 - abs(rows[-1] @ state) ** 2, rel=1e-3)
    kernel_error = np.sqrt(1 - abs(rows[-1] @ tfd(hamiltonian, 1.2)) ** 2)
    parts = np.sqrt([budget.trotter, budget.filter])
    assert np.ptp(parts) - 1e-4 <= kernel_error <= parts.sum() + 1e-4


@pytest.mark.parametrize("sampler", WEIGHTS)
def test_a_named_sampler_keeps_the_gap_of_its_h0(sampler):
    hamiltonian, couplings = random_hamiltonian(2, 5), site_paulis(2, "XZ")
    q = partial(WEIGHTS[sampler], beta=1.5)
    stack = np.vstack([first_order_factor(*dll_factors(hamiltonian, 1.5, a, q)) for a in couplings])
    program = qg.compile_tfd(hamiltonian, 1.5, sampler=sampler, couplings=couplings, infidelity=0.1)
    assert program.plan.gap == pytest.approx(
        np.linalg.eigvalsh(stack.conj().T @ stack / 2)[1], rel=0.02
    )


@pytest.mark.parametrize(
    ("sampler", "gap"), [("dll-gaussian", 0.5712525), ("dll-metropolis", 0.49557708)]
)
def test_the_papers_construction_has_the_parent_gap_and_the_lemmas_grid(sampler, gap):
    options = {"sampler": sampler, "couplings": site_paulis(2, "XYZ"), "construction": "paper"}
    plan = qg.compile_tfd(qg.models.tfim(2, h=0.1), 1.0, warm_start="bell", **options).plan
    assert plan.gap == pytest.approx(gap, rel=0.02)
    assert plan.quadrature.error <= np.sqrt(1e-3) * plan.gap / 2
    share, times = plan.quadrature.error / plan.factors.alpha**2, plan.quadrature.grid.times
    assert -times[0] == pytest.approx(np.log(32 / (np.pi * share)) / (2 * np.pi))
    assert 1 <= 1 / (times[1] - times[0]) / (4 * np.log(17 / share) / np.pi) < 2


def test_a_looser_bound_costs_fewer_gates():
    programs = [
        qg.compile_tfd(random_hamiltonian(2, 2), 1.0, infidelity=x, warm_start="bell")
        for x in (0.1, 1e-3, 1e-5)
    ]
    loose, middle, tight = (program.resources().two_qubit_gates for program in programs)
    assert loose < middle < tight


@pytest.mark.parametrize(
    ("couplings", "options"),
    [
        (site_paulis(3, "X"), {}),
        (site_paulis(3, "X"), {"construction": "paper"}),
        (site_paulis(3, "X"), {"sampler": "ckg"}),
        (site_paulis(3, "X"), {"sampler": "davies"}),
        (site_paulis(2, "Y"), {}),
        ([SparsePauliOp("III")], {}),
    ],
)
def test_couplings_that_leave_the_kernel_degenerate(couplings, options):
    hamiltonian = qg.models.tfim(couplings[0].num_qubits)
    with pytest.raises(qg.DegenerateKernelError, match="degenerate"):
        qg.compile_tfd(hamiltonian, 1.0, couplings=couplings, **options)


def test_one_coupling_needs_the_quadrature():
    hamiltonian, couplings = random_hamiltonian(1, 0), [SparsePauliOp("X")]
    with pytest.raises(qg.DegenerateKernelError, match="suffice for construction='paper'"):
        qg.compile_tfd(hamiltonian, 2.0, couplings=couplings)
    assert qg.compile_tfd(hamiltonian, 2.0, couplings=couplings, construction="paper").plan.gap > 0


@pytest.mark.parametrize(
    ("hamiltonian", "sampler"),
    [
        (qg.models.tfim(3, h=0) + SparsePauliOp("IIZ", 0.01), "dll"),
        (qg.models.tfim(2), "dll-gaussian"),
    ],
)
def test_a_gap_below_double_precision(hamiltonian, sampler):
    with pytest.raises(qg.GapTooSmallError, match="double precision"):
        qg.compile_tfd(hamiltonian, 40.0, sampler=sampler)


def test_a_candidate_past_a_limit_does_not_lose_the_plan_already_found(monkeypatch):
    found, try_out = [], FittedWeights.try_out

    def fail_once_there_is_a_plan(self, choice, judge):
        if any(found):
            found.append(None)
            raise qg.PlanningError("past a limit")
        found.append(try_out(self, choice, judge))
        return found[-1]

    monkeypatch.setattr(FittedWeights, "try_out", fail_once_there_is_a_plan)
    program = qg.compile_tfd(qg.models.tfim(3), 1.0, construction="lean", warm_start="bell")
    assert found[-1] is None
    assert program.plan.gap == found[-2][1].gap


@pytest.mark.parametrize("sampler", ["dll-gaussian", "dll-metropolis"])
@pytest.mark.parametrize("gap", [None, 2.0])
def test_a_loose_request_still_follows_a_given_sampler(sampler, gap):
    hamiltonian = SparsePauliOp(["X", "Y"], [0.15, 0.1])
    plan = qg.compile_tfd(hamiltonian, 1.0, sampler=sampler, infidelity=0.5, gap=gap).plan
    assert plan.factors.grid.num_qubits <= 2
