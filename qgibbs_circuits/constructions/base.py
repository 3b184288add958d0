"""What the search asks of a construction."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, Protocol

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.evaluators.base import Assessment, Evaluator
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.qsvt.threshold import cost_per_degree
from qgibbs_circuits.records.factors import factors_record
from qgibbs_circuits.records.values import Record
from qgibbs_circuits.rounding import significant
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.time_weights import Weight


class Verdict(NamedTuple):
    """What became of one design.

    Attributes:
        found: The evaluator's figures.
        edge: √gap/α, for the gap on which a plan rests.
        drift: How far the kernel's share of the success is from the overlap, as a fraction.
        plan: None if no polynomial meets the request.
    """

    found: Assessment
    edge: float
    drift: float = 0.0
    plan: Plan | None = None


class Rival(NamedTuple):
    """The cost of a query, and the subnormalisation, in the best plan of another construction."""

    price: float
    alpha: float


Judge = Callable[[Design], Verdict]


class Candidates(Protocol):
    """A family of designs, which proposes one after another and learns from each verdict."""

    def propose(self, caution: float, to_beat: float) -> tuple[float, Any] | None:
        """The predicted cost of the best untried design, and what `try_out` needs to make it.

        Predicted errors count `caution` times. `to_beat` is the cost of the best plan so far.
        """

    def try_out(self, proposal: Any, judge: Judge) -> tuple[float, Plan] | None:
        """The cost of the filter and its plan, if the design meets the request."""


class Construction(ABC):
    """A way to build U_𝔹. Register an instance in `CONSTRUCTIONS`.

    Attributes:
        name: The argument `construction=`.
        automatic: Whether "auto" considers it.
    """

    name: ClassVar[str]
    automatic: ClassVar[bool] = False

    def check_sampler(self, sampler: Sampler) -> None:
        """Raise `InputError` unless this construction can build the sampler."""
        return None

    def check_weight(self, weight: Weight | None) -> Weight:
        """The time weight, if the caller's is one that this construction can have."""
        if weight not in (None, "delta"):
            raise InputError(
                f"The {self.name} construction has the weight 'delta'. Use construction='paper'."
            )
        return "delta"

    @abstractmethod
    def candidates(
        self, request: Request, evaluator: Evaluator, overlap: float, rival: Rival | None
    ) -> list[Candidates]:
        """The families of designs to search, for a start with this overlap."""

    @abstractmethod
    def encode(self, design: Design) -> BlockEncoding:
        """U_𝔹."""

    def price(self, design: Design) -> float:
        """What one more degree costs under the design's objective, projector phase included."""
        return cost_per_degree(self.encode(design), objective_named(design.factors.objective))

    def with_errors(self, design: Design, evaluator: Evaluator) -> Design:
        """The chosen design, with the errors in operator norm that only reports need."""
        return design

    def record(self, design: Design) -> Record:
        """The design as plain JSON values, without the Hamiltonian."""
        return {"factors": factors_record(design.factors), "quadrature": None}

    @abstractmethod
    def read(self, record: Record, hamiltonian: SparsePauliOp) -> Design:
        """The inverse of `record`."""


def rounded_cost(cost: float) -> float:
    """A predicted cost, to the digits that rank designs."""
    return significant(cost, 5)
