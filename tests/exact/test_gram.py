import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qgibbs_circuits.exact.gram import Gram, coordinates
from qgibbs_circuits.exact.lanczos import lowest_beside
from tests.references import first_order_factor


@given(st.integers(0, 1000), st.integers(1, 4))
def test_gram_equals_the_dense_product(seed, count):
    rng = np.random.default_rng(seed)
    *sharp, x = rng.normal(size=(count + 1, 4, 4)) + 1j * rng.normal(size=(count + 1, 4, 4))
    stack = np.vstack([first_order_factor(s, s.conj().T) for s in sharp])
    expected = (stack.conj().T @ stack @ x.flatten("F")).reshape(4, 4, order="F")
    np.testing.assert_allclose(Gram(np.array(sharp))(coordinates(x)), coordinates(expected))


@pytest.mark.parametrize("second", [0.0, 1e-11, 1e-4, 0.1])
def test_lanczos_resolves_a_tiny_or_absent_gap(second):
    values = np.r_[0, second, np.linspace(0.1, 1, 400)]
    found, _ = lowest_beside(lambda v: values * v, np.eye(1, len(values))[0])
    assert found == pytest.approx(second, rel=1e-4, abs=1e-15)
