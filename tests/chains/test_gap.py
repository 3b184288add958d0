import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from tests.chains.samples import disordered_chain
from tests.references import site_paulis


def assert_covers(gap, exact, relative):
    assert abs(gap.value - exact) <= gap.uncertainty <= relative * exact
    assert gap.converged


@pytest.mark.parametrize(
    ("hamiltonian", "options"),
    [
        (disordered_chain([3, 0, 5, 1, 4, 2], seed=2), {}),
        (disordered_chain(range(5), seed=3), {"sampler": "dll-metropolis", "weight": "delta"}),
        (qg.models.tfim(5, periodic=True), {"couplings": site_paulis(5, "YZ")}),
        (qg.models.heisenberg(4), {}),
        (SparsePauliOp("Y"), {}),
    ],
    ids=["shuffled", "metropolis", "ring", "symmetric", "one qubit"],
)
def test_the_uncertainty_covers_the_exact_gap(hamiltonian, options, capfd):
    gap = qg.chain_gap(hamiltonian, 0.6, **options)
    assert_covers(gap, qg.exact.parent_gap(hamiltonian, 0.6, **options), relative=0.03)
    assert gap.source == "estimated"
    assert capfd.readouterr() == ("", "")


def test_a_long_classical_chain_has_glaubers_gap():
    """With heat-bath rates, the means of the spins obey linear equations, for any bonds."""
    sites, beta = 16, 0.7
    bonds = np.random.default_rng(0).uniform(0.5, 1.2, sites - 1)
    terms = [("ZZ", [k, k + 1], -bond) for k, bond in enumerate(bonds)]
    left, right = beta * np.r_[0, bonds], beta * np.r_[bonds, 0]
    aligned, opposed = np.tanh(left + right), np.tanh(left - right)
    pull = np.diag((aligned + opposed)[1:], -1) + np.diag((aligned - opposed)[:-1], 1)
    gap = qg.chain_gap(
        SparsePauliOp.from_sparse_list(terms, sites),
        beta,
        sampler=qg.DLL(lambda nu: (2 * np.cosh(beta * nu / 2)) ** -0.5),
        couplings=site_paulis(sites, "XZ"),
    )
    assert_covers(gap, 1 - np.linalg.eigvals(pull / 2).real.max(), relative=0.01)


@pytest.mark.parametrize("slowest", [0, 13, 29])
def test_the_slowest_of_many_free_spins_is_found_wherever_it_is(slowest):
    """At β = 0, X, Y and Z of strength c relax a spin at the rate 4c²."""
    strengths = np.random.default_rng(slowest).uniform(1.01, 1.1, 30)
    strengths[slowest] = 1.0
    couplings = [1e3 * strengths[k // 3] * a for k, a in enumerate(site_paulis(30, "XYZ"))]
    gap = qg.chain_gap(qg.models.tfim(30, j=0.0), 0.0, couplings=couplings)
    assert_covers(gap, 4e6, relative=0.005)


def test_a_plans_factors_give_its_gap_every_time():
    hamiltonian = disordered_chain([2, 0, 3, 1], seed=4)
    plan = qg.compile_tfd(hamiltonian, 0.7, construction="lean", warm_start="bell").plan
    gap = qg.chain_gap(plan.factors)
    assert_covers(gap, plan.gap, relative=0.03)
    assert qg.chain_gap(plan.factors) == gap


def test_a_degenerate_kernel_gives_a_gap_that_cannot_be_told_from_zero():
    gap = qg.chain_gap(qg.models.tfim(4), 1.0, couplings=site_paulis(4, "X"))  # keeps the parity
    assert gap.low == 0
    assert gap.high < 0.01
    assert not gap.converged


@pytest.mark.parametrize(
    ("hamiltonian", "options", "message"),
    [
        (qg.models.tfim((4, 4)), {}, "4 qubits wide"),
        (qg.models.tfim(12, j=0.0) + SparsePauliOp("Z" * 12), {}, "cover 12 qubits"),
        (qg.models.tfim(12), {"couplings": [SparsePauliOp("X" * 12)]}, "cover 12 qubits"),
        (qg.models.tfim(3), {"sampler": "ckg"}, "needs a DLL sampler"),
        (qg.models.tfim(3), {"sampler": "dll"}, "plan.factors"),
        (qg.models.tfim(3), {"weight": lambda t: np.exp(-t * t)}, "'g' or 'delta'"),
        (qg.models.tfim(3), {"weight": "flat"}, "weight"),
        (qg.models.tfim(3), {"beta": None}, "Pass a Hamiltonian and beta"),
    ],
)
def test_what_windows_cannot_represent_is_refused(hamiltonian, options, message):
    with pytest.raises(qg.InputError, match=message):
        qg.chain_gap(hamiltonian, **{"beta": 1.0, **options})


def test_factors_come_alone_and_from_a_dll_sampler():
    hamiltonian = SparsePauliOp("Z")
    with pytest.raises(qg.InputError, match="pass them alone"):
        qg.chain_gap(qg.design_factors(hamiltonian, 1.0), 2.0)
    with pytest.raises(qg.InputError, match="DLL sampler"):
        qg.chain_gap(qg.design_factors(hamiltonian, 1.0, sampler="ckg"))
