"""Phases for a threshold polynomial: from pyqsp or nlft-qsp, and verified here."""

import contextlib
import io
import threading
from collections.abc import Callable

import numpy as np
import scipy.fft

from qgibbs_circuits.errors import PhaseError
from qgibbs_circuits.memory import require_bytes
from qgibbs_circuits.polynomials.minimax import PEAK, chebyshev_filter
from qgibbs_circuits.polynomials.threshold import MAX_DEGREE

MAX_PYQSP_DEGREE = 100  # its time grows as the cube of the degree
PHASE_TOLERANCE = 1e-9

_BYTES_PER_DEGREE = 400_000  # nlft-qsp takes half to all of this
_STDOUT = threading.Lock()  # overlapping redirections would restore the wrong stream


def threshold_phases(degree: int, edge: float) -> np.ndarray:
    """Phases φ_0 to φ_d whose `response` is `PEAK` times the Chebyshev filter."""
    return solve_phases(lambda x: PEAK * chebyshev_filter(x, degree, edge), degree)


def solve_phases(polynomial: Callable[[np.ndarray], np.ndarray], degree: int) -> np.ndarray:
    """Phases whose `response` is a polynomial of this degree and its parity, below 1 in size.

    Raises:
        PhaseError: If the degree is too high to solve, or the solution is not accurate.
    """
    if degree > MAX_DEGREE:
        raise PhaseError(
            f"The threshold polynomial has degree {degree:,}, and phases are solved up to "
            f"{MAX_DEGREE:,}. Raise the gap or the infidelity. Gate counts need no phases."
        )
    advice = "Raise the gap or the infidelity."
    require_bytes(_BYTES_PER_DEGREE * degree, task="Solving for the phases", advice=advice)
    count = degree + 1
    series = scipy.fft.dct(polynomial(np.cos(np.pi * (np.arange(count) + 0.5) / count))) / count
    series[0] /= 2
    series[count % 2 :: 2] = 0
    try:
        rotations = (_by_pyqsp if degree <= MAX_PYQSP_DEGREE else _by_nlft)(series)
    except Exception as error:  # nlft-qsp's errors have no narrower base
        raise PhaseError(f"The phase solver failed at degree {degree}: {error!r}.") from error
    # The solvers have X rotations between the phases, where the circuit has reflections.
    phases = rotations - np.pi / 2
    phases[0] += degree % 4 * np.pi / 2 + np.pi / 4
    phases[-1] += np.pi / 4

    # A polynomial of degree d that is small at these nodes is small on all of [-1, 1].
    nodes = np.cos(np.linspace(0, np.pi / 2, 2 * degree + 1))
    miss = np.abs(response(phases, nodes) - polynomial(nodes)).max()
    if len(phases) != count or not miss <= PHASE_TOLERANCE:
        raise PhaseError(
            f"The phases for degree {degree} miss the polynomial by {miss:.1e}, so no circuit was "
            "built. Try a slightly different infidelity."
        )
    return phases


def response(phases: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Re <0| e^{iφ_d Z} R ⋯ R e^{iφ_0 Z} |0>, with the reflection R = x Z + √(1-x²) X.

    This is what the threshold circuit does to a singular value x.
    """
    sine = np.sqrt(1 - x**2)
    inside, outside = np.full(len(x), np.exp(1j * phases[0])), np.zeros(len(x), dtype=complex)
    for turn in np.exp(1j * phases[1:]):
        inside, outside = turn * (x * inside + sine * outside), (sine * inside - x * outside) / turn
    return inside.real


def _by_pyqsp(series: np.ndarray) -> np.ndarray:
    from pyqsp import sym_qsp_opt  # here, because importing it loads matplotlib

    with _STDOUT, contextlib.redirect_stdout(io.StringIO()):
        # One more Newton step follows the last test of `crit`, and squares the error.
        parity = (len(series) - 1) % 2
        protocol = sym_qsp_opt.newton_solver(series[parity::2], parity, crit=1e-7, maxiter=30)[3]
    phases = np.array(protocol.full_phases, dtype=float)
    phases[0] -= np.pi / 2  # pyqsp puts the polynomial in the imaginary part
    return phases


def _by_nlft(series: np.ndarray) -> np.ndarray:
    from nlft_qsp import ChebyshevQSPPhaseFactors, ChebyshevTExpansion  # loads matplotlib too

    expansion = ChebyshevTExpansion(series.tolist())
    return np.array(ChebyshevQSPPhaseFactors.solve(expansion).phi, dtype=float)
