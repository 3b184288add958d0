"""Lower blocks to Clifford and T gates. Each block and each rotation is synthesised once."""

import cmath
import itertools
import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import RZGate, SdgGate, SGate, TGate, XGate, ZGate
from qiskit.synthesis import gridsynth_rz

from qgibbs_circuits.errors import PlanningError
from qgibbs_circuits.gates.block import Block, Step, invert
from qgibbs_circuits.gates.composition import moved
from qgibbs_circuits.gates.non_cliffords import CLIFFORDS, EIGHTH_TURN, reduced_angle, z_rotations

Precision = Callable[[float], float]
"""For a `reduced_angle`, the error in operator norm that its rotations may have."""

_QUARTER_TURNS: tuple[list[Gate], ...] = ([], [SGate()], [ZGate()], [SdgGate()])
_ROUNDING = 1e-13  # in the product of a few hundred gates


class Word(NamedTuple):
    """Clifford and T gates whose product, times e^{i phase}, is near a rotation about Z."""

    gates: tuple[Gate, ...]
    phase: float

    @property
    def t_gates(self) -> int:
        """How many of them are T or its inverse."""
        return sum(gate.name in ("t", "tdg") for gate in self.gates)


def mean_t_gates(error: float) -> float:
    """The mean T count of Ross and Selinger's synthesis, fitted to Qiskit's `gridsynth_rz`."""
    return 1 + 3.05 * math.log2(1 / error)


@lru_cache(maxsize=4096)  # counting a circuit and then building it ask for the same words
def synthesise(angle: float, error: float) -> Word:
    """RZ(angle) by `gridsynth_rz`, checked to be within `error` in operator norm."""
    gates = tuple(step.operation for step in gridsynth_rz(angle, error).data)
    product, wanted = np.eye(2), RZGate(angle).to_matrix()
    for gate in gates:
        product = gate.to_matrix() @ product
    phase = cmath.phase(np.vdot(product, wanted))
    found = np.linalg.norm(cmath.rect(1, phase) * product - wanted, ord=2)
    if found > error + _ROUNDING:
        raise PlanningError(
            f"Qiskit's gridsynth_rz missed the angle {angle!r} by {found:.1e}, where {error:.1e} "
            "was asked for."
        )
    return Word(gates, phase)


def to_clifford_t(circuit: QuantumCircuit, precision: Precision) -> QuantumCircuit:
    """`circuit` with the same nesting, and with only `CLIFFORDS`, T and T† as its innermost gates.

    Blocks that differ get different names. Measurements and resets stay.
    """
    lowering, lowered = _Lowering(precision), circuit.copy_empty_like()
    for instruction in circuit.data:
        operation = instruction.operation
        if isinstance(operation, Gate):
            operation = lowering.gate(operation)
        lowered.append(operation, instruction.qubits, instruction.clbits, copy=False)
    return lowered


class _Lowering:
    """The gates that are lowered so far. Every block is kept alive, since its id is its key."""

    def __init__(self, precision: Precision) -> None:
        self._precision, self._numbers = precision, itertools.count()
        self._blocks: dict[int, tuple[Block, Block]] = {}
        self._standard: dict[tuple[object, ...], Block] = {}

    def gate(self, gate: Gate) -> Gate:
        if isinstance(gate, Block):
            return self._block(gate)
        if gate.name in CLIFFORDS or gate.name in ("t", "tdg"):
            return gate
        key = (gate.name, *map(float, gate.params))
        if key not in self._standard:
            self._standard[key] = self._rotations(gate)
        return self._standard[key]

    def _block(self, block: Block) -> Block:
        if id(block) not in self._blocks:
            steps = [(self.gate(gate), qubits) for gate, qubits in block.steps]
            name = f"{block.name}_{next(self._numbers)}"
            lowered = Block(
                name, block.num_qubits, steps, phase=block.phase, label=block.label, role=block.role
            )
            self._blocks[id(block)] = block, lowered
        return self._blocks[id(block)][1]

    def _rotations(self, gate: Gate) -> Block:
        parts, phase = z_rotations(gate)
        steps: list[Step] = []
        for part, qubits in parts:
            if part.name == "rz":
                word, shift = self._z_rotation(float(part.params[0]))
                steps, phase = steps + moved(word, qubits), phase + shift
            else:
                steps.append((part, qubits))
        return Block(f"{gate.name}_{next(self._numbers)}", gate.num_qubits, steps, phase=phase)

    def _z_rotation(self, angle: float) -> tuple[list[Step], float]:
        """The steps and the phase. Opposite angles get gates that undo each other exactly."""
        if angle < 0:
            steps, phase = self._z_rotation(-angle)
            return invert(steps), -phase
        rest, word = reduced_angle(angle), Word((), 0.0)
        if rest == EIGHTH_TURN:
            word = Word((TGate(),), -math.pi / 8)
        elif rest:
            word = synthesise(rest, self._precision(rest))
        beyond = math.remainder(angle, math.pi / 2) >= 0
        quarters = round((angle - rest if beyond else angle + rest) / (math.pi / 2))
        gates = list(word.gates) if beyond or not rest else [XGate(), *word.gates, XGate()]
        steps = [(gate, (0,)) for gate in (*gates, *_QUARTER_TURNS[quarters % 4])]
        return steps, word.phase - quarters * math.pi / 4
