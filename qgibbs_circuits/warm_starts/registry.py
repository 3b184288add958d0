"""The starts that a `warm_start` argument stands for."""

from typing import TypeAlias

from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.thermal import check_beta
from qgibbs_circuits.hamiltonians.sectors import Particles, check_particles
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.warm_starts.anneal import ANNEAL
from qgibbs_circuits.warm_starts.base import UnitaryStart
from qgibbs_circuits.warm_starts.bell import bell_pairs
from qgibbs_circuits.warm_starts.clusters import clusters
from qgibbs_circuits.warm_starts.custom import CUSTOM
from qgibbs_circuits.warm_starts.dissipative import DISSIPATIVE, Dissipative
from qgibbs_circuits.warm_starts.fitted import FITTED
from qgibbs_circuits.warm_starts.kind import FilterPlanner, StartKind, unitary_kind
from qgibbs_circuits.warm_starts.preparation import Preparation
from qgibbs_circuits.warm_starts.rotations import Rotations

WarmStart: TypeAlias = str | QuantumCircuit | Dissipative


def _plan_automatic(request: Request, planner: FilterPlanner) -> Preparation:
    """The cheapest unitary start where that can be computed, and otherwise the rotations."""
    names = ["rotations"]
    if planner.evaluator.is_exact and not request.overlap:
        # On two qubits, one cluster would be the answer, loaded from its eigenvectors.
        pairs = request.hamiltonian.num_qubits > 2 and not request.sector
        names = ["bell", *["clusters"] * pairs, *names]
    starts = [
        STARTS[n].start(request.hamiltonian, request.beta, request.sector, request.objective)
        for n in names
    ]
    return planner.cheapest(request, starts)


STARTS = {
    kind.name: kind
    for kind in (
        StartKind("auto", _plan_automatic, canonical=True),
        unitary_kind("bell", lambda h, *_: UnitaryStart("bell", bell_pairs(h.num_qubits)), True),
        unitary_kind("clusters", lambda h, beta, _: UnitaryStart("clusters", clusters(h, beta))),
        unitary_kind("rotations", Rotations, True),
        FITTED,
        ANNEAL,
        DISSIPATIVE,
    )
}


def unitary_start(
    hamiltonian: SparsePauliOp,
    beta: float,
    name: str = "rotations",
    *,
    particles: Particles | None = None,
) -> QuantumCircuit:
    """The start "bell", "clusters" or "rotations" alone, on the system and its copy.

    It needs no gap, so H may have any size. Nothing certifies its fidelity. `particles` is as in
    `compile_tfd`.
    """
    hamiltonian = hermitian_operator(hamiltonian)
    kind = STARTS[check_choice("unitary start", name, [n for n in STARTS if STARTS[n].build])]
    sector = check_particles(particles, hamiltonian)
    return kind.start(hamiltonian, check_beta(beta, hamiltonian), sector).circuit()


def start_kind(warm_start: WarmStart, amplify: bool = False) -> StartKind:
    """The kind of start that the argument stands for, if it can be used with `amplify`."""
    if isinstance(warm_start, str):
        kind = STARTS[check_choice("warm start", warm_start, STARTS)]
    elif kinds := [
        k for k in (CUSTOM, *STARTS.values()) if isinstance(warm_start, k.argument or ())
    ]:
        kind = kinds[0]
    else:
        raise InputError(
            f"warm_start must be a name or a QuantumCircuit, not {type(warm_start).__name__}."
        )
    if amplify not in (True, False):
        raise InputError(f"amplify must be True or False, not {amplify!r}.")
    if amplify and not kind.unitary:
        raise InputError(
            f"Amplification runs the start backwards, so it needs a unitary one, and the "
            f"{kind.name} start is not unitary. Use warm_start='auto', or amplify=False."
        )
    return kind
