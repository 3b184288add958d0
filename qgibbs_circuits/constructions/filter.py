"""The threshold circuit of a plan."""

from collections.abc import Sequence
from functools import cached_property

from qgibbs_circuits.constructions.registry import CONSTRUCTIONS
from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.polynomials.minimax import PEAK
from qgibbs_circuits.qsvt.phases import PHASE_TOLERANCE, solve_phases
from qgibbs_circuits.qsvt.threshold import cost_per_degree, threshold_circuit, threshold_outline


class Filter:
    """What follows a plan's start. Only `threshold` and `gates` solve for phases.

    In a plan without a filter that is nothing: no gate, no ancilla and no herald.

    Attributes:
        num_qubits: Those of the system, its copy and the ancillas.
        herald: The qubits that must read 0.
        work: Those that return to 0 by themselves.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan, self.objective = plan, objective_named(plan.factors.objective)
        self.num_qubits = 2 * plan.factors.hamiltonian.num_qubits
        self.herald: tuple[int, ...] = ()
        self.work: Sequence[int] = ()
        if plan.has_filter:
            self.num_qubits, self.work = self.encoding.num_qubits + 1, self.encoding.work
            self.herald = (*self.encoding.input_projector, self.num_qubits - 1)

    @cached_property
    def encoding(self) -> BlockEncoding:
        """U_𝔹."""
        return CONSTRUCTIONS[self.plan.construction].encode(self.plan.design)

    @cached_property
    def outline(self) -> Block:
        """The gates of `threshold`, for counting."""
        if not self.plan.has_filter:
            return Block("no_filter", self.num_qubits, [])
        return threshold_outline(self.encoding, self.plan.degree, self.objective)

    @property
    def gates(self) -> list[Block]:
        """The gate of `threshold`, if there is a filter."""
        return [self.threshold.gate] if self.plan.has_filter else []

    @property
    def cx_per_query(self) -> float:
        """The CX count of one more query, with its projector phase."""
        return cost_per_degree(self.encoding, CX) if self.plan.has_filter else 0

    @cached_property
    def threshold(self) -> BlockEncoding:
        """The circuit that applies the plan's polynomial."""
        polynomial = self.plan.threshold
        phases = solve_phases(polynomial, polynomial.degree)
        error = polynomial.ripple / PEAK + 2 * PHASE_TOLERANCE
        return threshold_circuit(self.encoding, phases, error=error, objective=self.objective)
