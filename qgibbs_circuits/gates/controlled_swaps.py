"""Controlled swaps in Clifford and T gates, from 5 CX each, or from about 4 T gates each.

Unlike the 4-CX routing of the lean construction, each takes basis states to basis states.
"""

import itertools
from collections.abc import Sequence
from enum import Enum
from functools import cache

from qiskit.circuit.library import CXGate, CYGate, HGate, TdgGate, TGate, ZGate

from qgibbs_circuits.gates.block import Block, GateCost, Step, conjugate
from qgibbs_circuits.gates.composition import moved
from qgibbs_circuits.gates.roles import Role, Toffolis

_BATCH = 4
"""So many swaps are interleaved, which keeps their control busy and so shortens the circuit. A
basis state has 2^_BATCH amplitudes while they run."""

_SHARED_BATCH = 8
"""So many swaps share T gates, and take 35. Twice as many would save 4% more."""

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


def controlled_swaps(
    kind: Swap, control: int, pairs: Sequence[tuple[int, int]], cost: GateCost
) -> list[Step]:
    """Swap each pair of a target and a source in turn, where `control` is 1."""
    size = _SHARED_BATCH if _sharing_pays(kind, _SHARED_BATCH, cost) else _BATCH
    batches: list[list[int]] = []
    for pair in pairs:
        if not batches or len(batches[-1]) == 2 * size or set(pair) & set(batches[-1]):
            batches.append([])
        batches[-1] += pair
    return [(_cheaper(kind, len(batch) // 2, cost), [control, *batch]) for batch in batches]


def swap_cost(kind: Swap, cost: GateCost) -> float:
    """The price of one swap among many with the same control."""
    return _cheaper(kind, _SHARED_BATCH, cost).cost(cost) / _SHARED_BATCH


def _cheaper(kind: Swap, swaps: int, cost: GateCost) -> Block:
    return (_shared if _sharing_pays(kind, swaps, cost) else _interleaved)(kind, swaps)


def _sharing_pays(kind: Swap, swaps: int, cost: GateCost) -> bool:
    return _shared(kind, swaps).cost(cost) < _interleaved(kind, swaps).cost(cost)


@cache
def _interleaved(kind: Swap, swaps: int) -> Block:
    each = [moved(_swap(kind), [0, 2 * k + 1, 2 * k + 2]) for k in range(swaps)]
    steps = [step for stage in zip(*each, strict=True) for step in stage]
    return _batch(f"{kind.value}_swaps_{swaps}", swaps, steps)


@cache
def _shared(kind: Swap, swaps: int) -> Block:
    """Exact swaps in 4 T gates each and 3 more (Campbell and Howard, arXiv:1606.01904).

    A doubly controlled Z on c, x, y is T or T† on each parity in z + span(c, x, y), for any z.
    With z the sum of the earlier x and y, two of those cancel two of the next gate's.
    """
    pairs, last = [(2 * k + 1, 2 * k + 2) for k in range(swaps)], 2 * swaps
    frame: list[Step] = [(CXGate(), pair) for pair in pairs]
    parities = [*((HGate(), [target]) for target, _ in pairs), *_add_earlier(pairs)]
    total: list[Step] = [(CXGate(), [wire, last]) for wire in range(1, last)]
    phases = [
        *(s for k, pair in enumerate(pairs) for q in pair for s in _both_parities(q, k % 2 == 0)),
        *conjugate(total, _both_parities(last, swaps % 2 == 0)),
        (TGate(), [_CONTROL]),
    ]
    steps = [*(frame if kind is not Swap.FRAMED else []), *conjugate(parities, phases), *frame]
    return _batch(f"{kind.value}_shared_swaps_{swaps}", swaps, steps)


def _add_earlier(pairs: list[tuple[int, int]]) -> list[Step]:
    """Add to both wires of each pair the sum of all earlier pairs."""
    sums: list[Step] = [(CXGate(), pair) for pair in pairs]
    running: list[Step] = [(CXGate(), [a[1], b[1]]) for a, b in itertools.pairwise(pairs)]
    shifts: list[Step] = [(CXGate(), [a[1], b[0]]) for a, b in itertools.pairwise(pairs)]
    return conjugate([*sums, *running], shifts)


def _both_parities(wire: int, positive: bool) -> list[Step]:
    """T on the wire and T† on its sum with the control, or the other way round."""
    first, second = (TGate(), TdgGate()) if positive else (TdgGate(), TGate())
    return [(first, [wire]), *conjugate([(CXGate(), [_CONTROL, wire])], [(second, [wire])])]


def _batch(name: str, swaps: int, steps: list[Step]) -> Block:
    role = Role(toffolis=Toffolis(swaps, sum(gate.name in ("t", "tdg") for gate, _ in steps)))
    return Block(name, 2 * swaps + 1, steps, label="swaps", role=role)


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
