import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp
from scipy.linalg import expm, logm

import qgibbs_circuits as qg
from qgibbs_circuits import memory
from qgibbs_circuits.errors import TooLargeError
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.evaluators.levels import Levels, lines
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.jumps import check_dynamics
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.plans.time_grid import TimeGrid
from tests.evaluators.starts import by_qiskit, random_gates
from tests.references import pauli_sums, random_hamiltonian, tfd


@given(pauli_sums(3), st.sampled_from([0.0, 0.7, 5.0]), st.integers(0, 99))
def test_energies_and_overlap_are_exact(hamiltonian, beta, seed):
    levels, gates = Levels(hermitian_operator(hamiltonian)), random_gates(3, seed)
    energies = np.linalg.eigvalsh(hamiltonian.to_matrix())
    assert np.allclose(levels.energies, energies - energies.mean())
    expected = abs(np.vdot(tfd(hamiltonian, beta), by_qiskit(3, gates))) ** 2
    assert levels.overlap(beta, gates) == pytest.approx(expected, abs=1e-12)


def test_free_spins_overlap_bell_pairs_as_a_product():
    fields = np.linspace(0.2, 1, 10)
    terms = [("X", [site], field) for site, field in enumerate(fields)]
    overlap = Levels(SparsePauliOp.from_sparse_list(terms, 10)).overlap(0.8, [])
    assert overlap == pytest.approx(np.prod(np.cosh(0.4 * fields) ** 2 / np.cosh(0.8 * fields)))


def test_lithium_hydride_has_its_published_ground_energy(shared_file):
    path = shared_file("paddle_LiH.txt")
    constant = float(path.read_text().split()[0])
    assert Levels(qg.read_hamiltonian(path)).energies[0] + constant == pytest.approx(-7.88205905)


def test_a_matrix_beyond_memory_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 10**7)
    with pytest.raises(TooLargeError, match="Diagonalising 10 qubits"):
        _ = Levels(qg.models.tfim(10)).energies


@pytest.mark.parametrize("hamiltonian", [random_hamiltonian(3, 1), qg.models.hubbard(2)])
def test_lines_of_all_levels_are_the_dense_ones(hamiltonian):
    dynamics = check_dynamics(hamiltonian, 1.3, "dll-gaussian", None)
    found = Levels(dynamics.hamiltonian).lines(dynamics)
    expected = BohrLines.of(Spectrum.of(dynamics.hamiltonian), dynamics)
    for name, values in vars(expected).items():
        assert np.allclose(getattr(found, name), values, atol=1e-6)


@pytest.mark.parametrize("beta", [0.0, 1.0, 1e6])
def test_lines_of_a_sample_keep_the_moments(beta, monkeypatch):
    monkeypatch.setattr(lines, "_TRANSITIONS", 64 * 256)
    dynamics = check_dynamics(qg.models.tfim((2, 4), h=1.3), beta, "dll-gaussian", None)
    found = Levels(dynamics.hamiltonian).lines(dynamics)
    expected = BohrLines.of(Spectrum.of(dynamics.hamiltonian), dynamics)
    for name in ("strengths", "thermal"):
        ours, exact = (getattr(each, name) @ each.frequencies**2 for each in (found, expected))
        assert ours == pytest.approx(exact, rel=0.05)


def trotter_infidelity(hamiltonian, beta, grid):
    generator = logm(DenseTrotter(hamiltonian).matrix(grid.step, grid.order)) / (1j * grid.step)
    built, exact = expm(-beta * generator / 2).flatten("F"), tfd(hamiltonian, beta)
    return np.linalg.norm(built - np.vdot(exact, built) * exact) ** 2 / np.linalg.norm(built) ** 2


@given(
    pauli_sums(3).filter(lambda h: len(h) > 1), st.sampled_from([0.2, 3.0]), st.sampled_from([2, 4])
)
def test_trotter_error_is_within_its_uncertainty(hamiltonian, beta, order):
    hamiltonian, grid = hermitian_operator(hamiltonian), TimeGrid(0.1, (1,), order)
    found = Levels(hamiltonian).trotter_error(beta, grid)
    true = trotter_infidelity(hamiltonian, beta, grid)
    assert abs(found.value - true) <= found.uncertainty + 1e-24
    assert found.uncertainty <= 0.1 * true + 1e-18


def test_trotter_error_of_a_sample_and_of_too_long_a_step():
    hamiltonian, grid = qg.models.syk(14, j=4), TimeGrid(0.2, (1,))
    levels = Levels(hamiltonian)
    found = levels.trotter_error(0.5, grid)
    assert found.converged
    assert found.low < trotter_infidelity(hamiltonian, 0.5, grid) < found.high < 2 * found.low
    assert not levels.trotter_error(0.5, TimeGrid(2.0, (1,))).converged
