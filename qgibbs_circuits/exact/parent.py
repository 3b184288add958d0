"""The parent Hamiltonian, its factors, and its gap."""

import math
from collections.abc import Iterable

import numpy as np
import scipy.linalg
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_fraction
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.gram import Gram, coordinates, evolved_stack
from qgibbs_circuits.exact.jumps import (
    Dynamics,
    Jumps,
    check_dynamics,
    hermitian_factors,
    jumps_of,
    superoperator,
    two_sided,
)
from qgibbs_circuits.exact.lanczos import lowest_beside
from qgibbs_circuits.exact.spectrum import BOHR_TOLERANCE
from qgibbs_circuits.hamiltonians.sectors import Particles
from qgibbs_circuits.memory import require_bytes
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.time_weights import Delta, TimeWeight, Weight, resolve_weight

_MAX_DENSE_QUBITS = 4  # beyond this, a gap is found without a dense superoperator if it can be


def b_sharp(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    tolerance: float = BOHR_TOLERANCE,
) -> np.ndarray:
    """The stack of B♯ = σ^{1/4} B σ^{-1/4}, which are also the jump operators.

    A DLL sampler has one for each coupling. Other samplers have, for each coupling in turn, one
    for each column of a factor Q of their Kossakowski matrix. Q is chosen so that B is Hermitian.
    """
    dynamics = check_dynamics(hamiltonian, beta, sampler, couplings)
    jumps = jumps_of(dynamics, tolerance)
    return jumps.spectrum.from_eigenbasis(jumps.sharp(dynamics.couplings))


def b_flat(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    tolerance: float = BOHR_TOLERANCE,
) -> np.ndarray:
    """The stack of B♭ = σ^{-1/4} B σ^{1/4}, in the order of `b_sharp`."""
    sharp = b_sharp(hamiltonian, beta, sampler=sampler, couplings=couplings, tolerance=tolerance)
    return sharp.conj().swapaxes(1, 2)


def b_stacked(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    weight: Weight = "g",
    error: float = 1e-3,
    tolerance: float = BOHR_TOLERANCE,
) -> np.ndarray:
    """𝔹, whose block N j + k is √(h w(t_k)) (I ⊗ B♯_j(t_k) - B♭_j(t_k)ᵀ ⊗ I).

    For the weight "g", T and N are the quadrature lemma's for ‖Ĥ - 𝔹†𝔹‖ ≤ `error`. Its J is the
    sum of ‖B♯_j‖², or 1 if that is less, and its ‖H‖ is the sum of the absolute coefficients.
    """
    dynamics = check_dynamics(hamiltonian, beta, sampler, couplings)
    jumps = jumps_of(dynamics, tolerance)
    sharp = jumps.sharp(dynamics.couplings)
    size = max(float((np.linalg.norm(sharp, ord=2, axis=(1, 2)) ** 2).sum()), 1.0)
    time_weight = resolve_weight(weight, dynamics.hamiltonian, dynamics.beta)
    points = time_weight.points(check_fraction("error", error) / size, power_of_two=False)
    require_bytes(
        3 * sharp.nbytes * sharp[0].size * len(points.masses),
        task="The dense 𝔹",
        advice="Use a smaller system or a larger error, or call parent_hamiltonian.",
    )
    blocks = evolved_stack(sharp, jumps.spectrum.bohr_frequencies, points.times, points.masses)
    blocks = jumps.spectrum.from_eigenbasis(blocks)
    identity = np.eye(len(jumps.lines))
    return np.vstack([np.kron(identity, b) - np.kron(b.conj(), identity) for b in blocks])


def parent_hamiltonian(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    weight: Weight = "g",
    tolerance: float = BOHR_TOLERANCE,
) -> np.ndarray:
    """H_w = ∫ w(t) Σ_j 𝔹_j(t)† 𝔹_j(t) dt, whose kernel holds the thermofield double.

    The weight "g" gives the parent Hamiltonian Ĥ, which has the spectrum of -𝓛. "delta" gives H_0.
    Any function w(t) ≥ 0 that decays may be passed instead.
    """
    dynamics = check_dynamics(hamiltonian, beta, sampler, couplings)
    jumps = jumps_of(dynamics, tolerance)
    time_weight = resolve_weight(weight, dynamics.hamiltonian, dynamics.beta)
    return superoperator(jumps.spectrum, _weighted_tensor(dynamics, jumps, time_weight))


def parent_gap(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    weight: Weight = "g",
    tolerance: float = BOHR_TOLERANCE,
    particles: Particles | None = None,
) -> float:
    """The second eigenvalue of `parent_hamiltonian`, which for "g" is the Lindbladian's gap.

    It is 0, up to rounding of about 1e-15 ‖Ĥ‖, if the kernel is degenerate. For a DLL sampler and
    the weights "g" and "delta", only 2^n × 2^n matrices are built above 4 qubits. With
    `particles` it is the gap within that sector, and the default couplings are hops to a hub.

    >>> import qgibbs_circuits as qg
    >>> round(parent_gap(qg.models.tfim(3), beta=1.0, sampler="ckg"), 6)
    0.436162
    """
    dynamics = check_dynamics(hamiltonian, beta, sampler, couplings, particles)
    if dynamics.sector and dynamics.sector.dimension == 1:
        raise InputError(f"The sector of {dynamics.sector} has one state, and so no gap.")
    jumps = jumps_of(dynamics, tolerance)
    time_weight = resolve_weight(weight, dynamics.hamiltonian, dynamics.beta)
    large = len(jumps.lines) > 2**_MAX_DENSE_QUBITS
    if large and len(jumps.responses) == 1 and not callable(weight):
        return _matrix_free_gap(dynamics, jumps, time_weight)
    tensor = _weighted_tensor(dynamics, jumps, time_weight).swapaxes(1, 2)
    matrix = tensor.reshape(jumps.lines.size, -1)
    return max(float(scipy.linalg.eigvalsh(matrix, subset_by_index=(1, 1))[0]), 0.0)


def _weighted_tensor(dynamics: Dynamics, jumps: Jumps, weight: TimeWeight) -> np.ndarray:
    """H_w in the eigenbasis, where integrating over t multiplies each entry by a transform of w."""
    decay = np.einsum("abad->db", jumps.pair_sums(dynamics.couplings, conjugate=True))
    exchange = jumps.pair_sums(dynamics.couplings, conjugate=False).swapaxes(2, 3)  # X → S X S
    gram = two_sided(decay, decay) - exchange - exchange.conj().transpose(1, 0, 3, 2)
    bohr = jumps.frequencies[jumps.lines]
    return gram * weight.transform(np.subtract.outer(bohr, bohr))


def _matrix_free_gap(dynamics: Dynamics, jumps: Jumps, weight: TimeWeight) -> float:
    sharp, bohr = jumps.sharp(dynamics.couplings), jumps.spectrum.bohr_frequencies
    tall = sharp.reshape(-1, len(bohr))
    decay = tall.conj().T @ tall
    scale = 2 * float(np.linalg.eigvalsh(decay)[-1]) or 1.0  # bounds ‖H_w‖, up to a small factor
    if isinstance(weight, Delta):
        exchange = sharp / math.sqrt(2)
    else:  # Ĥ X = {D, X} - Σ B X B
        exchange = hermitian_factors(sharp, bohr, dynamics.beta) / math.sqrt(2)
    gram = Gram(exchange / math.sqrt(scale), decay * weight.transform(bohr) / scale)
    kernel = coordinates(np.diag(jumps.spectrum.thermal_amplitudes(dynamics.beta)))
    return scale * max(lowest_beside(gram, kernel)[0], 0.0)
