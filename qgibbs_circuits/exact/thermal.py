"""The Gibbs state σ = e^{-βH}/Z and its purification, by dense diagonalisation."""

import numpy as np
from qiskit.quantum_info import DensityMatrix, SparsePauliOp, Statevector

from qgibbs_circuits.arguments import check_real
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.sectors import Particles, check_particles
from qgibbs_circuits.hamiltonians.validation import (
    constant_of,
    hermitian_operator,
    one_norm,
    without_constant,
)


def check_beta(beta: object, hamiltonian: SparsePauliOp) -> float:
    """Return β as a float, if it is not negative and βH is finite."""
    value = check_real("beta", beta, minimum=0)
    if not value * one_norm(without_constant(hamiltonian)) < 1e300:
        raise InputError("beta times the Hamiltonian is not finite. Rescale one of them.")
    return value


def tfd_state(
    hamiltonian: SparsePauliOp, beta: float, *, particles: Particles | None = None
) -> Statevector:
    """The thermofield double Σ_j √σ_j |ψ_j*>|ψ_j>.

    Qubits 0 to n-1 are the system and n to 2n-1 its conjugated copy, so the amplitudes are
    `expm(-beta * H / 2).flatten("F")`, normalised.

    >>> tfd_state(SparsePauliOp("Z"), beta=0).data.real.round(4).tolist()
    [0.7071, 0.0, 0.0, 0.7071]
    """
    return Statevector(whole_root(*thermal_levels(hamiltonian, beta, particles)).flatten("F"))


def gibbs_state(
    hamiltonian: SparsePauliOp, beta: float, *, particles: Particles | None = None
) -> DensityMatrix:
    """The Gibbs state e^{-βH}/Z."""
    root = whole_root(*thermal_levels(hamiltonian, beta, particles))
    return DensityMatrix(root @ root)


def thermal_energy(
    hamiltonian: SparsePauliOp, beta: float, *, particles: Particles | None = None
) -> float:
    """Tr(σH), with the constant term of H.

    >>> round(thermal_energy(SparsePauliOp("Z"), beta=1.0), 4)  # -tanh(1)
    -0.7616
    """
    spectrum, beta = thermal_levels(hamiltonian, beta, particles)
    varying = float(spectrum.thermal_amplitudes(beta) ** 2 @ spectrum.energies)
    return constant_of(hermitian_operator(hamiltonian)) + varying


def thermal_levels(
    hamiltonian: SparsePauliOp, beta: float, particles: Particles | None
) -> tuple[Spectrum, float]:
    """From a user's arguments, the spectrum of H in the ensemble, and β."""
    operator = hermitian_operator(hamiltonian)
    beta = check_beta(beta, operator)
    return Spectrum.of(operator, check_particles(particles, operator)), beta


def whole_root(spectrum: Spectrum, beta: float) -> np.ndarray:
    """σ^{1/2} on all 2^n states, also where the spectrum is that of a sector."""
    root, sector = spectrum.sqrt_gibbs(beta), spectrum.sector
    return sector.embed(root.ravel()).reshape(2**sector.num_qubits, -1) if sector else root
