"""Design local factors to a stated error, for users who assemble circuits by hand."""

from collections.abc import Iterable
from dataclasses import replace

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_fraction
from qgibbs_circuits.constructions.design import MIN_ERROR
from qgibbs_circuits.constructions.local.fit import LocalFit
from qgibbs_circuits.exact.jumps import check_dynamics
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.samplers.dll import DLL, GaussianDLL


def design_local_factors(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    couplings: Iterable[SparsePauliOp] | None = None,
    error: float = 1e-3,
) -> LocalFactors:
    """Short Pauli sums B♯_j, in `.sharps`, whose factors annihilate the TFD to within `error`.

    Each is e^{-βH/4} A e^{βH/4} for a Hermitian A near the coupling A_j, and has A_j's
    coefficients as the real parts of its own on A_j's strings. B♭_j is its adjoint.

    >>> factors = design_local_factors(SparsePauliOp("Z"), 1.0, couplings=[SparsePauliOp("X")])
    >>> factors.sharps[0].paulis.to_labels(), factors.sharps[0].coeffs.imag.round(2).tolist()
    (['X', 'Y'], [0.0, -0.46])

    Args:
        hamiltonian: H, of any size.
        beta: The inverse temperature.
        couplings: Hermitian Pauli sums A_j. None means X, Y and Z on each site in turn.
        error: The bound on the estimate of sqrt(Σ ‖(I ⊗ B♯_j - (B♭_j)ᵀ ⊗ I)|TFD⟩‖²).

    Raises:
        PlanningError: If H is too cold or too densely coupled for short sums.
    """
    dynamics = replace(check_dynamics(hamiltonian, beta, GaussianDLL(), couplings), sampler=DLL())
    error = check_fraction("error", error, minimum=MIN_ERROR)
    return LocalFit(dynamics).factors(error**2)
