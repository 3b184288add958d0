import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits import models
from qgibbs_circuits.hamiltonians.ordering import site_order
from qgibbs_circuits.networks import overlap, recipes
from qgibbs_circuits.networks.overlap import chain_overlap, is_narrow
from qgibbs_circuits.plans.local_gates import Rotation
from qgibbs_circuits.warm_starts.angles import choose_rotations
from tests.networks.references import dense_overlap
from tests.references import pauli_sums, random_hamiltonian


def estimate(hamiltonian, beta, gates):
    return chain_overlap(hamiltonian, beta, gates, site_order(hamiltonian))


def assert_covers(result, truth):
    assert result.converged
    assert abs(result.value - truth) <= result.uncertainty < min(0.0032, 0.11 * truth)


def ising_bell_overlap(sites, beta):
    """Z(β/2)² / (2^n Z(β)), from the free fermions of the open chain at J = h = 1."""
    energies = np.linalg.svd(np.eye(sites) + np.eye(sites, k=1), compute_uv=False)
    return np.prod(np.cosh(beta * energies / 2) ** 2 / np.cosh(beta * energies))


@pytest.mark.parametrize(
    ("hamiltonian", "beta"),
    [
        (models.tfim(1), 1.0),
        (models.tfim(5), 0.0),
        (SparsePauliOp("III", 2.0), 1.0),
        (models.tfim(7, j=-1, h=0.4, periodic=True), 3.0),
        (models.tfim((2, 4)), 0.6),
        (models.hubbard(3, mu=2), 1.0),
        (random_hamiltonian(6, seed=3), 1.0),
    ],
)
def test_the_dense_overlap_lies_within_the_uncertainty(hamiltonian, beta):
    gates = choose_rotations(hamiltonian, beta)
    assert_covers(estimate(hamiltonian, beta, gates), dense_overlap(hamiltonian, beta, gates))


@settings(max_examples=15)
@given(pauli_sums(5, max_terms=6), st.floats(0.1, 3.0))
def test_it_does_so_for_any_terms(hamiltonian, beta):
    gates = choose_rotations(hamiltonian, beta)
    assert_covers(estimate(hamiltonian, beta, gates), dense_overlap(hamiltonian, beta, gates))


def test_the_energy_scale_and_a_constant_change_nothing():
    hamiltonian = models.heisenberg(7)
    gates = choose_rotations(hamiltonian, 0.5)
    plain = estimate(hamiltonian, 0.5, gates)
    scaled = estimate(1e6 * hamiltonian + SparsePauliOp("I" * 7, 1e12), 0.5e-6, gates)
    assert scaled.value == pytest.approx(plain.value, rel=1e-9)
    assert scaled.uncertainty == pytest.approx(plain.uncertainty, rel=1e-5)
    assert (scaled.source, scaled.method) == ("estimated", plain.method)


def test_a_tiny_overlap_of_a_long_uniform_chain_comes_from_short_stretches(monkeypatch):
    lengths, apply = [], recipes.apply_to_bell_pairs
    monkeypatch.setattr(
        recipes, "apply_to_bell_pairs", lambda *args: lengths.append(args[1]) or apply(*args)
    )
    assert_covers(estimate(models.tfim(1000), 1.0, []), ising_bell_overlap(1000, 1.0))
    assert sum(lengths) < 1000


def test_stretches_count_each_gate_and_a_defect_once():
    """Without fields the bonds are independent, and a rotation about ZZ is only a phase on each."""
    sites, beta, angle = 301, 0.2, 0.05
    couplings = np.where(np.arange(sites - 1) == 143, 3.0, 1.0)
    terms = [("ZZ", [site, site + 1], j) for site, j in enumerate(couplings)]
    gates = [Rotation(((s, "Z"), (s + 1, "Z")), angle, (s, s + 1)) for s in range(sites - 1)]
    bonds = np.abs(np.cosh(beta * couplings / 2 + 1j * angle)) ** 2 / np.cosh(beta * couplings)
    result = estimate(SparsePauliOp.from_sparse_list(terms, sites), beta, gates)
    assert_covers(result, np.prod(bonds))


def test_an_estimate_that_is_cut_short_says_so(monkeypatch):
    hamiltonian = models.heisenberg((2, 4))
    gates = choose_rotations(hamiltonian, 0.5)
    monkeypatch.setattr(overlap, "MAX_WORK", 5e8)
    result = estimate(hamiltonian, 0.5, gates)
    assert not result.converged
    assert result.method == "MPS of bond dimension 16"
    assert abs(result.value - dense_overlap(hamiltonian, 0.5, gates)) < result.uncertainty


def test_a_system_too_cold_to_evolve_gets_no_estimate():
    result = estimate(models.tfim(12), 1e12, [])
    assert (result.low, result.high, result.converged) == (0, 1, False)


def test_a_start_orthogonal_to_the_tfd_has_no_overlap():
    flip = Rotation(((0, "Z"),), np.pi / 2, (0,))
    assert estimate(models.tfim(2), 1.0, [flip]).value < 1e-20


def test_ladders_are_narrow_and_grids_are_not():
    assert is_narrow(site_order(models.tfim((2, 20))))
    assert not is_narrow(site_order(models.tfim((6, 6))))


def test_tenpy_loads_on_first_use_and_in_silence():
    script = """
import sys
from qgibbs_circuits import models
from qgibbs_circuits.networks.overlap import SiteOrder, chain_overlap
assert "tenpy" not in sys.modules
chain_overlap(models.tfim(3), 1.0, [], SiteOrder((0, 1, 2), 1))
assert "tenpy" in sys.modules
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")
