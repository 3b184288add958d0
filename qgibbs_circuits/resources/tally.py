"""Add up a tree of blocks, visiting each block once however often it is used."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from qiskit.circuit import Gate

from qgibbs_circuits.gates.block import Block, lowered_size

OTHER = "other"
"""The part of the gates that lie in no block whose role names one."""

_ANGLE_TOLERANCE = 1e-12


class Tally(NamedTuple):
    """What a gate takes.

    Attributes:
        gates: For each pair of a part and "cx", "rotation" or "t", how many. A rotation is by an
            angle that is no multiple of π/4, and "t" counts the odd multiples.
        calls: The uses of each oracle, with those of its inverse and controlled forms.
        depth: A bound on the depth in CX and U, in which a block occupies all that it touches.
        touched: The qubits on which it acts.
    """

    gates: Counter[tuple[str, str]]
    calls: Counter[str]
    depth: int
    touched: Sequence[int]


def tally(block: Block, known: dict[int, Tally] | None = None) -> Tally:
    """The tally of `block`. `known` holds those of the blocks that were visited."""
    known = {} if known is None else known
    if id(block) in known:
        return known[id(block)]
    gates, calls = Counter[tuple[str, str]](), Counter[str]()
    levels: dict[int, int] = {}
    for gate, qubits in block.steps:
        if isinstance(gate, Block):
            inner = tally(gate, known)
            gates.update(inner.gates)
            calls.update(inner.calls)
            depth, touched = inner.depth, [qubits[qubit] for qubit in inner.touched]
        else:
            (cx, depth), touched = lowered_size(gate), list(qubits)
            gates[OTHER, "cx"] += cx
            for kind in _non_cliffords(gate):
                gates[OTHER, kind] += 1
        level = depth + max((levels.get(qubit, 0) for qubit in touched), default=0)
        levels.update(dict.fromkeys(touched, level))

    for oracle in block.role.oracles:
        calls[oracle] = 1
    if part := block.role.part:
        gates = Counter({(part, kind): count for kind, count in totals(gates).items()})
    known[id(block)] = Tally(gates, calls, max(levels.values(), default=0), list(levels))
    return known[id(block)]


def totals(gates: Counter[tuple[str, str]]) -> Counter[str]:
    """The count of each kind, over all parts."""
    sums = Counter[str]()
    for (_, kind), count in gates.items():
        sums[kind] += count
    return sums


_FIXED: dict[str, list[str]] = {"cx": [], "id": []}


def _non_cliffords(gate: Gate) -> list[str]:
    """One "rotation" or "t" for each such gate in the definition of a standard gate."""
    if gate.name in _FIXED:
        return _FIXED[gate.name]
    if gate.name in ("rx", "ry", "rz", "p", "u"):
        return [kind for angle in _euler_angles(gate) if (kind := _kind(angle))]
    kinds = [kind for step in gate.definition.data for kind in _non_cliffords(step.operation)]
    return kinds if gate.params else _FIXED.setdefault(gate.name, kinds)


def _euler_angles(gate: Gate) -> list[float]:
    if gate.name != "u":
        return [float(gate.params[0])]
    theta, phi, lam = map(float, gate.params)
    if abs(math.remainder(theta, math.pi)) < _ANGLE_TOLERANCE:  # the two Z rotations merge
        return [phi + math.copysign(1, math.cos(theta)) * lam]
    return [theta, phi, lam]


def _kind(angle: float) -> str | None:
    if abs(math.remainder(angle, math.pi / 2)) < _ANGLE_TOLERANCE:
        return None
    return "t" if abs(math.remainder(angle, math.pi / 4)) < _ANGLE_TOLERANCE else "rotation"
