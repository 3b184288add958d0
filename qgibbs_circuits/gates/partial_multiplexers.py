"""Multiplexers that are prescribed on some values of their controls, and free on the others.

A value is a key, an integer whose bit k is the state of `qubits[k]`. The freedom is spent on
dropping controls, and on leaving at most one rotation for each key.
"""

from collections.abc import Sequence

import numpy as np
from qiskit.circuit.library import CXGate

from qgibbs_circuits.gates.block import GateCost, Step, conjugate, total_cost
from qgibbs_circuits.gates.multiplexers import (
    ROTATIONS,
    diagonal,
    multiplexed_rotation,
    parity_rotations,
)
from qgibbs_circuits.gates.non_cliffords import rotations_are_dear
from qgibbs_circuits.gates.parity_walk import parity_walk
from qgibbs_circuits.gates.toffolis import flip_on_keys, reversing

_EQUAL_ANGLES = 1e-13  # rounding, in angles that came by different routes
_EQUAL_DIGITS = 12  # likewise
_MOST_VALUES = 8  # with more distinct angles, the logic costs more than the rotations that it saves
_LONGEST_WALK = 300  # finding one takes time as the cube of its length: 50 ms for this


def partial_rotation(
    axis: str,
    keys: np.ndarray,
    angles: np.ndarray,
    qubits: Sequence[int],
    target: int,
    cost: GateCost,
    *,
    on_zero: bool = False,
) -> list[Step]:
    """Rotate `target` by `angles[k]` where `qubits` hold `keys[k]`, at the least `cost` found.

    `on_zero` is as in `multiplexed_rotation`.
    """
    table, controls = _table(keys, angles, qubits)
    options = [multiplexed_rotation(axis, _completed(table), controls, target, on_zero=on_zero)]
    keys = np.flatnonzero(~np.isnan(table))
    # A walk has a rotation and a two-qubit gate for each key.
    if len(keys) <= min(_LONGEST_WALK, len(options[0]) / 2, len(table) - 1) and (
        walk := parity_walk(tuple(keys.tolist()), len(controls))
    ):
        masks, signs = walk
        turns = list(zip(masks, np.linalg.solve(signs, table[keys]).tolist(), strict=True))
        options.append(parity_rotations(axis, turns[::-1], controls, target, on_zero=on_zero))
    if rotations_are_dear(cost):
        options += _by_values(axis, keys, table[keys], controls, target)
    return min(options, key=lambda steps: total_cost(steps, cost))


def _by_values(
    axis: str,
    keys: np.ndarray,
    angles: np.ndarray,
    controls: Sequence[int],
    target: int,
) -> list[list[Step]]:
    """If few angles differ: a rotation for each, whose sign Toffoli logic reverses on its keys.

    There is one option for each angle that may be the one without logic.
    """
    values, which = np.unique(angles.round(_EQUAL_DIGITS), return_inverse=True)
    if not 1 < len(values) <= _MOST_VALUES:
        return []
    values = np.array([angles[which == k][0] for k in range(len(values))])
    logic = (flip_on_keys(keys, which == k, controls, target) for k in range(len(values)))
    flips = [reversing(axis, steps, target) for steps in logic]
    options = []
    for usual, base in enumerate(values.tolist()):
        halves = {k: (value - base) / 2 for k, value in enumerate(values.tolist()) if k != usual}
        steps: list[Step] = [(ROTATIONS[axis](base + sum(halves.values())), [target])]
        for k, half in halves.items():
            steps += conjugate(flips[k], [(ROTATIONS[axis](-half), [target])])
        options.append(steps)
    return options


def partial_diagonal(keys: np.ndarray, phases: np.ndarray, qubits: Sequence[int]) -> Step:
    """Multiply by e^{i phases[k]} where `qubits` hold `keys[k]`."""
    table, controls = _table(keys, phases, qubits)
    return diagonal(_completed(table)), controls


def load_amplitudes(
    keys: np.ndarray, amplitudes: np.ndarray, qubits: Sequence[int], targets: int, cost: GateCost
) -> list[Step]:
    """Take the first `targets` qubits from |0> to a real state that depends on the others.

    Where the others hold g, it is the normalised sum of `amplitudes[k]` |keys[k]> over the keys
    that agree with g. Keys are distinct, and no amplitude is 0. Signs need at least one target.
    """
    levels = []
    for level in range(targets):
        upper, places = np.unique(keys >> 1, return_inverse=True)
        halves = np.zeros((2, len(upper)))
        halves[keys & 1, places] = amplitudes
        angles, (target, *controls) = 2 * np.arctan2(*halves[::-1]), qubits[level:]
        levels.append(partial_rotation("Y", upper, angles, controls, target, cost, on_zero=True))
        keys, amplitudes = upper, np.hypot(*halves)
    return [step for steps in reversed(levels) for step in steps]


def compute_bit(
    keys: np.ndarray, bits: np.ndarray, qubits: Sequence[int], target: int, cost: GateCost
) -> list[Step]:
    """Take `target` from |0> to |bits[k]>, with a phase, where `qubits` hold `keys[k]`.

    For any other key it reaches a basis state too, so that the inverse clears it.
    """
    table, controls = _table(keys, bits.astype(float), qubits)
    flips: list[Step] = []
    for level in reversed(range(len(controls))):
        low, high = table.reshape(-1, 2, 2**level).swapaxes(0, 1)
        if not (low == high).any():  # this control only negates the bit
            table = np.fmax(low, 1 - high).ravel()
            flips.append((CXGate(), (controls.pop(level), target)))
    angles = np.pi * (_completed(table) % 2)
    options = [multiplexed_rotation("Y", angles, controls, target, on_zero=True)]
    if rotations_are_dear(cost):
        keys = np.flatnonzero(~np.isnan(table))
        options.append(flip_on_keys(keys, table[keys] == 1, controls, target))
    return [*min(options, key=lambda steps: total_cost(steps, cost)), *flips]


def determines(keys: np.ndarray, values: np.ndarray) -> bool:
    """Whether equal keys have equal values."""
    _, first, places = np.unique(keys, return_index=True, return_inverse=True)
    return bool((np.abs(values - values[first[places]]) <= _EQUAL_ANGLES).all())


def _table(
    keys: np.ndarray, values: np.ndarray, qubits: Sequence[int]
) -> tuple[np.ndarray, list[int]]:
    """The values over the controls that they need, with NaN where free. Lower ones go first."""
    controls: list[int] = []
    for qubit in qubits:
        kept = len(controls)
        without = keys >> kept + 1 << kept | keys & (1 << kept) - 1
        if determines(without, values):
            keys = without
        else:
            controls.append(qubit)
    table = np.full(2 ** len(controls), np.nan)
    table[keys] = values
    return table, controls


def _completed(table: np.ndarray) -> np.ndarray:
    """Fill in the NaN by a polynomial in the bits with no more monomials than there are values.

    Write it as f + top bit × g. Only values that are known on both sides of the top bit bind g.
    """
    known = table[~np.isnan(table)]
    if len(known) == len(table):
        return table
    if not len(known) or np.ptp(known) <= _EQUAL_ANGLES:
        return np.full(len(table), known[0] if len(known) else 0.0)
    low, high = table.reshape(2, -1)
    step = _completed(high - low)
    base = _completed(np.where(np.isnan(low), high - step, low))
    return np.concatenate([base, base + step])
