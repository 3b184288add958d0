import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qgibbs_circuits.evaluators.levels import Levels
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from tests.evaluators.test_amplitudes import by_qiskit, random_gates
from tests.references import pauli_sums, tfd


@given(pauli_sums(3), st.sampled_from([0.0, 0.7, 5.0]), st.integers(0, 99))
def test_energies_and_overlap_are_exact(hamiltonian, beta, seed):
    levels, gates = Levels(hermitian_operator(hamiltonian)), random_gates(3, seed)
    energies = np.linalg.eigvalsh(hamiltonian.to_matrix())
    assert np.allclose(levels.energies, energies - energies.mean())
    expected = abs(np.vdot(tfd(hamiltonian, beta), by_qiskit(3, gates))) ** 2
    assert levels.overlap(beta, gates) == pytest.approx(expected, abs=1e-12)
