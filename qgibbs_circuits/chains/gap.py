"""The gap of a chain's parent Hamiltonian, from DMRG at successively finer resolutions."""

from collections.abc import Iterable
from typing import NamedTuple

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.chains.dmrg import lowest_levels
from qgibbs_circuits.chains.operators import Truncation
from qgibbs_circuits.chains.parent import ChainParent
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.jumps import Dynamics, check_dynamics
from qgibbs_circuits.hamiltonians.ordering import site_order
from qgibbs_circuits.plans.factors import Factors, FourierFactors
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.progress import tracked
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.dll import DLL
from qgibbs_circuits.samplers.time_weights import Delta, TimeWeight, resolve_weight


class _Resolution(NamedTuple):
    """The sites of a window, the truncation of the MPO, and the bond dimension of the states."""

    window: int
    truncation: Truncation
    bond: int


# Each step cuts the three kinds of error about fivefold on a warm chain, and triples the work.
# A window of 11 sites would cost 64 times as much as one of 9.
_RESOLUTIONS = (
    _Resolution(5, Truncation(1e-3, 40), 12),
    _Resolution(7, Truncation(2e-4, 70), 15),
    _Resolution(9, Truncation(3e-5, 120), 18),
)

_FASTEST_FALL = 5  # a change that falls by more than this from one step to the next may be luck
_CONVERGED = 0.05  # beyond this relative uncertainty, the steps may not yet be shrinking steadily
_MAX_WIDTH = 2  # rings and ladders; a window would hold little more than one rung of a wider strip


def chain_gap(
    hamiltonian: SparsePauliOp | Factors,
    beta: float | None = None,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    weight: str = "g",
) -> Quantity:
    """An estimate of `exact.parent_gap` for a chain of any length, by DMRG.

    `chain_gap(plan.factors)` estimates instead the gap of a lean plan's 𝔹†𝔹, with its Fourier
    weights and Trotter steps. That is on the scale of `plan.gap` and of `compile_tfd`'s `gap=`.
    The work is proportional to the length: about a second for each site.

    >>> import qgibbs_circuits as qg
    >>> gap = chain_gap(qg.models.tfim(4), beta=1.0)
    >>> abs(gap.value - qg.exact.parent_gap(qg.models.tfim(4), beta=1.0)) < gap.uncertainty < 0.01
    True

    Args:
        hamiltonian: H of a chain, a ring or a two-leg ladder, with its qubits in any order. Or the
            `factors` of a lean plan, and then no other argument.
        beta: The inverse temperature.
        sampler: "dll-gaussian", "dll-metropolis" or `DLL(q)`.
        couplings: The A_j, each on a few nearby sites. By default X, Y and Z on every site.
        weight: "g" for the parent Hamiltonian, whose gap is the Lindbladian's, or "delta" for H_0.

    Returns:
        The gap as `value`, with an `uncertainty`. If that is above 5% of the value, then
        `converged` is False and the uncertainty may itself be too small.

    Raises:
        InputError: If H is wider than a ladder, or the sampler or the weight is of another kind.
    """
    dynamics, time_weight = _checked(hamiltonian, beta, sampler, couplings, weight)
    parent, length = _chain_parent(dynamics, time_weight), dynamics.hamiltonian.num_qubits
    gaps = []
    for window, truncation, bond in tracked(_RESOLUTIONS, "The gap by DMRG", len(_RESOLUTIONS)):
        operator, scale = parent.operator(window, truncation)
        ground, excited = lowest_levels(operator, bond, truncation.tolerance)
        gaps.append(scale * max(excited.energy - ground.energy, 0.0))

    coarse, middle, fine = gaps
    change = max(abs(fine - middle), abs(middle - coarse) / _FASTEST_FALL)
    # A sampler's lowest level is 0, so what is found measures the error, of which all but about one
    # window's share cancels in the gap. The lowest level of approximate factors may be above 0.
    share = 1.0 if isinstance(dynamics, Factors) else min(window / length, 1.0)
    residue = share * abs(ground.energy) + ground.drift + excited.drift + truncation.tolerance
    uncertainty = change + scale * residue
    return Quantity(
        fine,
        uncertainty,
        source="estimated",
        method=f"DMRG at bond dimension {bond}, with windows of {min(window, length)} sites",
        converged=uncertainty <= _CONVERGED * fine,
    )


def _checked(
    hamiltonian: SparsePauliOp | Factors,
    beta: float | None,
    sampler: str | Sampler,
    couplings: Iterable[SparsePauliOp] | None,
    weight: str,
) -> tuple[Dynamics, TimeWeight]:
    """The arguments of `chain_gap` in canonical form."""
    if isinstance(hamiltonian, Factors):
        if beta is not None or couplings is not None or (sampler, weight) != ("dll-gaussian", "g"):
            raise InputError("Factors fix beta, sampler, couplings and weight, so pass them alone.")
        if not isinstance(hamiltonian, FourierFactors):
            raise InputError("chain_gap takes only the factors of a lean plan with a DLL sampler.")
        return hamiltonian, Delta()
    if beta is None:
        raise InputError("Pass a Hamiltonian and beta, or a lean plan's factors as plan.factors.")
    dynamics = check_dynamics(hamiltonian, beta, sampler, couplings)
    if not isinstance(dynamics.sampler, DLL):
        raise InputError(
            f"chain_gap needs a DLL sampler, not {dynamics.sampler.name!r}. Pass 'dll-gaussian', "
            "'dll-metropolis' or DLL(q), or call exact.parent_gap on a few qubits."
        )
    if callable(weight):
        raise InputError(
            "chain_gap takes the weight 'g' or 'delta'. For a function, call exact.parent_gap."
        )
    return dynamics, resolve_weight(weight, dynamics.hamiltonian, dynamics.beta)


def _chain_parent(dynamics: Dynamics, weight: TimeWeight) -> ChainParent:
    """The parent Hamiltonian along the best line, if windows can represent it."""
    order, largest = site_order(dynamics.hamiltonian), _RESOLUTIONS[-1].window
    if order.width > _MAX_WIDTH:
        raise InputError(
            f"chain_gap needs a chain, a ring or a two-leg ladder, but H is {order.width} qubits "
            "wide. On up to 8 qubits, call exact.parent_gap."
        )
    parent = ChainParent(dynamics, weight, order.qubits)
    if parent.least_window > largest:
        raise InputError(
            f"A coupling and the terms of H that touch it cover {parent.least_window} qubits, and "
            f"chain_gap's windows hold {largest}. Use shorter terms and couplings."
        )
    return parent
