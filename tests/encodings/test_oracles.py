import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag, expm

import qgibbs_circuits as qg
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from tests.references import pauli_sums, random_hamiltonian, unitary


def traceless(operator):
    matrix = operator.to_matrix()
    return matrix - np.trace(matrix) / len(matrix) * np.eye(len(matrix))


@given(
    st.lists(st.sampled_from([0, 1e-30, 1]) | st.floats(0.01, 9), min_size=2, max_size=17).filter(
        any
    )
)
def test_prepare(weights):
    state = unitary(qg.prepare(weights))[:, 0]
    expected = np.sqrt(np.pad(weights, (0, len(state) - len(weights))) / sum(weights))
    np.testing.assert_allclose(state, expected, atol=1e-10)


@pytest.mark.parametrize("weights", [[], [0, 0], [1, -1], [1, np.nan], [1j, 1], [[1, 2]], "ab"])
def test_prepare_refuses_bad_weights(weights):
    with pytest.raises(qg.InputError, match="weights"):
        qg.prepare(weights)


@pytest.mark.parametrize(
    "hamiltonian", [random_hamiltonian(2, 1), qg.models.tfim(3), qg.models.heisenberg(3)]
)
@pytest.mark.parametrize("order", [2, 4])
def test_select_converges_to_the_evolution_at_its_order(hamiltonian, order):
    errors = []
    for steps in (2, 4):
        grid = qg.TimeGrid(0.1, (1, 2), offset=-1).refined(steps, order)
        exact = block_diag(*(expm(1j * t * traceless(hamiltonian)) for t in (-0.4, -0.2, 0, 0.2)))
        built = unitary(qg.select(hamiltonian, grid))
        np.testing.assert_allclose(
            unitary(qg.select_transpose(hamiltonian, grid)), built.T, atol=1e-12
        )
        errors.append(np.linalg.norm(built - exact, 2))
    assert errors[0] / errors[1] == pytest.approx(2**order, rel=0.05)


@given(
    pauli_sums(2, max_terms=7),
    st.lists(st.integers(1, 6), max_size=3),
    st.sampled_from([2, 4]),
    st.integers(-2, 2),
)
def test_select_is_the_evolution_that_the_planner_assumes(hamiltonian, repeats, order, offset):
    grid = qg.TimeGrid(0.3, repeats, order, offset)
    effective = DenseTrotter(hamiltonian).effective(grid)
    expected = block_diag(*(effective.evolution(time) for time in grid.times))
    np.testing.assert_allclose(unitary(qg.select(hamiltonian, grid)), expected, atol=1e-10)


def test_select_needs_nothing_dense_and_grows_linearly():
    small, large = (
        qg.select(qg.models.tfim(sites), qg.TimeGrid(0.1, (1, 2))).cx_count for sites in (25, 100)
    )
    assert large < 4.2 * small


@pytest.mark.parametrize(
    "arguments", [(-0.1, (1,)), (0.1, (0,)), (0.1, 3), (0.1, (1,), 3), (0.1, (1,), 2, 0.5)]
)
def test_bad_grids(arguments):
    with pytest.raises(qg.InputError):
        qg.TimeGrid(*arguments)
