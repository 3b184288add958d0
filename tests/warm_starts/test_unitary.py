from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp, Statevector

import qgibbs_circuits as qg
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.warm_starts import angles as design
from tests.references import heralded, lowered, outcome, pauli_sums, random_hamiltonian, tfd

rotations, clusters = qg.unitary_start, partial(qg.unitary_start, name="clusters")


def overlap(circuit, hamiltonian, beta):
    return abs(tfd(hamiltonian, beta).conj() @ Statevector(lowered(circuit)).data) ** 2


def random_chain(sites, seed):
    rng = np.random.default_rng(seed)
    supports = 3 * [[s, s + 1] for s in range(sites - 1)] + 2 * [[s] for s in range(sites)]
    terms = [("".join(rng.choice(list("XYZ"), len(s))), s, rng.uniform(-1, 1)) for s in supports]
    return SparsePauliOp.from_sparse_list(terms, sites).simplify()


@pytest.mark.parametrize(
    "hamiltonian", [qg.models.tfim(6), qg.models.heisenberg(6), random_chain(6, 5)]
)
def test_rotations_reach_nine_tenths_within_thirty_cx_a_site(hamiltonian):
    circuit = rotations(hamiltonian, 1.0)
    assert overlap(circuit, hamiltonian, 1.0) >= 0.9
    assert lowered(circuit).count_ops()["cx"] <= 30 * 6


@given(pauli_sums(3, max_terms=3))
def test_rotations_are_right_to_first_order_without_any_fit(hamiltonian):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(design, "PATCH_SITES", 0)
        assert 1 - overlap(rotations(hamiltonian, 0.05), hamiltonian, 0.05) < 1e-5


def test_angles_fitted_on_patches_serve_a_longer_chain(monkeypatch):
    monkeypatch.setattr(design, "PATCH_SITES", 4)
    assert overlap(rotations(qg.models.tfim(7), 1.0), qg.models.tfim(7), 1.0) > 0.97


@pytest.mark.parametrize("build", [rotations, clusters])
def test_long_chains_diagonalise_only_patches(build, monkeypatch):
    monkeypatch.setattr(design, "PATCH_SITES", 3)
    sizes, diagonalise = [], Spectrum.of
    monkeypatch.setattr(Spectrum, "of", lambda h: sizes.append(h.num_qubits) or diagonalise(h))
    assert lowered(build(qg.models.tfim(40), 1.0)).count_ops()["cx"] <= 30 * 40
    assert max(sizes) <= 3
    assert len(sizes) <= 2 * 40


@pytest.mark.parametrize(("sites", "beta", "expected"), [(4, 1, 0.88), (6, 2, 0.66)])
def test_clusters_have_their_independently_computed_overlap(sites, beta, expected):
    hamiltonian = qg.models.tfim(sites)
    assert round(overlap(clusters(hamiltonian, beta), hamiltonian, beta), 2) == expected


@settings(max_examples=15)
@given(pauli_sums(2), pauli_sums(1), st.floats(0, 3))
def test_clusters_are_exact_on_independent_parts(pair, single, beta):
    hamiltonian = pair.apply_layout([2, 0], 3) + single.apply_layout([1], 3)
    assert overlap(clusters(hamiltonian, beta), hamiltonian, beta) == pytest.approx(1, abs=1e-7)


def test_auto_is_the_cheapest_per_success():
    hamiltonian = random_hamiltonian(3, 1)
    programs = {
        name: qg.compile_tfd(hamiltonian, 1.5, warm_start=name)
        for name in ("auto", "bell", "clusters", "rotations")
    }
    costs = {}
    for name, program in programs.items():
        infidelity, success = outcome(program, hamiltonian, 1.5)
        assert infidelity <= 1e-3
        assert success == pytest.approx(program.plan.overlap, rel=0.04)
        assert (
            program.resources().start_two_qubit_gates
            == lowered(program.warm_start).count_ops()["cx"]
        )
        costs[name] = lowered(program.circuit).count_ops()["cx"] / success
    assert costs["auto"] == min(costs.values()) == costs[programs["auto"].plan.warm_start]
    assert programs["auto"].resources().two_qubit_gates_per_success == pytest.approx(costs["auto"])


@pytest.mark.parametrize("qubits", [1, 2])
def test_auto_never_loads_the_answer_as_one_cluster(qubits):
    assert qg.compile_tfd(random_hamiltonian(qubits, 1), 2.0).plan.warm_start == "rotations"


def test_patches_agree_on_a_cold_chain():
    """Fitted without damping, this start has an overlap of 0.3."""
    hamiltonian = qg.models.heisenberg(9)
    circuit = lowered(qg.unitary_start(hamiltonian, 2.0))
    assert abs(np.vdot(tfd(hamiltonian, 2.0), heralded(circuit, 9))) ** 2 > 0.6
