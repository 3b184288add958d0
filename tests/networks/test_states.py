import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import random_unitary

from qgibbs_circuits import models
from qgibbs_circuits.hamiltonians.ordering import SiteOrder, site_order
from qgibbs_circuits.networks import states
from qgibbs_circuits.plans.local_gates import Rotation, Unitary
from tests.networks.references import bell_pairs_after
from tests.references import pauli_sums, random_hamiltonian, tfd


def amplitudes(state, order):
    """In Qiskit's order, by the convention that the module states."""
    count = len(order.qubits)
    bits = state.get_theta(0, count).to_ndarray().reshape([2] * 2 * count)
    qubits = [q for qubit in order.qubits for q in (count + qubit, qubit)]
    return bits.transpose(np.argsort(qubits)[::-1]).ravel()


@given(pauli_sums(5), st.permutations(range(5)))
def test_the_tfd_is_the_dense_one_in_any_order(hamiltonian, qubits):
    order = SiteOrder(tuple(qubits), 2)
    state = states.tfd(hamiltonian, 0.8, order, bond=16, steps=8)
    assert np.linalg.norm(amplitudes(state, order) - tfd(hamiltonian, 0.8)) < 1e-3


def test_the_trotter_error_is_of_second_order():
    hamiltonian = random_hamiltonian(4, seed=1)
    order, exact = site_order(hamiltonian), tfd(hamiltonian, 1.0)
    coarse, fine = (
        np.linalg.norm(
            amplitudes(states.tfd(hamiltonian, 1, order, bond=16, steps=n), order) - exact
        )
        for n in (4, 8)
    )
    assert coarse / fine == pytest.approx(4, rel=0.05)


def test_a_start_is_the_dense_one():
    gates = [
        Rotation(((0, "Y"), (3, "X"), (4, "Z")), 0.7, (0, 3)),
        Unitary((1, 2, 7), random_unitary(8, seed=1).data, (1, 2, 3)),
        Rotation(((2, "Y"), (6, "Y")), -0.4, (2,)),
        Unitary((4, 1), random_unitary(4, seed=2).data, (0, 1)),
        Unitary((7,), random_unitary(2, seed=3).data, (3,)),
        Rotation(((1, "Z"), (6, "Y")), 1.1, (1, 2)),
    ]
    order = SiteOrder((3, 1, 0, 2), 2)
    state = states.start(gates, order, bond=16)
    assert np.allclose(amplitudes(state, order), bell_pairs_after(gates, 4))


def test_a_truncated_state_is_canonical_and_nearly_the_best_of_its_bond_dimension():
    hamiltonian = models.heisenberg(6)
    order = site_order(hamiltonian)
    state, exact = states.tfd(hamiltonian, 1.0, order, bond=6, steps=8), tfd(hamiltonian, 1.0)
    assert max(state.chi) <= 6
    assert np.abs(state.norm_test()).max() < 1e-9
    by_site = exact.reshape([2] * 12).transpose(np.arange(12).reshape(2, 6).T.ravel())
    tails = [np.linalg.svd(by_site.reshape(4**k, -1))[1][state.chi[k - 1] :] for k in range(1, 6)]
    infidelity = 1 - abs(np.vdot(exact, amplitudes(state, order))) ** 2
    assert infidelity < 2 * sum(tail @ tail for tail in tails)
