"""A start and its filter, put together."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from qiskit import QuantumCircuit, QuantumRegister

from qgibbs_circuits.constructions.filter import Filter
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.composition import sequence
from qgibbs_circuits.gates.roles import START
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.polynomials.fixed_point import amplification_rounds
from qgibbs_circuits.qsvt.amplification import amplify, amplify_outline
from qgibbs_circuits.warm_starts.base import Start, UnitaryStart


class Preparation:
    """The whole circuit of a plan. Its counts need no phases."""

    def __init__(self, plan: Plan, start: Start) -> None:
        self.plan, self.start = plan, start
        self.filter = Filter(plan)
        self.num_qubits = max(self.filter.num_qubits + (plan.rounds > 1), start.num_qubits)
        self.work = self.filter.work

    @classmethod
    def of(cls, request: Request, plan: Plan, start: Start) -> "Preparation":
        """The start with a filter that was planned for it, amplified if the request says so."""
        plan = replace(plan, warm_start=start.name)
        if request.amplify:
            rounds, success = amplification_rounds(plan.success_probability)
            plan = replace(plan, rounds=rounds, success_probability=success)
        return cls(plan, start)

    @cached_property
    def outline(self) -> Block:
        """The gates of `circuit`, for counting. It needs no phases and no fitted angles."""
        once = sequence(
            "prepare_tfd",
            [sequence("start", [self.start.outline], role=START), self.filter.outline],
        )
        return self.with_rounds(once, amplify_outline)

    @property
    def cx_count(self) -> int:
        """The CX count of `circuit`."""
        return self.outline.cx_count

    @property
    def cost_per_success(self) -> float:
        """The objective's expected cost until a run succeeds, if failed runs are not cut short."""
        return self.filter.objective.cost(self.outline.steps) / self.plan.success_probability

    def circuit(self) -> QuantumCircuit:
        """The start, the filter, and any amplification of the two."""
        if not self.plan.has_filter:
            return self.start.circuit().copy("tfd")
        threshold = self.filter.threshold
        circuit = self.start.blank("tfd", threshold.circuit.qregs)
        if spare := self.num_qubits - threshold.num_qubits:
            circuit.add_register(QuantumRegister(spare, "spare"))
        if self.plan.rounds > 1:
            circuit.append(self.gate, circuit.qubits)
        else:
            self.start.append_to(circuit)
            circuit.append(threshold.gate, range(threshold.num_qubits))
        return circuit

    @cached_property
    def gate(self) -> Block:
        """`circuit` as one gate, if the start is unitary."""
        if not isinstance(self.start, UnitaryStart):
            raise InputError(
                f"This needs a unitary start, and the {self.start.name} start is not unitary. "
                "Use warm_start='auto', or method='sampling'."
            )
        once = sequence("prepare_tfd", [self.start.gate, *self.filter.gates], label="prepare TFD")
        return self.with_rounds(once, amplify)

    def with_rounds(self, once: Block, build: Callable[..., Block]) -> Block:
        """`once` with the plan's amplification, by `amplify` or `amplify_outline`."""
        if self.plan.rounds == 1:
            return once
        return build(once, self.filter.herald, self.work, self.plan.rounds, self.filter.objective)
