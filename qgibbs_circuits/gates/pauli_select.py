"""Apply the Pauli string that an index register chooses, in a number of gates linear in the list.

The strings are the leaves of a binary tree over the index bits. Index values that no string has
may do anything, so their branches need no control.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import CXGate, CZGate, PhaseGate, RYGate, RZGate

from qgibbs_circuits.gates.block import Block, GateCost, Step, conjugate, invert
from qgibbs_circuits.gates.composition import span_of
from qgibbs_circuits.gates.lowering import lowered_cx
from qgibbs_circuits.gates.multiplexers import ROTATIONS, diagonal, multiplexed_rotation
from qgibbs_circuits.gates.non_cliffords import rotations_are_dear
from qgibbs_circuits.gates.paulis import controlled_pauli, gather
from qgibbs_circuits.gates.roles import Role
from qgibbs_circuits.gates.toffolis import ONE_TOFFOLI, Control, fire_on_one, flip, inlined, toggle
from qgibbs_circuits.hamiltonians.terms import PauliString

_TO_X = {"X": 0.0, "Y": -math.pi / 2, "Z": math.pi / 2}  # about Z for Y, and otherwise about Y


class Choice(NamedTuple):
    """The index `value` applies `sign` times `string`."""

    value: int
    sign: float
    string: PauliString


def pauli_select(
    choices: Sequence[Choice], index: Sequence[int], width: int, cost: GateCost = lowered_cx
) -> Block:
    """The select gate on `width` qubits, followed by any work qubits that it needs.

    Work qubits must be |0> and are returned so. `index` lists qubits, lowest bit first.
    """
    return _select(tuple(sorted(choices)), tuple(index), width, rotations_are_dear(cost))


class _ExactSelect(Block):
    """A select whose controlled form has no rotation, since only its leaves get the control."""

    tree: tuple[list[Choice], list[int], list[Control], int] | None = None

    def _controlled_steps(self, control: int) -> list[Step]:
        if self.tree is None:
            return super()._controlled_steps(control)
        return [*_tree(*self.tree, [(control, 1)]), (PhaseGate(self.phase), [control])]


@lru_cache(maxsize=64)  # a planner prices many filters with the same couplings
def _select(choices: tuple[Choice, ...], index: tuple[int, ...], width: int, exact: bool) -> Block:
    tree = (list(choices), list(index), list[Control](), width)
    steps, toffolis = inlined(_tree(*tree, []))
    # Each leaf is a rotation by π, which is its string times -i.
    gate = _ExactSelect(
        "pauli_select",
        span_of(steps, width),
        steps,
        phase=math.pi / 2,
        role=Role(toffolis=toffolis),
    )
    gate.tree = tree if exact else None
    return gate


def controlled_pauli_select(
    choices: Sequence[Choice], index: Sequence[int], control: int, width: int
) -> Block:
    """`pauli_select` where `control` is 1, and the identity elsewhere."""
    raised = [choice._replace(value=choice.value | 1 << len(index)) for choice in choices]
    return pauli_select([Choice(0, 1.0, ()), *raised], [*index, control], width)


def _tree(
    choices: list[Choice], bits: list[int], controls: list[Control], work: int, outer: list[Control]
) -> list[Step]:
    """The leaves also have the `outer` controls."""
    if len(choices) == 1:
        return _leaf(choices[0], [*controls, *outer])
    if _is_letter_pair(choices):
        exchange = _exchange(choices[0], choices[1], bits[0])
        return conjugate(exchange, _leaf(choices[0], [*controls, *outer]))
    *lower, top = bits
    zero, one = _split(choices, len(lower))
    if not zero or not one:
        return _tree(choices, lower, controls, work, outer)
    if not controls or all(len(half) == 1 or _is_letter_pair(half) for half in (zero, one)):
        return [
            *_tree(zero, lower, [*controls, (top, 0)], work, outer),
            *_tree(one, lower, [*controls, (top, 1)], work, outer),
        ]
    (control,) = controls
    return [
        *_conjunction(control, (top, 0), work),
        *_tree(zero, lower, [(work, 1)], work + 1, outer),
        *conjugate(fire_on_one([control]), [(CXGate(), (control[0], work))]),
        *_tree(one, lower, [(work, 1)], work + 1, outer),
        *_conjunction(control, (top, 1), work),
    ]


def _split(choices: list[Choice], bit: int) -> tuple[list[Choice], list[Choice]]:
    return (
        [choice for choice in choices if not choice.value >> bit & 1],
        [choice for choice in choices if choice.value >> bit & 1],
    )


def _leaf(choice: Choice, controls: list[Control]) -> list[Step]:
    """-i sign P where every control fires."""
    qubits = [qubit for qubit, _ in controls]
    if len(controls) == 1:
        phase = (PhaseGate(-choice.sign * math.pi / 2), qubits)
        inner = [*controlled_pauli(qubits[0], choice.string), phase]
        return conjugate(fire_on_one(controls), inner)
    angles = np.zeros(2 ** len(controls))
    angles[sum(value << k for k, (_, value) in enumerate(controls))] = choice.sign * math.pi
    if not choice.string:
        return [(diagonal(-angles / 2), qubits)]
    cliffords, target, axis = gather(choice.string)
    if len(controls) > 2:  # where a multiplexer would have rotations
        quarter: list[Step] = [(ROTATIONS["Z" if axis == "Y" else "Y"](_TO_X[axis]), [target])]
        turn = flip(controls, target) if choice.sign > 0 else invert(flip(controls, target))
        return conjugate([*cliffords, *quarter], turn)
    if controls:
        turn = multiplexed_rotation(axis, angles, [0, 1], 2)
        return conjugate(cliffords, [(Block("leaf", 3, turn, role=ONE_TOFFOLI), [*qubits, target])])
    return conjugate(cliffords, multiplexed_rotation(axis, angles, [], target))


def _is_letter_pair(choices: list[Choice]) -> bool:
    """Whether the lowest index bit only picks between two letters on one qubit."""
    if len(choices) != 2 or choices[0].value ^ choices[1].value != 1:
        return False
    first, second = (choice.string for choice in choices)
    return len(first) == len(second) == 1 and first[0][0] == second[0][0] and first != second


def _exchange(first: Choice, second: Choice, control: int) -> list[Step]:
    """The controlled reflection about (P + Q)/√2, which exchanges the two signed letters."""
    signs = {choice.string[0][1]: choice.sign for choice in (first, second)}
    x, y, z = (signs.get(letter, 0.0) for letter in ROTATIONS)
    target = first.string[0][0]
    to_z = [
        (RZGate(-math.atan2(y, x)), (target,)),
        (RYGate(-math.atan2(math.hypot(x, y), z)), (target,)),
    ]
    return conjugate(to_z, [(CZGate(), (control, target))])


def _conjunction(first: Control, second: Control, target: int) -> list[Step]:
    """Take `target` from 0 to the AND of the controls, or back."""
    toffoli = toggle(second[0], [first[0]], target, erasable=True)
    return conjugate(fire_on_one([first, second]), [toffoli])
