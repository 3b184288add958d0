import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qgibbs_circuits.polynomials.fit import fitted_threshold
from qgibbs_circuits.polynomials.start_spectrum import StartSpectrum
from qgibbs_circuits.polynomials.threshold import Threshold

GRID = np.linspace(-1, 1, 4001)


def spectrum(seed, modes, edge):
    rng = np.random.default_rng(seed)
    values, weights = np.r_[0, rng.uniform(edge, 1, modes)], np.r_[1, rng.random(modes) / modes]
    return StartSpectrum(values, weights, np.eye(modes + 1, 1))


@given(st.integers(0, 99), st.integers(1, 40), st.sampled_from([2, 6, 30, 400]))
def test_a_fit_is_bounded_and_leaks_no_more_than_the_minimax_polynomial(seed, modes, degree):
    edge = 1.5 / (degree + 1)
    start = spectrum(seed, modes, edge)
    fitted, minimax = fitted_threshold(start, degree, edge, 1e-6), Threshold(degree, edge)
    assert np.abs(fitted(GRID)).max() <= fitted(0) + 1e-12 == pytest.approx(0.999)
    leaks = [p(start.values[1:]) ** 2 @ start.weights[1:] for p in (fitted, minimax)]
    assert leaks[0] <= 1.01 * leaks[1] + 1e-8


def test_a_start_far_above_the_gap_needs_a_far_lower_degree():
    values = np.r_[0, np.linspace(0.3, 0.6, 50)]
    start = StartSpectrum(values, np.r_[1, np.full(50, 0.002)], np.eye(51, 1))
    assert start.filtered(fitted_threshold(start, 12, 0.01, 1e-3)).infidelity < 1e-3
    assert start.filtered(Threshold(12, 0.01)).infidelity > 0.02


@pytest.mark.parametrize("threshold", [Threshold(14, 0.2), Threshold(4, 0.5, (0.2, 0.5, 0.3))])
def test_the_series_and_the_ripple_are_those_of_the_values(threshold):
    if threshold.shares:
        expected = 0.999 * np.cos(np.outer(np.arcsin(GRID), [0, 2, 4])) @ threshold.shares
    else:
        chebyshev = np.polynomial.Chebyshev.basis(14)
        expected = 0.999 * chebyshev(np.sqrt((1 - GRID**2) / 0.96)) / chebyshev(0.96**-0.5)
    np.testing.assert_allclose(
        [threshold.series()(GRID), threshold(GRID)], [expected] * 2, atol=1e-12
    )
    largest = np.abs(expected[np.abs(GRID) >= threshold.edge - 1e-12]).max()
    assert largest <= threshold.ripple * (1 + 1e-9) <= 1.01 * largest


def test_the_worst_case_adds_amplitudes():
    threshold = Threshold(10, 0.3)
    found = StartSpectrum.worst_case(0.5, 1e-4, 0.0).filtered(threshold).infidelity
    leak = (0.5**0.5 + 0.01) / 0.5**0.5 / np.cosh(10 * np.arctanh(0.3))
    assert found == pytest.approx((0.01 + leak) ** 2)
