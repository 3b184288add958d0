"""From the arguments of `compile_tfd` to a `Request`."""

from collections.abc import Iterable

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice, check_fraction, check_positive, check_real
from qgibbs_circuits.constructions.registry import CONSTRUCTIONS, constructions_for
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.thermal import check_beta
from qgibbs_circuits.hamiltonians.couplings import check_couplings
from qgibbs_circuits.hamiltonians.sectors import Particles, check_conserving, check_particles
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.samplers import resolve_sampler
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.time_weights import Weight
from qgibbs_circuits.warm_starts.registry import WarmStart, start_kind

MIN_INFIDELITY = 1e-10
"""Errors are found as squares, which must stay above rounding."""

MIN_OVERLAP = 1e-60
"""Below this, the errors that the polynomial must reach underflow."""


def check_request(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    infidelity: float,
    sampler: str | Sampler,
    couplings: Iterable[SparsePauliOp] | None,
    construction: str,
    warm_start: WarmStart,
    amplify: bool,
    gap: float | None,
    overlap: float | None,
    weight: Weight | None,
    objective: str,
    particles: Particles | None = None,
) -> Request:
    """The request, or an `InputError` that names the argument at fault."""
    hamiltonian = hermitian_operator(hamiltonian)
    beta = check_beta(beta, hamiltonian)
    if sector := check_particles(particles, hamiltonian):
        hamiltonian = check_conserving(hamiltonian, sector, "The Hamiltonian")
    start_kind(warm_start, amplify).check_sector(sector)
    sampler = resolve_sampler(sampler)
    # A stated gap has always been that of the lean construction, which builds every sampler too.
    if check_construction(construction) == "auto" and (gap is not None or not sampler.designed):
        construction = "lean"
    if construction == "shallow":
        if sector:
            raise InputError(
                "The shallow construction does not conserve the number of particles. Use "
                "construction='auto', or leave out particles."
            )
        _check_no_filter(
            sampler=not sampler.designed,
            couplings=couplings is not None,
            warm_start=start_kind(warm_start).name not in ("auto", "fitted"),
            gap=gap is not None,
            overlap=overlap is not None,
            weight=weight is not None,
        )
    kinds = constructions_for(construction)
    for kind in kinds:
        kind.check_sampler(sampler)
    return Request(
        hamiltonian=hamiltonian,
        beta=beta,
        prepared_beta=beta,
        infidelity=check_fraction("infidelity", infidelity, minimum=MIN_INFIDELITY),
        sampler=sampler,
        couplings=None
        if couplings is None
        else check_couplings(couplings, hamiltonian.num_qubits, sector),
        construction=construction,
        weight=kinds[0].check_weight(weight),
        warm_start=warm_start,
        amplify=bool(amplify),
        gap=_stated(check_gap(gap)),
        overlap=_stated(check_overlap(overlap)),
        objective=objective_named(objective).name,
        sector=sector,
    )


def check_construction(construction: str) -> str:
    """The name, if there is such a construction."""
    return check_choice("construction", construction, ["auto", *CONSTRUCTIONS])


def check_gap(gap: float | None) -> float | None:
    """A stated gap, if it is possible."""
    return None if gap is None else check_positive("gap", gap)


def check_overlap(overlap: float | None) -> float | None:
    """A stated overlap, if it is possible."""
    if overlap is not None and not MIN_OVERLAP <= (overlap := check_real("overlap", overlap)) <= 1:
        raise InputError(f"overlap must be from {MIN_OVERLAP:g} to 1, but is {overlap:g}.")
    return overlap


def _check_no_filter(**given: bool) -> None:
    if names := [name for name in given if given[name]]:
        raise InputError(
            "The shallow construction is a fitted circuit with no filter, so leave out "
            f"{' and '.join(names)}, or use construction='auto'."
        )


def _stated(value: float | None) -> Quantity | None:
    return None if value is None else Quantity(value, 0.0, "stated", "the caller")
