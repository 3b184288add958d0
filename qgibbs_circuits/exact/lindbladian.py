"""The Lindbladian of a sampler, and its Dirichlet form."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from qiskit.quantum_info import Operator, SparsePauliOp

from qgibbs_circuits.arguments import numeric_array
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.jumps import Jumps, check_dynamics, jumps_of, superoperator, two_sided
from qgibbs_circuits.exact.spectrum import BOHR_TOLERANCE, Spectrum
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.samplers.base import Sampler


def bohr_frequencies(
    hamiltonian: SparsePauliOp, *, tolerance: float = BOHR_TOLERANCE
) -> np.ndarray:
    """The distinct differences of eigenvalues, ascending.

    >>> bohr_frequencies(SparsePauliOp(["ZI", "IZ"])).tolist()
    [-4.0, -2.0, 0.0, 2.0, 4.0]
    """
    return Spectrum.of(hermitian_operator(hamiltonian)).grouped_frequencies(tolerance)[0]


def kossakowski_matrix(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    tolerance: float = BOHR_TOLERANCE,
) -> np.ndarray:
    """The sampler's matrix C on `bohr_frequencies`, once it is checked."""
    dynamics = check_dynamics(hamiltonian, beta, sampler, None)
    return dynamics.sampler.kossakowski(jumps_of(dynamics, tolerance).frequencies, dynamics.beta)


def coherent_term(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    tolerance: float = BOHR_TOLERANCE,
) -> np.ndarray:
    """G[a,c] = (i/2) tanh(β(E_a - E_c)/4) (Σ L†L)[a,c], in the computational basis.

    The paper prints the opposite sign, with which the Gibbs state is not stationary.
    """
    dynamics = check_dynamics(hamiltonian, beta, sampler, couplings)
    jumps = jumps_of(dynamics, tolerance)
    stack = jumps.sharp(dynamics.couplings).reshape(-1, len(jumps.lines))
    return jumps.spectrum.from_eigenbasis(_coherent(jumps, stack.conj().T @ stack, dynamics.beta))


def lindbladian(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    tolerance: float = BOHR_TOLERANCE,
) -> np.ndarray:
    """𝓛[ρ] = -i[G, ρ] + Σ (L ρ L† - {L†L, ρ}/2), with G the `coherent_term` and L the `b_sharp`."""
    dynamics = check_dynamics(hamiltonian, beta, sampler, couplings)
    jumps = jumps_of(dynamics, tolerance)
    transitions = jumps.pair_sums(dynamics.couplings, conjugate=True)
    decay = np.einsum("abad->db", transitions)
    drift = -1j * _coherent(jumps, decay, dynamics.beta) - decay / 2
    return superoperator(jumps.spectrum, transitions + two_sided(drift, drift.conj().T))


def dirichlet_form(
    hamiltonian: SparsePauliOp,
    beta: float,
    x: ArrayLike | SparsePauliOp,
    y: ArrayLike | SparsePauliOp | None = None,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    tolerance: float = BOHR_TOLERANCE,
) -> complex:
    """𝓔(X, Y) = -Tr(X† σ^{1/2} 𝓛†(Y) σ^{1/2}). Y defaults to X."""
    generator = lindbladian(
        hamiltonian, beta, sampler=sampler, couplings=couplings, tolerance=tolerance
    )
    root = Spectrum.of(hermitian_operator(hamiltonian)).sqrt_gibbs(beta)
    first, second = (_matrix(m, root.shape) for m in (x, x if y is None else y))
    return -complex(np.vdot(generator @ (root @ first @ root).flatten("F"), second.flatten("F")))


def _coherent(jumps: Jumps, decay: np.ndarray, beta: float) -> np.ndarray:
    return 0.5j * np.tanh(beta * jumps.spectrum.bohr_frequencies / 4) * decay


def _matrix(operator: ArrayLike | SparsePauliOp, shape: tuple[int, ...]) -> np.ndarray:
    given = Operator(operator).data if hasattr(operator, "to_matrix") else operator
    matrix = numeric_array("An argument of the Dirichlet form", given)
    if matrix.shape != shape:
        raise InputError(f"The Dirichlet form takes matrices of shape {shape}, not {matrix.shape}.")
    return matrix
