"""Which programs can be simulated as matrix product states."""

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import InputError, TooLargeError
from qgibbs_circuits.hamiltonians.ordering import SiteOrder, site_order
from qgibbs_circuits.plans.factors import FourierFactors
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.warm_starts.anneal import Anneal
from qgibbs_circuits.warm_starts.preparation import Preparation

_MAX_WIDTH = 3  # the bond dimension of 𝔹†𝔹 grows exponentially with the width
_MAX_UPDATES = 10**6  # of one site's tensor in one term of the polynomial: hours in all

_INSTEAD = "On a few sites, use 'aer' or 'emulate' (--emulate)."


def narrow_order(hamiltonian: SparsePauliOp, *, has_filter: bool = True) -> SiteOrder:
    """The qubits along a line, unless H is too wide for the MPO of a filter."""
    order = site_order(hamiltonian)
    if has_filter and order.width > _MAX_WIDTH:
        raise InputError(
            f"An MPS simulation needs a chain, a ring or a ladder of up to {_MAX_WIDTH} legs, but "
            f"H is {order.width} qubits wide. {_INSTEAD}"
        )
    return order


def check_scope(preparation: Preparation) -> None:
    """Raise unless the start is a known MPS and every filter's 𝔹†𝔹 is a known MPO."""
    start, plans = preparation.start, preparation.plan.filters
    if preparation.plan.particles:
        raise InputError(f"An MPS simulation does not take a fixed number of particles. {_INSTEAD}")
    if not (start.unitary or isinstance(start, Anneal)):
        raise InputError(
            f"An MPS simulation needs a unitary start or 'anneal', not {start.name!r}. {_INSTEAD}"
        )
    for plan in plans:
        if plan.construction not in ("lean", "local"):
            raise InputError(
                "An MPS simulation needs the 'local' or the 'lean' construction, not "
                f"{plan.construction!r}. {_INSTEAD}"
            )
        if not isinstance(plan.factors, LocalFactors | FourierFactors):
            raise InputError(
                "An MPS simulation needs a DLL sampler with factors made of gates, not those of "
                f"{plan.factors.sampler.name!r}. {_INSTEAD}"
            )
    if (degree := sum(plan.degree for plan in plans)) // 2 * start.sites > _MAX_UPDATES:
        raise TooLargeError(
            f"An MPS simulation of degree {degree:,} on {start.sites:,} sites would take many "
            "hours. Use a shorter chain or a lower beta. resources() counts without simulating."
        )
