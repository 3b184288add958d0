"""The threshold circuit of a plan."""

from functools import cached_property

from qgibbs_circuits.constructions.registry import CONSTRUCTIONS
from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.polynomials.minimax import PEAK
from qgibbs_circuits.qsvt.phases import PHASE_TOLERANCE, solve_phases
from qgibbs_circuits.qsvt.threshold import threshold_circuit, threshold_outline


class Filter:
    """U_𝔹 and the threshold on it. Only `threshold` solves for phases."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.objective = plan, objective_named(plan.factors.objective)
        self.num_qubits = self.encoding.num_qubits + 1
        self.herald: tuple[int, ...] = (*self.encoding.input_projector, self.num_qubits - 1)
        self.work = self.encoding.work

    @cached_property
    def encoding(self) -> BlockEncoding:
        """U_𝔹."""
        return CONSTRUCTIONS[self.plan.construction].encode(self.plan.design)

    @cached_property
    def outline(self) -> Block:
        """The gates of `threshold`, for counting."""
        return threshold_outline(self.encoding, self.plan.degree, self.objective)

    @cached_property
    def threshold(self) -> BlockEncoding:
        """The circuit that applies the plan's polynomial."""
        polynomial = self.plan.threshold
        phases = solve_phases(polynomial, polynomial.degree)
        error = polynomial.ripple / PEAK + 2 * PHASE_TOLERANCE
        return threshold_circuit(self.encoding, phases, error=error, objective=self.objective)


class NoFilter(Filter):
    """What follows the start of a shallow plan: no gate, no ancilla and no herald."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.objective = plan, objective_named(plan.factors.objective)
        self.num_qubits, self.herald, self.work = 2 * plan.factors.hamiltonian.num_qubits, (), ()

    @cached_property
    def outline(self) -> Block:
        return Block("no_filter", self.num_qubits, [])
