"""The error model that needs no matrix."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp
from scipy.linalg import expm, logm

import qgibbs_circuits as qg
from qgibbs_circuits.evaluators.estimates import Estimates
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from tests.references import pauli_sums, site_paulis, tfd


@settings(max_examples=60)
@given(pauli_sums(3, max_terms=9), st.sampled_from([2, 4]), st.floats(0.1, 4), st.floats(0.1, 1))
def test_the_trotter_estimate_is_not_exceeded(hamiltonian, order, beta, share):
    estimates, trotter = Estimates(hamiltonian), DenseTrotter(hamiltonian)
    assert estimates.is_exact == trotter.is_exact
    if not trotter.is_exact:
        step = share * estimates.step_limit
        root = expm(-beta / 2 * logm(trotter.matrix(step, order)) / (1j * step)).flatten("F")
        error = 1 - abs(np.vdot(root, tfd(hamiltonian, beta))) ** 2 / np.vdot(root, root).real
        assert error <= estimates.trotter_error(beta, step, order) + 1e-13


def test_the_lines_of_a_commuting_hamiltonian_are_exact():
    hamiltonian = qg.models.tfim((2, 2), h=0) + SparsePauliOp("IIIZ", 0.3)
    lines = Estimates(hamiltonian).lines(tuple(site_paulis(4, "X")))
    energies = np.diag(hamiltonian.to_matrix()).real
    flips = [abs(energies[k] - energies[k ^ 1 << q]) for k in range(16) for q in range(4)]
    frequencies, counts = np.unique(np.round(flips, 9), return_counts=True)
    np.testing.assert_allclose([lines.frequencies, lines.strengths], [frequencies, counts / 64])
