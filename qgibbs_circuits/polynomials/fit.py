"""The threshold polynomial of one degree that leaks the least of a given start."""

import numpy as np
import scipy.optimize

from qgibbs_circuits.polynomials.start_spectrum import StartSpectrum
from qgibbs_circuits.polynomials.threshold import Threshold

_MAX_UNKNOWNS = 160  # more shares than this are interpolated, since the fit's time is cubic
_FLOOR = 0.03  # of its root: with a share of exactly 0, some phases are not the rotations we count
_RIDGE = 1e-4  # of the tolerance: makes the fit unique where few modes leave it free


def fitted_threshold(
    spectrum: StartSpectrum, degree: int, edge: float, tolerance: float
) -> Threshold:
    """Minimise Σ weight P(value)² over the modes outside the kernel.

    P is a convex sum of cos(2k arcsin x), so this is least squares with unknowns that are not
    negative. The minimax polynomial is such a sum too, so the fit is at least about as good.
    A leak far below `tolerance` is not worth a further gain.
    """
    minimax, count = Threshold(degree, edge), degree // 2 + 1
    angles = np.arcsin(np.minimum(spectrum.values[1:], 1))
    weights = spectrum.weights[1:] / spectrum.weights[0]
    basis = np.eye(count) if count <= _MAX_UNKNOWNS else _coarse_basis(minimax)
    basis = basis + _FLOOR * np.sqrt(tolerance) / count
    waves = np.sqrt(weights)[:, None] * (np.cos(np.outer(angles, 2 * np.arange(count))) @ basis)
    rows = np.linalg.qr(np.vstack([waves, np.sqrt(_RIDGE * tolerance) * basis]), mode="r")
    # The problem is homogeneous, so a soft condition on the sum gives the constrained direction.
    scale = np.sqrt(tolerance)
    system, target = np.vstack([rows / scale, basis.sum(axis=0)]), np.r_[np.zeros(len(rows)), 1]
    try:
        shares = basis @ scipy.optimize.nnls(system, target, maxiter=50 * len(rows))[0]
    except RuntimeError:  # it did not converge
        return minimax
    return Threshold(degree, edge, tuple((shares / shares.sum()).tolist()))


def weakened(threshold: Threshold, strength: float) -> Threshold:
    """`strength` times the polynomial, and the rest times the constant that changes no state."""
    shares = strength * np.maximum(threshold.cosine_shares(), 0)
    shares[0] += 1 - strength
    return Threshold(threshold.degree, threshold.edge, tuple((shares / shares.sum()).tolist()))


def _coarse_basis(minimax: Threshold) -> np.ndarray:
    """Columns of shares: triangles between evenly spaced knots, and the minimax polynomial's."""
    shares = np.maximum(minimax.cosine_shares(), 0)
    places = np.linspace(0, _MAX_UNKNOWNS - 1, len(shares))
    triangles = np.maximum(1 - np.abs(places[:, None] - np.arange(_MAX_UNKNOWNS)), 0)
    return np.c_[triangles / triangles.sum(axis=0), shares]
