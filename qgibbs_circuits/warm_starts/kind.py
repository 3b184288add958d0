"""What the search asks of a kind of start."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.evaluators.base import Evaluator, StartState
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.records.values import Record
from qgibbs_circuits.warm_starts.base import Start, UnitaryStart
from qgibbs_circuits.warm_starts.canonical import CanonicalStart
from qgibbs_circuits.warm_starts.preparation import Preparation

UnitaryBuilder = Callable[[SparsePauliOp, float, Objective], UnitaryStart]


class FilterPlanner(Protocol):
    """The search, as a start sees it."""

    evaluator: Evaluator

    def for_request(self, request: Request) -> "FilterPlanner":
        """The search with the evaluator that suits another request."""

    def plan_filter(self, request: Request, start: StartState | None) -> Plan:
        """The cheapest filter for the start, or for any start with the overlap that is assumed."""

    def cheapest(self, request: Request, starts: Sequence[Start]) -> Preparation:
        """The start and its filter that cost least for each success."""


@dataclass(frozen=True)
class StartKind:
    """One meaning of `warm_start=`. Register it in `STARTS`.

    Attributes:
        name: The argument, and what reports call it.
        plan: Builds the start and has its filter planned.
        read: The inverse of `Start.record`. A unitary start is stored as gates, and needs none.
        unitary: Whether the start can run backwards.
        argument: A type whose instances also choose this kind.
        build: The start alone, if it follows from H and β.
        canonical: Whether it can keep to a fixed number of particles.
    """

    name: str
    plan: Callable[[Request, FilterPlanner], Preparation]
    read: Callable[[Record, Plan], Start] | None = None
    unitary: bool = True
    argument: type | None = None
    build: UnitaryBuilder | None = None
    canonical: bool = False

    def start(
        self, hamiltonian: SparsePauliOp, beta: float, sector: Sector | None, objective: str = "cx"
    ) -> UnitaryStart:
        """What `build` gives, or its counterpart in the sector."""
        assert self.build
        self.check_sector(sector)
        if sector:
            return CanonicalStart(self.name, hamiltonian, beta, sector)
        return self.build(hamiltonian, beta, objective_named(objective))

    def check_sector(self, sector: Sector | None) -> None:
        """Raise `InputError` if the start would leave the sector."""
        if sector and not self.canonical:
            raise InputError(
                f"The {self.name} start does not conserve the number of particles. Use "
                "warm_start='auto', 'rotations', 'bell' or 'anneal', or leave out particles."
            )


def unitary_kind(name: str, build: UnitaryBuilder, canonical: bool = False) -> StartKind:
    """The kind of a start that is one gate, built from H and β."""

    def plan(request: Request, planner: FilterPlanner) -> Preparation:
        return planner.cheapest(
            request,
            [kind.start(request.hamiltonian, request.beta, request.sector, request.objective)],
        )

    kind = StartKind(name, plan, build=build, canonical=canonical)
    return kind
