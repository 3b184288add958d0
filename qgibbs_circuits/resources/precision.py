"""How precisely each rotation is synthesised from Clifford and T gates, and what that costs."""

import math
from collections import Counter

from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from qgibbs_circuits.errors import PhaseError
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.clifford_t import mean_t_gates, synthesise, to_clifford_t
from qgibbs_circuits.gates.composition import sequence
from qgibbs_circuits.gates.non_cliffords import EIGHTH_TURN, non_clifford_angles
from qgibbs_circuits.gates.roles import START
from qgibbs_circuits.polynomials.threshold import MAX_DEGREE
from qgibbs_circuits.qsvt.amplification import amplify
from qgibbs_circuits.warm_starts.preparation import Preparation

_ERROR_PER_BOUND = 0.5  # `gridsynth_rz` stays within half of the error that it is allowed
_START_ERROR = 0.01  # of the start's amplitude on the TFD: the most that the filter is left to mend
_COARSEST = 0.05  # errors must stay small for their second order not to count
_MOST_SYNTHESISED = 512  # distinct angles that are synthesised only to be counted: a few seconds
_MOST_ROUNDS = 1_000  # of amplification, for which the phases are solved only to be counted


class Synthesis:
    """The error of each rotation, by its `reduced_angle`, such that the request still holds.

    Errors of the total size η turn a state that is heralded with the probability p by an angle
    whose sine is at most η/√p. `plan.budget.synthesis` is the square of that sine.

    In general all rotations get the same error, and η is their sum: a bound. Under a fault-tolerant
    objective, only the uses of one angle are added so, since they have the same gates. Different
    angles have unrelated errors, which add in quadrature. The filter suppresses those of the start.

    Attributes:
        block: The gates of the program, with the true angles if the errors depend on them.
        rotations: How many there are.
        exact: Whether `t_gates` is the count of the real gates for every angle.
    """

    def __init__(self, preparation: Preparation) -> None:
        plan, tailored = preparation.plan, preparation.filter.objective.fault_tolerant
        solved = _solved(preparation) if tailored else None
        start, self.block = solved or (preparation.start.outline, preparation.outline)
        uses = rotation_uses(self.block)
        self.rotations = sum(uses.values())
        total = math.sqrt(plan.budget.synthesis * plan.success_probability)
        self._common, self._errors = total / max(self.rotations, 1), dict[float, float]()
        if tailored:
            passed = max(plan.threshold.ripple, math.sqrt(plan.budget.synthesis) / _START_ERROR)
            mended = plan.rounds * max(1 - passed, 0) if plan.has_filter else 0
            in_start = rotation_uses(start)
            for angle, count in uses.items():
                # These shares of η² minimise Σ count × log(1/error).
                share = total * math.sqrt(count / self.rotations)
                weight = _ERROR_PER_BOUND * (count - mended * in_start[angle])
                self._errors[angle] = min(share / weight, _COARSEST)
        self._built = {angle for angle, _ in uses.most_common(_MOST_SYNTHESISED if solved else 0)}
        self.exact = bool(solved) and len(self._built) == len(uses)

    @property
    def least_error(self) -> float:
        """The error of the most precise rotation."""
        return min(self._errors.values(), default=self._common)

    def error(self, angle: float) -> float:
        """The error in operator norm that rotations with this reduced angle may have."""
        return self._errors.get(angle, self.least_error) if self._errors else self._common

    def t_gates(self, angle: float) -> float:
        """The T gates of one such rotation: counted for the most used, and otherwise expected."""
        error = self.error(angle)
        if angle in self._built:
            return synthesise(angle, error).t_gates
        return mean_t_gates(error) if angle > error else 0


def clifford_t_circuit(preparation: Preparation) -> QuantumCircuit:
    """The program's circuit with every rotation synthesised as `Synthesis` says."""
    return to_clifford_t(preparation.circuit(), Synthesis(preparation).error)


def rotation_uses(block: Block) -> Counter[float]:
    """How many rotations have each `reduced_angle`. Each block is visited once."""
    order: dict[int, Block] = {}

    def visit(outer: Block) -> None:
        for gate, _ in outer.steps:
            if isinstance(gate, Block) and id(gate) not in order:
                visit(gate)
        order[id(outer)] = outer

    visit(block)
    times, uses = Counter({id(block): 1}), Counter[float]()
    for outer in reversed(order.values()):
        count = times[id(outer)]
        for gate, _ in outer.steps:
            if isinstance(gate, Block):
                times[id(gate)] += count
            else:
                for angle in non_clifford_angles(gate):
                    uses[angle] += count
    del uses[EIGHTH_TURN]
    return uses


def _solved(preparation: Preparation) -> tuple[Block, Block] | None:
    """The start and the whole of `outline` with their true angles, if the phases can be found."""
    plan = preparation.plan
    if max(p.degree for p in (plan, *plan.stages)) > MAX_DEGREE or plan.rounds > _MOST_ROUNDS:
        return None
    try:
        circuit = preparation.start.circuit()
        filters = preparation.filter.gates
    except PhaseError:
        return None
    circuit.data = [step for step in circuit.data if isinstance(step.operation, Gate)]
    start = Block.from_circuit("start", circuit, role=START)
    return start, preparation.with_rounds(sequence("prepare_tfd", [start, *filters]), amplify)
