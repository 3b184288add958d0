"""Controlled swaps in Clifford and T gates, from 5 CX each.

Unlike the 4-CX routing of the lean construction, each takes basis states to basis states.
"""

from collections.abc import Sequence
from enum import Enum
from functools import cache

from qiskit.circuit.library import CXGate, CYGate, HGate, TdgGate, TGate, ZGate

from qgibbs_circuits.gates.block import Block, Step, moved

_BATCH = 4
"""So many swaps are interleaved, which keeps their control busy and so shortens the circuit. A
basis state has 2^_BATCH amplitudes while they run."""

_CONTROL, _TARGET, _SOURCE = range(3)


class Swap(Enum):
    """How much a swap does. Each is the identity where its control is 0."""

    EXACT = "exact"
    """The controlled swap, in 7 CX."""

    ONE_WAY = "one_way"
    """The source arrives at the target. The target arrives at the source with a Y and a phase.
    6 CX."""

    FRAMED = "framed"
    """`ONE_WAY` without its first gate, a CX from target to source that the caller has applied."""


def controlled_swaps(kind: Swap, control: int, pairs: Sequence[tuple[int, int]]) -> list[Step]:
    """Swap each pair of a target and a source in turn, where `control` is 1."""
    batches: list[list[int]] = []
    for pair in pairs:
        if not batches or len(batches[-1]) == 2 * _BATCH or set(pair) & set(batches[-1]):
            batches.append([])
        batches[-1] += pair
    return [(_batch(kind, len(batch) // 2), [control, *batch]) for batch in batches]


@cache
def _batch(kind: Swap, swaps: int) -> Block:
    each = [moved(_swap(kind), [0, 2 * k + 1, 2 * k + 2]) for k in range(swaps)]
    steps = [step for stage in zip(*each, strict=True) for step in stage]
    return Block(f"{kind.value}_swaps_{swaps}", 2 * swaps + 1, steps, label="swaps")


def _swap(kind: Swap) -> list[Step]:
    """A Toffoli gate between two CX, less the two CX that would take the control off its wires.

    One of those leaves an X on the source. The other leaves a Z on the target, which is made up
    for by a Z on the source before and after.
    """
    frame: list[Step] = [(CXGate(), [_TARGET, _SOURCE])]
    framed: list[Step] = [
        (ZGate(), [_SOURCE]),
        (TGate(), [_SOURCE]),
        (CXGate(), [_CONTROL, _SOURCE]),
        (TdgGate(), [_SOURCE]),
        (ZGate(), [_TARGET]),
        (HGate(), [_TARGET]),
        (TGate(), [_TARGET]),
        (CXGate(), [_SOURCE, _TARGET]),
        (TGate(), [_TARGET]),
        (CXGate(), [_CONTROL, _TARGET]),
        (TdgGate(), [_TARGET]),
        (CXGate(), [_SOURCE, _TARGET]),
        (TdgGate(), [_TARGET]),
        (HGate(), [_TARGET]),
        *frame,
        (ZGate(), [_SOURCE]),
    ]
    repair: list[Step] = [(CYGate(), [_CONTROL, _SOURCE]), (TdgGate(), [_CONTROL])]
    return {
        Swap.FRAMED: framed,
        Swap.ONE_WAY: [*frame, *framed],
        Swap.EXACT: [*frame, *framed, *repair],
    }[kind]
