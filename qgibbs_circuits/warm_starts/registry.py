"""The starts that a `warm_start` argument stands for."""

from typing import TypeAlias

from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.thermal import check_beta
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
        names = ["bell", *["clusters"] * (request.hamiltonian.num_qubits > 2), *names]
    starts = [build(request.hamiltonian, request.beta) for n in names if (build := STARTS[n].build)]
    return planner.cheapest(request, starts)


STARTS = {
    kind.name: kind
    for kind in (
        StartKind("auto", _plan_automatic),
        unitary_kind("bell", lambda h, _: UnitaryStart("bell", bell_pairs(h.num_qubits))),
        unitary_kind("clusters", lambda h, beta: UnitaryStart("clusters", clusters(h, beta))),
        unitary_kind("rotations", Rotations),
        FITTED,
        ANNEAL,
        DISSIPATIVE,
    )
}


def unitary_start(
    hamiltonian: SparsePauliOp, beta: float, name: str = "rotations"
) -> QuantumCircuit:
    """The start "bell", "clusters" or "rotations" alone, on the system and its copy.

    It needs no gap, so H may have any size. Nothing certifies its fidelity.
    """
    hamiltonian = hermitian_operator(hamiltonian)
    builders = {kind.name: kind.build for kind in STARTS.values() if kind.build}
    build = builders[check_choice("unitary start", name, builders)]
    return build(hamiltonian, check_beta(beta, hamiltonian)).circuit()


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
