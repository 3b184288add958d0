"""States and gaps of a system, or of a cluster, that is small enough for dense matrices."""

import math

import numpy as np

from qgibbs_circuits.evaluators.base import MIN_EDGE_SQUARED
from qgibbs_circuits.exact.gram import Gram, coordinates, evolved_stack
from qgibbs_circuits.exact.jumps import Jumps
from qgibbs_circuits.exact.lanczos import Modes, lowest_beside
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.couplings import Couplings, stack_norm
from qgibbs_circuits.polynomials.start_spectrum import StartSpectrum
from qgibbs_circuits.samplers.time_weights import WEIGHT_TOLERANCE, TimeWeight


def tfd_coordinates(spectrum: Spectrum, beta: float) -> np.ndarray:
    """The TFD of `spectrum`, as a real vector in the coordinates of `Gram`."""
    return coordinates(spectrum.sqrt_gibbs(beta)).real


def state_coordinates(amplitudes: np.ndarray) -> np.ndarray:
    """A state of the system and its copy, or each column of a mixed one, as `Gram` takes it."""
    if amplitudes.ndim > 1:
        return np.transpose([state_coordinates(column) for column in amplitudes.T])
    return coordinates(amplitudes.reshape(math.isqrt(len(amplitudes)), -1).T)


def infidelity(real: np.ndarray, other: np.ndarray) -> float:
    """1 - |<real|other>|² for unit vectors, without the cancellation of that formula."""
    return float(np.linalg.norm(other - (real @ other) * real) ** 2)


def thermal_infidelity(energies: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The infidelity between the TFDs of these levels at each pair of β."""
    roots = np.exp(-np.multiply.outer([first, second], energies - energies.min()) / 2)
    left, right = roots / np.linalg.norm(roots, axis=-1, keepdims=True)
    return np.sum((left - np.sum(left * right, axis=-1, keepdims=True) * right) ** 2, axis=-1)


def spectrum_of(modes: Modes, tfd: np.ndarray) -> StartSpectrum:
    """The start's spectrum, from modes of 𝔹†𝔹/α² that span it."""
    on_tfd = (modes.basis @ tfd) @ modes.mixing
    weights = (np.abs(modes.start) ** 2).sum(axis=1)
    return StartSpectrum(np.sqrt(np.abs(modes.values)), weights, on_tfd[:, None] * modes.start)


def ideal_edge(
    jumps: Jumps, beta: float, couplings: Couplings, weight: TimeWeight, tolerance: float = 1e-4
) -> float:
    """√gap/α of a sampler's exact factors, for weights of unit norm. 0 if it is not resolved."""
    scale = float(np.linalg.norm(jumps.responses, axis=0).max()) or 1.0
    sharp = jumps.sharp(couplings) / (2 * scale * stack_norm(couplings))
    points = weight.points(WEIGHT_TOLERANCE * weight.mass)
    shares = points.masses / points.masses.sum()
    gram = Gram(evolved_stack(sharp, jumps.spectrum.bohr_frequencies, points.times, shares))
    kernel = coordinates(np.diag(jumps.spectrum.thermal_amplitudes(beta)))
    value, _ = lowest_beside(gram, kernel, tolerance=tolerance)
    return scale * math.sqrt(value) if value > MIN_EDGE_SQUARED else 0.0
