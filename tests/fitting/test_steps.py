"""The linear model of a fit, against dense states and finite differences."""

import itertools

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm
from scipy.stats import special_ortho_group

from qgibbs_circuits.fitting.ansatz import Ansatz
from qgibbs_circuits.fitting.slots import best_slots
from qgibbs_circuits.fitting.states import compressed, infidelity, real_part, split
from qgibbs_circuits.fitting.steps import best_angles, rotated
from qgibbs_circuits.fitting.tangents import GENERATORS, Linearisation

SITES, DAMPING = 3, 0.01
circuits = st.tuples(st.lists(st.integers(0, 4), max_size=8), st.integers(0, 999))


def dense(places, gates):
    state = np.eye(4**SITES)[0]
    for place, gate in zip(places, gates, strict=True):
        state = np.kron(np.kron(np.eye(2**place), gate), np.eye(2 ** (4 - place))) @ state
    return state


def contracted(tensors):
    state = np.ones((1, 1))
    for tensor in tensors:
        state = np.tensordot(state, tensor, 1)
    return state.ravel()


def problem(places, seed):
    """A circuit, its state, and a state near that."""
    places = [*places, 0, 2, 4]
    gates = special_ortho_group.rvs(4, len(places), random_state=seed)
    state = dense(places, gates)
    target = state + 0.003 * np.random.default_rng(seed).normal(size=len(state))
    return Ansatz.cut(places, gates), state, target / np.linalg.norm(target)


def least_squares(ansatz, target):
    """The damped Gauss-Newton step, and the sum of squares that it leaves."""
    state, columns = dense(ansatz.places, ansatz.gates), []
    for index in range(len(ansatz.gates)):
        for generator in GENERATORS:
            gates = ansatz.gates.copy()
            gates[index] = generator @ gates[index]
            columns.append(dense(ansatz.places, gates))
    jacobian, residual = np.transpose(columns), target / (state @ target) - state
    step = np.linalg.solve(
        jacobian.T @ jacobian + DAMPING * np.eye(len(columns)), jacobian.T @ residual
    )
    return step, np.sum((jacobian @ step - residual) ** 2) + DAMPING * step @ step


@given(circuits)
@settings(max_examples=10)
def test_a_step_solves_the_dense_normal_equations(circuit):
    ansatz, state, target = problem(*circuit)
    np.testing.assert_allclose(contracted(ansatz.tensors(ansatz.widths(5))), state, atol=1e-12)
    model = Linearisation(ansatz, split(target))
    assert np.isclose(model.loss, -np.log((state @ target) ** 2))
    expected = least_squares(ansatz, target)[0]
    np.testing.assert_allclose(best_angles(model, DAMPING).ravel(), expected, atol=1e-4)


@given(circuits)
@settings(max_examples=5)
def test_the_gain_of_a_slot_is_what_a_gate_there_adds(circuit):
    ansatz, _, target = problem(*circuit)
    before = least_squares(ansatz, target)[1]
    found = best_slots(Linearisation(ansatz, split(target), 5), DAMPING)
    assert found
    for gain, slot in found:
        after = least_squares(ansatz.with_gates({slot: np.eye(4)}), target)[1]
        assert np.isclose(gain, before - after, rtol=0.02, atol=1e-8)


@given(circuits)
def test_merging_keeps_the_state_and_leaves_no_two_gates_in_a_row(circuit):
    ansatz, state, _ = problem(*circuit)
    merged = ansatz.merged()
    np.testing.assert_allclose(dense(merged.places, merged.gates), state, atol=1e-12)
    for place in range(5):
        meeting = [other for other in merged.places if abs(other - place) <= 1]
        assert (place, place) not in itertools.pairwise(meeting)


def test_rotations_are_exponentials():
    angles = np.random.default_rng(0).normal(size=(3, 6))
    expected = [expm(np.tensordot(row, GENERATORS, 1)) for row in angles]
    np.testing.assert_allclose(rotated(np.eye(4), angles), expected, atol=1e-12)


def test_a_real_state_is_recovered_from_complex_tensors():
    state = problem([1, 3], 1)[2]
    first, second, third = split(state)
    found = compressed(real_part([np.exp(0.7j) * first, 2j * second, third]), 1e-20)
    assert np.isclose(abs(contracted(found) @ state), 1)
    assert infidelity(found, compressed(found, 0, bond=1)) > 0.01
