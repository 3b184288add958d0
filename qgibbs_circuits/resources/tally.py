"""Add up a tree of blocks, visiting each block once however often it is used."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from qiskit.circuit import Gate

from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.lowering import lowered_size
from qgibbs_circuits.gates.non_cliffords import EIGHTH_TURN, non_clifford_angles
from qgibbs_circuits.gates.roles import Toffolis

OTHER = "other"
"""The part of the gates that lie in no block whose role names one."""

_STANDARD_TOFFOLIS = {
    **dict.fromkeys(["ccx", "ccz", "cswap"], Toffolis(1, 7)),
    "rccx": Toffolis(1, 4),
    "rcccx": Toffolis(2, 8),
}
_TOFFOLI_KINDS = ("toffoli", "toffoli t", "erasable")


class Depths(NamedTuple):
    """Bounds on the longest path, in which a block occupies all that it touches.

    Attributes:
        gates: In CX and U gates.
        t: In T gates, with those of the rotations.
        rotations: In rotations.
    """

    gates: int = 0
    t: float = 0
    rotations: int = 0


class Tally(NamedTuple):
    """What a gate takes.

    Attributes:
        gates: For each pair of a part and a kind, how many. The kinds are "cx"; "rotation", by an
            angle that is no multiple of π/4; "rotation t", the T gates for those; "t", the odd
            multiples; and "toffoli", "toffoli t" and "erasable", the fields of `Toffolis`.
        calls: The uses of each oracle, with those of its inverse and controlled forms.
        depths: Its depths.
        touched: The qubits on which it acts.
    """

    gates: Counter[tuple[str, str]]
    calls: Counter[str]
    depths: Depths
    touched: Sequence[int]


def tally(
    block: Block,
    t_gates: Callable[[float], float] = lambda _: 0,
    known: dict[int, Tally] | None = None,
) -> Tally:
    """The tally of `block`, where a rotation takes `t_gates` of its `reduced_angle`.

    `known` holds the tallies of the blocks that were visited.
    """
    known = {} if known is None else known
    if id(block) in known:
        return known[id(block)]
    own, uses = Counter[str](), Counter[int]()
    _add_toffolis(own, block.role.toffolis)
    levels: dict[int, tuple[int, float, int]] = {}
    for gate, qubits in block.steps:
        if isinstance(gate, Block):
            inner = tally(gate, t_gates, known)
            uses[id(gate)] += 1
            added, qubits = inner.depths, tuple([qubits[qubit] for qubit in inner.touched])
        else:
            added = _add_standard(own, gate, t_gates)
        if qubits:
            before = map(max, zip(*(levels.get(qubit, (0, 0, 0)) for qubit in qubits), strict=True))
            level = (next(before) + added[0], next(before) + added[1], next(before) + added[2])
            levels.update(dict.fromkeys(qubits, level))

    gates, calls = Counter({(OTHER, kind): n for kind, n in own.items() if n}), Counter[str]()
    for key, times in uses.items():
        gates.update({kind: times * count for kind, count in known[key].gates.items()})
        calls.update({oracle: times * count for oracle, count in known[key].calls.items()})
    for oracle in block.role.oracles:
        calls[oracle] = 1
    if part := block.role.part:
        gates = Counter({(part, kind): count for kind, count in totals(gates).items()})
    depths = Depths(*map(max, zip(*levels.values(), strict=True)))
    known[id(block)] = Tally(gates, calls, depths, list(levels))
    return known[id(block)]


def totals(gates: Counter[tuple[str, str]]) -> Counter[str]:
    """The count of each kind, over all parts."""
    sums = Counter[str]()
    for (_, kind), count in gates.items():
        sums[kind] += count
    return sums


def _add_standard(own: Counter[str], gate: Gate, t_gates: Callable[[float], float]) -> Depths:
    """Count a standard gate in `own`."""
    (cx, depth), angles = lowered_size(gate), non_clifford_angles(gate)
    own["cx"] += cx
    if not angles:
        return Depths(depth)
    rotations = [t_gates(angle) for angle in angles if angle != EIGHTH_TURN]
    exact = len(angles) - len(rotations)
    own.update({"t": exact, "rotation": len(rotations), "rotation t": sum(rotations)})
    _add_toffolis(own, _STANDARD_TOFFOLIS.get(gate.name, Toffolis()))
    return Depths(depth, exact + sum(rotations), len(rotations))


def _add_toffolis(own: Counter[str], toffolis: Toffolis) -> None:
    if toffolis.gates:
        own.update(dict(zip(_TOFFOLI_KINDS, toffolis, strict=True)))
