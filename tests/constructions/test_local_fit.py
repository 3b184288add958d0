import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp
from scipy.linalg import expm

import qgibbs_circuits as qg
from qgibbs_circuits.constructions.local.fit import LocalFit
from qgibbs_circuits.errors import InputError, PlanningError
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.models import heisenberg, hubbard, syk, tfim
from tests.references import first_order_factor, pauli_sums, random_hamiltonian, site_paulis


def fit_of(hamiltonian, beta, letters="YZ", **options):
    couplings = tuple(site_paulis(hamiltonian.num_qubits, letters))
    return LocalFit(Dynamics(hamiltonian, beta, qg.DLL(), couplings), **options)


def true_defects(sharps, hamiltonian, beta):
    root = expm(-beta * hamiltonian.to_matrix() / 2)
    root /= np.linalg.norm(root)
    return np.array([np.linalg.norm(b @ root - root @ b.conj().T) ** 2 for b in sharps])


def matrices(factors):
    return [sharp.to_matrix() for sharp in factors.sharps]


def gap(sharps):
    factors = [first_order_factor(sharp, sharp.conj().T) for sharp in sharps]
    return np.linalg.eigvalsh(sum(factor.conj().T @ factor for factor in factors))[1]


def relative(sharp, site):
    """The terms with their qubits counted from `site`."""
    return frozenset(
        (frozenset(zip(letters, [(q - site) % sharp.num_qubits for q in qubits], strict=True)), c)
        for letters, qubits, c in sharp.to_sparse_list()
    )


@pytest.mark.parametrize(
    ("hamiltonian", "beta"),
    [
        (tfim(7), 1.0),
        (tfim(6, periodic=True), 1.0),
        (tfim((2, 3), h=2), 0.3),
        (heisenberg(7), 0.5),
        (hubbard(3, mu=2), 0.5),
        (random_hamiltonian(4, seed=1), 1.0),
    ],
)
@pytest.mark.parametrize("defect", [1e-2, 1e-5])
def test_the_estimated_defects_are_safe_and_tight(hamiltonian, beta, defect):
    factors = fit_of(hamiltonian, beta).factors(defect)
    found = true_defects(matrices(factors), hamiltonian, beta)
    assert np.all(found <= np.array(factors.defects) + 1e-20)
    assert factors.error**2 / 15 < found.sum() < factors.error**2 <= defect


@given(pauli_sums(3), pauli_sums(3, max_terms=3), st.floats(0, 1.5))
def test_any_coupling_keeps_its_coefficients_and_meets_the_error(hamiltonian, coupling, beta):
    factors = qg.design_local_factors(hamiltonian, beta, couplings=[coupling], error=1e-3)
    assert true_defects(matrices(factors), hamiltonian, beta)[0] <= 1e-6
    kept = dict(factors.sharps[0].to_list())
    for label, coefficient in coupling.to_list():
        assert kept[label].real == pytest.approx(coefficient.real)


def test_a_long_chain_has_few_strings_and_few_classes():
    factors = fit_of(tfim(100), 1.0).factors(1e-3)
    shapes = [relative(sharp, index // 2) for index, sharp in enumerate(factors.sharps)]
    assert len(set(shapes)) <= 10
    assert len(set(shapes[6:-6])) == 2
    assert len({string for shape in shapes for string, _ in shape}) <= 24
    assert factors.alpha < 10 * np.hypot(1.7, 2.7)


def test_the_bulk_of_a_long_chain_is_accurate_on_a_short_one():
    factors = fit_of(tfim(100), 1.0).factors(1e-8)
    moved = [
        SparsePauliOp.from_sparse_list(
            [(p, [q - 46 for q in qubits], c) for p, qubits, c in sharp.to_sparse_list()], 9
        ).to_matrix()
        for sharp in factors.sharps[100:102]
    ]
    assert true_defects(moved, tfim(9), 1.0).sum() < 1e-10


def test_the_edges_of_a_grid_draw_on_the_strings_of_its_bulk():
    factors = fit_of(tfim((8, 8), h=2), 0.3).factors(1e-3)
    shapes = [relative(sharp, index // 2) for index, sharp in enumerate(factors.sharps)]
    assert len(set(shapes)) <= 2 * 9
    bulk = {string for shape in shapes[2 * 27 : 2 * 28] for string, _ in shape}
    assert {string for shape in shapes for string, _ in shape} == bulk


@pytest.mark.parametrize(
    ("hamiltonian", "beta"), [(tfim(2), 1.0), (tfim(4), 2.0), (random_hamiltonian(3, seed=3), 1.0)]
)
def test_the_refit_keeps_the_gap_of_glauber_dynamics(hamiltonian, beta):
    energies, vectors = np.linalg.eigh(hamiltonian.to_matrix())
    rates = 2 / (1 + np.exp(beta * np.subtract.outer(energies, energies) / 2))
    couplings = site_paulis(hamiltonian.num_qubits, "YZ")
    glauber = [rates * (vectors.conj().T @ a.to_matrix() @ vectors) for a in couplings]
    assert gap(matrices(fit_of(hamiltonian, beta).factors(1e-5))) > 0.4 * gap(glauber)


def test_the_scale_of_h_its_constant_and_earlier_calls_change_nothing():
    hamiltonian = tfim(12, h=0.7)
    used = fit_of((hamiltonian + SparsePauliOp("I" * 12, 1e9)) * 1e-7, 1e7)
    used.factors(1e-7)
    assert used.factors(1e-3).sharps == fit_of(hamiltonian, 1.0).factors(1e-3).sharps


@pytest.mark.parametrize(
    ("hamiltonian", "beta"),
    [(tfim(3), 0.0), (SparsePauliOp("III", 0.0), 1.0), (SparsePauliOp("III", 2.0), 1.0)],
)
def test_without_dynamics_the_factors_are_the_couplings(hamiltonian, beta):
    factors = qg.design_local_factors(hamiltonian, beta)
    assert list(factors.sharps) == site_paulis(3, "XYZ")
    assert factors.error == 0


def test_commuting_terms_and_an_idle_qubit():
    hamiltonian = SparsePauliOp(["IZZI", "IIZZ"], [1.0, -0.5])
    factors = qg.design_local_factors(hamiltonian, 3.0, error=1e-5)
    assert true_defects(matrices(factors), hamiltonian, 3.0).sum() <= 1e-10
    assert list(factors.sharps[9:]) == site_paulis(4, "XYZ")[9:]


@pytest.mark.parametrize(
    ("hamiltonian", "beta"),
    [
        (heisenberg(40), 2.0),
        (syk(16), 4.0),
        (tfim(3), 1e6),
        (SparsePauliOp(["Z" * 40]), 1.0),
    ],
)
def test_cold_or_dense_models_are_refused(hamiltonian, beta):
    with pytest.raises(PlanningError, match=r"1024 strings.*construction='lean'"):
        qg.design_local_factors(hamiltonian, beta)


def test_a_lower_limit_refuses_sooner():
    with pytest.raises(PlanningError, match="limit of 8 strings"):
        fit_of(tfim(5), 1.0, max_strings=8).factors(1e-4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"beta": -1.0}, "beta"),
        ({"beta": 1.0, "error": 0.0}, "error"),
        ({"beta": 1.0, "couplings": [SparsePauliOp("XI", 1j)]}, "Hermitian"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        qg.design_local_factors(tfim(2), **arguments)


def test_a_cluster_has_its_own_kernel_and_the_large_system_inside():
    field = SparsePauliOp.from_sparse_list([("Y", [site], 0.4) for site in range(30)], 30)
    factors = fit_of(tfim(30) + field, 1.0).factors(1e-4)
    sites = [13, 10, 11, 12, 16, 15, 14]
    place = {site: qubit for qubit, site in enumerate(sites)}

    def restricted(operator):
        terms = [t for t in operator.to_sparse_list() if set(t[1]) <= set(sites)]
        return SparsePauliOp.from_sparse_list(
            [(p, [place[k] for k in q], c) for p, q, c in terms], 7
        )

    sharps = factors.cluster_sharps(range(20, 34), sites)
    assert true_defects(sharps, restricted(factors.hamiltonian), 1.0).max() < 1e-20
    for index in (26, 27):
        difference = sharps[index - 20] - restricted(factors.sharps[index]).to_matrix()
        assert np.linalg.norm(difference, 2) < 3e-3


def test_every_site_of_a_torus_has_the_same_coefficients():
    factors = fit_of(tfim((6, 6), h=2, periodic=True), 0.3).factors(1e-4)
    assert len({tuple(np.sort(sharp.coeffs)) for sharp in factors.sharps}) == 2
