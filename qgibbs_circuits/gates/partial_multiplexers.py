"""Multiplexers that are prescribed on some values of their controls, and free on the others.

A value is a key, an integer whose bit k is the state of `qubits[k]`. The freedom is spent on
dropping controls, and on leaving at most one rotation for each key.
"""

from collections.abc import Sequence

import numpy as np
from qiskit.circuit.library import CXGate

from qgibbs_circuits.gates.block import Step
from qgibbs_circuits.gates.multiplexers import diagonal, multiplexed_rotation

_EQUAL_ANGLES = 1e-13  # rounding, in angles that came by different routes


def partial_rotation(
    axis: str, keys: np.ndarray, angles: np.ndarray, qubits: Sequence[int], target: int
) -> list[Step]:
    """Rotate `target` by `angles[k]` where `qubits` hold `keys[k]`."""
    table, controls = _table(keys, angles, qubits)
    return multiplexed_rotation(axis, _completed(table), controls, target)


def partial_diagonal(keys: np.ndarray, phases: np.ndarray, qubits: Sequence[int]) -> Step:
    """Multiply by e^{i phases[k]} where `qubits` hold `keys[k]`."""
    table, controls = _table(keys, phases, qubits)
    return diagonal(_completed(table)), controls


def load_amplitudes(
    keys: np.ndarray, amplitudes: np.ndarray, qubits: Sequence[int], targets: int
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
        table, controls = _table(upper, 2 * np.arctan2(*halves[::-1]), qubits[level + 1 :])
        levels.append(
            multiplexed_rotation("Y", _completed(table), controls, qubits[level], on_zero=True)
        )
        keys, amplitudes = upper, np.hypot(*halves)
    return [step for steps in reversed(levels) for step in steps]


def compute_bit(
    keys: np.ndarray, bits: np.ndarray, qubits: Sequence[int], target: int
) -> list[Step]:
    """Take `target` from |0> to ±|bits[k]> where `qubits` hold `keys[k]`.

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
    return [*multiplexed_rotation("Y", angles, controls, target, on_zero=True), *flips]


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
