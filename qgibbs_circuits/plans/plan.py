"""What the planner decides."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from numpy.polynomial import Chebyshev

from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.ensemble import MAX_FITTED_STATES, Ensemble, ensemble_of
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.quadrature import Quadrature
from qgibbs_circuits.plans.quantity import SOURCES, Quantity
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.polynomials.threshold import Threshold


@dataclass(frozen=True, kw_only=True)
class ErrorBudget:
    """Where the infidelity goes. Every figure is an infidelity, and an estimate its safe side.

    The four parts and `synthesis` sum to at most `requested`. So does `total`, which differs from
    the sum of the four because errors add as amplitudes. A shallow plan has none of the four
    parts, and its `total` is the error of the fit.

    Attributes:
        requested: The caller's bound.
        temperature: Between the TFD at the requested β and the warmer one that is prepared, if any.
        trotter: Between that state and the TFD of the Trotter step's effective Hamiltonian.
        filter: Between that state and the kernel of the encoded 𝔹: the error of the factors.
        polynomial: Between that kernel and the heralded output.
        total: Between the requested TFD and the heralded output.
    """

    requested: float
    trotter: float
    filter: float
    polynomial: float
    total: float
    temperature: float = 0.0

    @property
    def synthesis(self) -> float:
        """What is left for approximating the rotations with Clifford and T gates."""
        angle = math.asin(math.sqrt(self.requested)) - math.asin(math.sqrt(self.total))
        unspent = self.requested - self.trotter - self.filter - self.polynomial - self.temperature
        return min(math.sin(angle) ** 2, unspent)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Every number that fixes the circuit, and what the planner found for it.

    Attributes:
        beta: The requested inverse temperature. `factors.beta` is the one that is prepared, which
            is lower if the system is so cold that a warmer TFD meets the request.
        design: The numbers of U_𝔹.
        threshold: The numbers of `polynomial`.
        figures: "gap" and "overlap", each with its uncertainty, source and method. Where the
            budget is estimated, also "kernel error": the infidelity of the kernel with the TFD.
        success_probability: The probability that every ancilla and herald reads 0.
        budget: The error budget.
        warm_start: The name of the start.
        stages: For the anneal start, the plans of the earlier filters.
        rounds: How often amplification uses the start and the filter; 1 without it.
    """

    beta: float
    design: Design
    threshold: Threshold
    figures: dict[str, Quantity] = field(hash=False)
    success_probability: float
    budget: ErrorBudget
    warm_start: str = "bell"
    stages: tuple["Plan", ...] = field(default=(), repr=False)
    rounds: int = 1

    @property
    def construction(self) -> str:
        """The name of the construction."""
        return self.design.construction

    @property
    def has_filter(self) -> bool:
        """False for "shallow", whose start is the whole circuit and whose gap is "unused"."""
        return self.degree > 0

    @property
    def filters(self) -> tuple["Plan", ...]:
        """The plan of each filter in turn: `stages`, and then this one if it has a filter."""
        return (*self.stages, self) if self.has_filter else ()

    @property
    def factors(self) -> Factors:
        """The couplings, the Fourier weights and the Trotter steps."""
        return self.design.factors

    @property
    def particles(self) -> dict[tuple[int, ...], int] | None:
        """The fixed number of particles on each set of qubits, as `particles=` takes it."""
        return self.factors.sector.particles if self.factors.sector else None

    @cached_property
    def ensemble(self) -> Ensemble | None:
        """Whether the state is canonical, and its mean number. None unless H conserves that."""
        return ensemble_of(self.factors, self.beta)

    @property
    def quadrature(self) -> Quadrature | None:
        """The points of the "paper" construction, and None for the others."""
        return self.design.quadrature

    @property
    def alpha(self) -> float:
        """The subnormalisation of U_𝔹."""
        return self.design.alpha

    @property
    def grids(self) -> list[TimeGrid]:
        """The times of the last filter's evolutions."""
        return self.design.grids

    @property
    def degree(self) -> int:
        """The degree of the threshold polynomial, which is the number of queries to U_𝔹."""
        return self.threshold.degree

    @property
    def polynomial(self) -> Chebyshev:
        """The threshold polynomial P on [-1, 1], as the phases realise it.

        The heralded output of the last filter is P(√(𝔹†𝔹)/alpha)|start>, up to a phase.
        """
        return self.threshold.series()

    @property
    def gap(self) -> float:
        """The second eigenvalue of 𝔹†𝔹, for the encoded 𝔹. It can be passed back as `gap=`.

        Its scale is that of Fourier weights whose response to the transitions that lower the
        energy has the mean size 1, or else that of the named sampler.
        """
        return self.figures["gap"].value

    @property
    def edge(self) -> float:
        """√gap/α, the least singular value of 𝔹/α outside the kernel."""
        return float(self.gap**0.5 / self.alpha)

    @property
    def overlap(self) -> float:
        """The fidelity of the start with the TFD, given that its heralds read 0."""
        return self.figures["overlap"].value

    @property
    def gap_source(self) -> str:
        """Whether the gap was "computed", "stated" by the caller, or "estimated"."""
        return self.figures["gap"].source

    @property
    def overlap_source(self) -> str:
        """The same for the overlap."""
        return self.figures["overlap"].source

    @property
    def source(self) -> str:
        """The weaker of the two sources: "estimated", then "stated", then "computed".

        Unless it is "computed", the budget and the success probability are estimates.
        """
        return min(self.gap_source, self.overlap_source, key=SOURCES.index)

    @property
    def doubts(self) -> tuple[str, ...]:
        """Why the figures may not hold, in sentences. `compile_tfd` warns of each."""
        return tuple(
            f"The estimate of the {name} has not converged ({figure.value:.3g} ± "
            f"{figure.uncertainty:.2g}, from {figure.method}), so the circuit may miss the request."
            if figure.source == "estimated"
            else f"The stated {name}, {figure.value:g}, is too high: {figure.method}."
            for name, figure in self.figures.items()
            if not figure.converged
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """The doubts, and what else a reader of any report must know."""
        notes = list(self.doubts)
        if self.factors.beta != self.beta:
            notes.append(
                f"The circuit prepares the TFD at beta = {self.factors.beta:.4g}, whose infidelity "
                f"with that at beta = {self.beta:g} is {self.budget.temperature:.1e}."
            )
        if self.warm_start == "fitted":
            notes.append(
                "The start is fitted to the classically computed state."
                if self.has_filter
                else "The circuit is fitted to the classically computed state, and has no filter."
            )
        sector = self.factors.sector
        if sector and self.warm_start == "rotations" and sector.dimension <= MAX_FITTED_STATES:
            notes.append("In so small a sector, the start's angles are fitted to the exact state.")
        start = self.figures["overlap"]
        known = start.converged and start.source != "stated"
        if self.has_filter and known and 1 - start.low <= self.budget.requested:
            notes.append(
                f"The start alone meets the request, at an infidelity of {1 - start.low:.1e}: "
                "program.warm_start is that circuit, without the last filter."
            )
        return tuple(notes)

    @property
    def scalable(self) -> bool:
        """False if the factors are a dense dilation, whose gate count is exponential."""
        return all(plan.factors.scalable for plan in (self, *self.stages))
