"""What the planner decides."""

import math
from dataclasses import dataclass, field

from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.quadrature import Quadrature
from qgibbs_circuits.plans.time_grid import TimeGrid

SOURCES = ("estimated", "stated", "computed")


@dataclass(frozen=True, kw_only=True)
class ErrorBudget:
    """Where the infidelity goes: computed from the operator as built, or else estimated.

    The three parts and `synthesis` sum to at most `requested`. So does `total`, which differs from
    the sum of the three because errors add as amplitudes.

    Attributes:
        requested: The caller's bound.
        trotter: Between the TFD of H and the TFD of the Trotter step's effective Hamiltonian.
        filter: Between that state and the kernel of 𝔹 as built.
        polynomial: Between that kernel and the heralded output.
        total: Between the TFD of H and the heralded output.
    """

    requested: float
    trotter: float
    filter: float
    polynomial: float
    total: float

    @property
    def synthesis(self) -> float:
        """What is left for approximating the rotations with Clifford and T gates."""
        angle = math.asin(math.sqrt(self.requested)) - math.asin(math.sqrt(self.total))
        unspent = self.requested - self.trotter - self.filter - self.polynomial
        return min(math.sin(angle) ** 2, unspent)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Every number that fixes the circuit, and what the planner computed for it.

    Attributes:
        factors: The couplings, the filter weights and the Trotter steps.
        quadrature: The points of the "paper" construction; None for "lean".
        degree: The degree of the threshold polynomial, which is the number of queries to U_𝔹.
        gap: The second eigenvalue of 𝔹†𝔹 as built.
        alpha: The subnormalisation of U_𝔹.
        overlap: The fidelity of the start with the TFD, given that its heralds read 0.
        success_probability: The probability that every ancilla and herald reads 0.
        budget: The error budget.
        warm_start: The name of the start.
        stages: For the anneal start, the plans of the earlier filters.
        rounds: How often amplification uses the start and the filter; 1 without it.
        gap_source: "computed", "stated" by the caller, or "estimated" from smaller sizes.
        overlap_source: The same for the overlap.
    """

    factors: Factors
    quadrature: Quadrature | None
    degree: int
    gap: float
    alpha: float
    overlap: float
    success_probability: float
    budget: ErrorBudget
    warm_start: str = "bell"
    stages: tuple["Plan", ...] = field(default=(), repr=False)
    rounds: int = 1
    gap_source: str = "computed"
    overlap_source: str = "computed"

    @property
    def source(self) -> str:
        """The weaker of the two sources: "estimated", then "stated", then "computed".

        Unless it is "computed", the budget and the success probability are estimates.
        """
        return min(self.gap_source, self.overlap_source, key=SOURCES.index)

    @property
    def grids(self) -> list[TimeGrid]:
        """The times of the last filter's evolutions."""
        return [self.factors.grid, *([self.quadrature.grid] if self.quadrature else [])]

    @property
    def edge(self) -> float:
        """√gap/α, the lower end of the singular values that the polynomial suppresses."""
        return float(self.gap**0.5 / self.alpha)

    @property
    def construction(self) -> str:
        """Either "lean" or "paper"."""
        return "lean" if self.quadrature is None else "paper"

    @property
    def scalable(self) -> bool:
        """False if the factors are a dense dilation, whose gate count is exponential."""
        return all(plan.factors.scalable for plan in (self, *self.stages))
