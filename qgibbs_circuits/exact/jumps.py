"""A sampler's jump operators for one Hamiltonian, in its eigenbasis."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.exact.thermal import check_beta
from qgibbs_circuits.hamiltonians.couplings import (
    Couplings,
    check_couplings,
    site_couplings,
)
from qgibbs_circuits.hamiltonians.hopping import hopping_couplings, hub_pairs
from qgibbs_circuits.hamiltonians.sectors import Particles, Sector, check_particles
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.memory import require_amplitudes, require_bytes
from qgibbs_circuits.samplers import resolve_sampler
from qgibbs_circuits.samplers.base import Sampler


@dataclass(frozen=True)
class Dynamics:
    """What fixes a Lindbladian. With a `sector`, it acts within those states alone."""

    hamiltonian: SparsePauliOp
    beta: float
    sampler: Sampler
    couplings: Couplings
    sector: Sector | None = None


def check_dynamics(
    hamiltonian: SparsePauliOp,
    beta: float,
    sampler: str | Sampler,
    couplings: Iterable[SparsePauliOp] | None,
    particles: Particles | None = None,
) -> Dynamics:
    """A user's arguments in canonical form. The sampler must not be left to the planner."""
    hamiltonian, sampler = hermitian_operator(hamiltonian), resolve_sampler(sampler)
    if sampler.designed:
        raise InputError(
            "The 'dll' weights are designed for an infidelity and a start, so they exist only in "
            "compile_tfd(...).plan.factors. Pass 'dll-gaussian', 'dll-metropolis' or DLL(q)."
        )
    sector = check_particles(particles, hamiltonian)
    if couplings is None:
        checked = standard_couplings(hamiltonian, sector)
    else:
        checked = check_couplings(couplings, hamiltonian.num_qubits, sector)
    return Dynamics(hamiltonian, check_beta(beta, hamiltonian), sampler, checked, sector)


def standard_couplings(hamiltonian: SparsePauliOp, sector: Sector | None) -> Couplings:
    """X, Y and Z on every site; or in a sector, hops to a hub and Z/2 on every site."""
    qubits = hamiltonian.num_qubits
    if sector:
        return hopping_couplings(hub_pairs(hamiltonian, sector), qubits)
    return site_couplings(qubits, "XYZ")


class Jumps:
    """The operators B♯_{j,r} = Σ_ν Q_r(ν) (A_j)_ν. Each B♭ is the adjoint of its B♯.

    Attributes:
        spectrum: That of H.
        frequencies: The distinct Bohr frequencies.
        lines: For each pair of levels, the index of its frequency.
        responses: The rows Q_r.
    """

    def __init__(self, spectrum: Spectrum, beta: float, sampler: Sampler, tolerance: float) -> None:
        self.spectrum = spectrum
        self.frequencies, self.lines = spectrum.grouped_frequencies(tolerance)
        self.responses = sampler.responses(self.frequencies, beta)

    def sharp(self, couplings: Couplings) -> np.ndarray:
        """The stack of B♯ in the eigenbasis, coupling by coupling."""
        size = len(couplings) * len(self.responses) * self.lines.size
        require_bytes(
            4 * 16 * size,
            task="The stack of jump operators",
            advice="Use a smaller system, fewer couplings or a DLL sampler.",
        )
        stack = self._elements(couplings)[:, None] * self.responses[:, self.lines]
        return stack.reshape(-1, *self.lines.shape)

    def pair_sums(self, couplings: Couplings, *, conjugate: bool) -> np.ndarray:
        """Σ B♯[a,b] B♯[c,d] with the indices a, b, c, d; if `conjugate`, of conj(B♯[c,d])."""
        require_amplitudes(
            (len(self.lines) ** 4 - 1).bit_length(),
            copies=8,
            task="A dense superoperator",
            advice="Use a smaller system. The gap of a DLL sampler needs no dense superoperator.",
        )
        elements = self._elements(couplings).reshape(len(couplings), -1)
        first, second = (m.T @ (m.conj() if conjugate else m) for m in (elements, self.responses))
        lines = self.lines.ravel()
        return (first * second[np.ix_(lines, lines)]).reshape(2 * self.lines.shape)

    def _elements(self, couplings: Couplings) -> np.ndarray:
        return self.spectrum.to_eigenbasis(self.spectrum.matrices(couplings))


def jumps_of(dynamics: Dynamics, tolerance: float) -> Jumps:
    """Diagonalise H and factorise the sampler."""
    spectrum = Spectrum.of(dynamics.hamiltonian, dynamics.sector)
    return Jumps(spectrum, dynamics.beta, dynamics.sampler, tolerance)


def hermitian_factors(sharp: np.ndarray, bohr: np.ndarray, beta: float) -> np.ndarray:
    """B = σ^{-1/4} B♯ σ^{1/4}, for a stack of B♯ in the eigenbasis that has these `bohr`.

    Each is taken from the transitions that lower the energy, where nothing overflows.
    """
    falling = sharp * np.exp(-np.abs(beta * bohr) / 4)
    return np.where(bohr <= 0, falling, falling.conj().swapaxes(1, 2))


def superoperator(spectrum: Spectrum, tensor: np.ndarray) -> np.ndarray:
    """The matrix on `X.flatten("F")` of the map X[b,d] → Σ tensor[a,b,c,d] X[b,d] at [a,c].

    The tensor is in the eigenbasis and the result in the computational basis.
    """
    v = spectrum.vectors
    rotated = np.einsum("abcd,pa,qb,rc,sd->rpsq", tensor, v, v.conj(), v.conj(), v, optimize=True)
    return rotated.reshape(v.size, v.size)


def two_sided(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The tensor of X → left X + X right."""
    identity = np.eye(len(left))
    return np.multiply.outer(left, identity) + np.multiply.outer(identity, right.T)
