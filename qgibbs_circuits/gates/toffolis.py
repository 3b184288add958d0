"""Toffoli logic that is exact in Clifford and T gates, at 4 T gates for each Toffoli."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from qiskit.circuit.library import CXGate, HGate, RYGate, TdgGate, TGate, XGate

from qgibbs_circuits.gates.block import Block, Step, conjugate, invert
from qgibbs_circuits.gates.composition import moved
from qgibbs_circuits.gates.roles import Role, Toffolis

Control = tuple[int, int]
"""A qubit, and the value on which it fires."""

ONE_TOFFOLI = Role(toffolis=Toffolis(1, 4))


def toggle(flag: int, bits: Sequence[int], target: int, *, erasable: bool = False) -> Step:
    """Add `flag` times the parity of `bits` to `target`: Margolus's gate, which is its own inverse.

    It gives a sign where `flag` is 0 and the parity and the target are 1. `erasable` marks one that
    takes the target from 0 or back to it.
    """
    return _toggle(len(bits), erasable), [flag, *bits, target]


@cache
def _toggle(bits: int, erasable: bool) -> Block:
    target = bits + 1
    turn: Step = (RYGate(math.pi / 4), [target])
    parity = [(CXGate(), [1 + bit, target]) for bit in range(bits)]
    steps = conjugate([turn, (CXGate(), [0, target]), turn], parity)
    role = Role(toffolis=Toffolis(1, 4, int(erasable)))
    return Block(f"{'and' if erasable else 'toggle'}_{bits}", target + 1, steps, role=role)


def fire_on_one(controls: Sequence[Control]) -> list[Step]:
    """The X gates after which every control fires on 1."""
    return [(XGate(), (qubit,)) for qubit, value in controls if value == 0]


def flip(controls: Sequence[Control], target: int) -> list[Step]:
    """Where every control fires, X on `target`, times -i if there are several. No work qubits."""
    qubits = [qubit for qubit, _ in controls]
    return conjugate(fire_on_one(controls), [(_flip(len(qubits)), [*qubits, target])])


@cache
def _flip(controls: int) -> Block:
    """Four eighth turns add up to a half turn only if the flips of both halves reverse them."""
    if controls < 2:
        return Block("flip", controls + 1, [(CXGate(), [0, 1]) if controls else (XGate(), [0])])
    target, half = [controls], controls // 2
    first = [(_flip(half), [*range(half), controls])]
    second = [(_flip(controls - half), range(half, controls + 1))]
    turn, back = (TGate(), target), (TdgGate(), target)
    steps = [turn, *first, back, *second, turn, *invert(first), back, *invert(second)]
    steps = conjugate([(HGate(), target)], steps)
    return Block(f"flip_{controls}", controls + 1, steps, role=ONE_TOFFOLI)


def reversing(axis: str, flips: Sequence[Step], target: int) -> list[Step]:
    """Flips of `target`, turned so that they reverse a rotation about `axis`."""
    return conjugate([(HGate(), [target])] * (axis == "X"), flips)


def flip_on_keys(
    keys: np.ndarray, bits: np.ndarray, qubits: Sequence[int], target: int
) -> list[Step]:
    """X on `target` for the keys whose bit is set, up to phases that depend on the key alone."""
    plain, negated = (_cubes(keys, wanted, len(qubits)) for wanted in (bits, ~bits))
    cubes = min(plain, [(0, 0), *negated], key=lambda c: sum(m.bit_count() ** 2 for m, _ in c))
    return [
        step
        for mask, key in cubes
        for step in flip([(q, key >> k & 1) for k, q in enumerate(qubits) if mask >> k & 1], target)
    ]


def _cubes(keys: np.ndarray, wanted: np.ndarray, width: int) -> list[tuple[int, int]]:
    """Masks, each with a key, such that a key is wanted if it agrees with one of them there."""
    cubes, left = [], wanted.copy()
    while left.any():
        key, mask = int(keys[left.argmax()]), 2**width - 1
        for bit in range(width):
            if left[(keys ^ key) & (mask ^ 1 << bit) == 0].all():
                mask ^= 1 << bit
        left &= (keys ^ key) & mask != 0
        cubes.append((mask, key))
    return cubes


def fold_zeros(watched: Sequence[int], work: Sequence[int]) -> tuple[list[Step], list[int]]:
    """Gates after which at most two qubits are 0 exactly if all of `watched` were; and those two.

    The gates permute basis states, with signs. They take one Toffoli for each qubit that they
    remove, and need one qubit of `work`, which is 0. Without one, nothing is folded.
    """
    steps, left, clean = list[Step](), list(watched), list(work)
    while len(left) > 2 and len(clean) > 1:
        steps += _add_or(left[0], left[1], clean[-1], erasable=True)
        left = [*left[2:], clean.pop()]
    if len(left) <= 2 or not clean:
        return steps, left
    # Where a flag is 0, so are the two qubits that it stands for, and they can be flags in turn
    # (Khattar and Gidney, arXiv:2407.17966).
    flags, spares, following = list[int](), list[int](), clean[0]
    while len(left) >= 2:
        spare, freed, *left = left
        steps += _add_or(spare, freed, following, erasable=not flags)
        flags, spares, following = [*flags, following], [*spares, spare], freed
    last = left[0] if left else flags.pop()
    while len(flags) > 1:
        flag = flags.pop()
        steps += _add_or(last, flag, spares[len(flags) - 1], erasable=False)
        last = spares[len(flags) - 1]
    return steps, [flags[0], last]


def _add_or(first: int, second: int, target: int, *, erasable: bool) -> list[Step]:
    conjunction = [toggle(first, [second], target, erasable=erasable)]
    return [*conjugate(fire_on_one([(first, 0), (second, 0)]), conjunction), (XGate(), [target])]


def inlined(steps: Sequence[Step]) -> tuple[list[Step], Toffolis]:
    """The steps with each Toffoli block opened, and the Toffolis that they held."""
    opened, held = list[Step](), [Toffolis()]
    for gate, qubits in steps:
        if isinstance(gate, Block) and gate.role.toffolis.gates:
            opened += moved(gate.steps, qubits)
            held.append(gate.role.toffolis)
        else:
            opened.append((gate, qubits))
    return opened, Toffolis(*map(sum, zip(*held, strict=True)))
