"""Named, nested gates that are counted without being unrolled."""

import cmath
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import PhaseGate

from qgibbs_circuits.gates.lowering import alone, lower, lowered_cx
from qgibbs_circuits.gates.roles import NO_ROLE, Role

Step = tuple[Gate, Sequence[int]]
"""A gate and the qubits that it acts on."""

GateCost = Callable[[Gate], float]
"""The price of one standard gate."""

_DERIVED = ("_inverse", "_reversed", "_controlled", "total_phase")
"""What a block remembers, and must forget when it is changed."""


class Block(Gate):
    """A fixed sequence of gates. One block may appear many times, and is stored once.

    Under Qiskit's methods it acts as a plain `Gate` with the same definition. If that definition is
    replaced or edited, the steps follow it. The blocks within are shared, so edit only copies.

    Args:
        name: An identifier, as OpenQASM needs.
        num_qubits: The width.
        steps: The gates, in the order in which they act.
        phase: The global phase.
        label: What drawings show instead of the name.
        role: Its place in the resource counts.
    """

    def __init__(
        self,
        name: str,
        num_qubits: int,
        steps: Iterable[Step],
        *,
        phase: float = 0.0,
        label: str | None = None,
        role: Role = NO_ROLE,
    ) -> None:
        super().__init__(name, num_qubits, [], label=label)
        self.role = role
        self._costs: dict[GateCost, float] = {}
        steps = [(gate, tuple(qubits)) for gate, qubits in steps]
        self.steps = tuple((gate, qubits) for gate, qubits in steps if qubits)
        # A block on an empty register is only a phase, and Qiskit cannot lower it.
        self.phase = phase + sum(gate.phase for gate, qubits in steps if not qubits)

    @staticmethod
    def from_circuit(
        name: str, circuit: QuantumCircuit, *, label: str | None = None, role: Role = NO_ROLE
    ) -> "Block":
        """Wrap a unitary circuit.

        Composite gates other than blocks are lowered now, because for some, such as
        `PauliEvolutionGate`, the lowered inverse does not undo the lowered gate.
        """
        steps = []
        for instruction in circuit.data:
            gate = instruction.operation
            if gate.name == "barrier":
                continue
            if isinstance(gate, Block):
                gate._follow_definition()
            elif not (instruction.is_standard_gate() and gate.num_qubits):
                gate = Block.from_circuit("lowered", lower(alone(gate)), label=gate.name)
            steps.append((gate, [circuit.find_bit(qubit).index for qubit in instruction.qubits]))
        phase = float(circuit.global_phase)
        return Block(name, circuit.num_qubits, steps, phase=phase, label=label, role=role)

    def on(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """Append the steps to `circuit`, and return it."""
        circuit.global_phase += self.phase
        for gate, qubits in self.steps:
            circuit.append(gate, qubits, copy=False)
        return circuit

    def cost(self, gate_cost: GateCost) -> float:
        """The sum of `gate_cost` over all the standard gates within, which is remembered."""
        if gate_cost not in self._costs:
            self._costs[gate_cost] = total_cost(self.steps, gate_cost)
        return self._costs[gate_cost]

    @property
    def cx_count(self) -> int:
        """The number of CX gates after lowering at optimisation level 0."""
        self._follow_definition()
        return int(self.cost(lowered_cx))

    @cached_property
    def total_phase(self) -> float:
        """The global phase, with that of every block within."""
        return self.phase + sum(g.total_phase for g, _ in self.steps if isinstance(g, Block))

    def inverse(self, annotated: bool = False) -> "Block":
        """The inverse, as a block whatever `annotated` says."""
        self._follow_definition()
        self._inverse._follow_definition()  # an earlier caller may have edited it
        return self._inverse

    def reverse_ops(self) -> "Block":
        """The gates in the opposite order, at every depth, and not inverted."""
        self._follow_definition()
        return self._reversed.copy()

    def with_control(self) -> "Block":
        """This block controlled on one more qubit, the last."""
        return self._controlled

    def as_use_of(self, *oracles: str) -> "Block":
        """The same gates, counted as one use of each of these oracles."""
        role = self.role.using(*oracles)
        return type(self)(
            self.name, self.num_qubits, self.steps, phase=self.phase, label=self.label, role=role
        )

    @cached_property
    def _inverse(self) -> "Block":
        name, label = _toggle(self.name, "_dg"), self.label and _toggle(self.label, "†")
        inverse = type(self)(
            name,
            self.num_qubits,
            invert(self.steps),
            phase=-self.phase,
            label=label,
            role=self.role,
        )
        inverse.__dict__["_inverse"] = self
        return inverse

    @cached_property
    def _reversed(self) -> "Block":
        steps = [(g._reversed if isinstance(g, Block) else g, q) for g, q in reversed(self.steps)]
        name = f"{self.name}_reverse"
        return Block(name, self.num_qubits, steps, phase=self.phase, label=self.label)

    @cached_property
    def _controlled(self) -> "Block":
        steps = self._controlled_steps(self.num_qubits)
        label = self.label and f"c-{self.label}"
        role = self.role.controlled()
        return Block(f"c_{self.name}", self.num_qubits + 1, steps, label=label, role=role)

    def _controlled_steps(self, control: int) -> list[Step]:
        # Gates that are undone at the other end cancel if what lies between them is left out.
        steps, depth = self.steps, 0
        while 2 * depth + 1 < len(steps) and _undoes(steps[depth], steps[-1 - depth]):
            depth += 1
        inner = _add_control(steps[depth : len(steps) - depth], control)
        return [*conjugate(steps[:depth], inner), (PhaseGate(self.phase), [control])]

    def _define(self) -> None:
        self._definition = self.on(QuantumCircuit(self.num_qubits, name=self.name))

    def _follow_definition(self) -> None:
        """Take the steps from the definition, if someone has changed it."""
        if self._definition is not None and not _spells(self._definition, self):
            edited = Block.from_circuit(self.name, self._definition)
            self.steps, self.phase, self._costs = edited.steps, edited.phase, {}
            self.__class__ = Block  # what `Multiplexed` promises may no longer hold
            self._forget_derived()

    def _forget_derived(self) -> None:
        inverse = self.__dict__.get("_inverse")
        if inverse is not None and inverse.__dict__.get("_inverse") is self:
            del inverse.__dict__["_inverse"]
        for name in _DERIVED:
            self.__dict__.pop(name, None)

    def __setattr__(self, name: str, value: object) -> None:
        super().__setattr__(name, value)
        if name in ("name", "label"):
            self._forget_derived()

    def __copy__(self) -> "Block":
        self._follow_definition()
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, _definition=None, _params=[])
        twin._forget_derived()
        return twin

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> "Block":
        """Share the steps, which never change. Qiskit's deep copy would unroll every repeat."""
        return self.__copy__()


class Multiplexed(Block):
    """A block whose two-qubit gates cancel if its rotations are left out, so need no control."""

    def _controlled_steps(self, control: int) -> list[Step]:
        steps: list[Step] = [(PhaseGate(self.phase), [control])]
        for step in self.steps:
            steps += [step] if step[0].name in ("cx", "cz") else _add_control([step], control)
        return steps


def invert(steps: Sequence[Step]) -> list[Step]:
    """The steps that undo `steps`."""
    return [(_inverse_of(gate), qubits) for gate, qubits in reversed(steps)]


def conjugate(outer: Sequence[Step], inner: Sequence[Step]) -> list[Step]:
    """`outer`, then `inner`, then `outer` undone."""
    return [*outer, *inner, *invert(outer)]


def total_cost(steps: Iterable[Step], gate_cost: GateCost) -> float:
    """The sum of `gate_cost` over all the standard gates in `steps`. Integers stay exact."""
    return sum(
        gate.cost(gate_cost) if isinstance(gate, Block) else gate_cost(gate) for gate, _ in steps
    )


def _inverse_of(gate: Gate) -> Gate:
    return gate._inverse if isinstance(gate, Block) else gate.inverse()


def _same(gate: Gate, other: Gate) -> bool:
    """Blocks are told apart by identity, since Qiskit's comparison would unroll them."""
    return gate is other or (not isinstance(gate, Block) and bool(gate == other))


def _undoes(first: Step, last: Step) -> bool:
    return _same(_inverse_of(first[0]), last[0]) and first[1] == last[1]


def _spells(circuit: QuantumCircuit, block: Block) -> bool:
    """Whether `circuit` consists of the block's steps and phase."""
    wires = circuit.qubits
    return (
        len(circuit.data) == len(block.steps)
        and cmath.isclose(cmath.rect(1, circuit.global_phase), cmath.rect(1, block.phase))
        and all(
            _same(gate, found.operation) and found.qubits == tuple(wires[q] for q in qubits)
            for found, (gate, qubits) in zip(circuit.data, block.steps, strict=True)
        )
    )


def _add_control(steps: Sequence[Step], control: int) -> list[Step]:
    controlled: list[Step] = []
    for gate, qubits in steps:
        if gate.num_qubits > 1 and not isinstance(gate, Block) and gate.name != "cx":
            gate = Block.from_circuit("lowered", lower(alone(gate)))
        if isinstance(gate, Block):
            controlled.append((gate.with_control(), [*qubits, control]))
        else:
            controlled.append((_controlled_gate(gate), [control, *qubits]))
    return controlled


def _controlled_gate(gate: Gate) -> Gate:
    """A controlled one-qubit gate or CX, as a gate whose CX count follows from its name."""
    controlled = gate.control(1, annotated=False)
    if controlled.name in ("cx", "cy", "cz", "ccx", "cp", "crx", "cry", "crz", "cu"):
        return controlled
    return Block.from_circuit("lowered", lower(alone(controlled)))


def _toggle(text: str, suffix: str) -> str:
    return text.removesuffix(suffix) if text.endswith(suffix) else text + suffix
