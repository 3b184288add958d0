"""Rotations chosen by a register, and the state preparations and diagonals made of them.

Qiskit's multiplexers always take 2^k CX. These skip the terms that symmetry removes, and do not
fail on amplitudes near zero as `StatePreparation` does.
"""

from collections.abc import Sequence

import numpy as np
from qiskit.circuit.library import CXGate, CZGate, RXGate, RYGate, RZGate

from qgibbs_circuits.gates.block import Multiplexed, Step

ROTATIONS = {"X": RXGate, "Y": RYGate, "Z": RZGate}

_NEGLIGIBLE_ANGLE = 1e-14


def multiplexed_rotation(
    axis: str,
    angles: np.ndarray,
    controls: Sequence[int],
    target: int,
    *,
    scale: float = 1.0,
    on_zero: bool = False,
) -> list[Step]:
    """Rotate `target` by `scale * angles[k]` where `controls` hold k, lowest bit first.

    The CX count does not depend on `scale`. `on_zero` saves CX gates on a target in |0>, for
    the axes X and Y.
    """
    amounts = _walsh_transform(angles)
    negligible = _NEGLIGIBLE_ANGLE * max(1.0, np.abs(angles).max())
    masks = [k ^ (k >> 1) for k in reversed(range(len(amounts)))]
    masks = [mask for mask in masks if abs(amounts[mask]) > negligible]
    turns = [(mask, scale * amounts[mask]) for mask in masks]
    return parity_rotations(axis, turns, controls, target, on_zero=on_zero)


def parity_rotations(
    axis: str,
    turns: Sequence[tuple[int, float]],
    controls: Sequence[int],
    target: int,
    *,
    on_zero: bool = False,
) -> list[Step]:
    """For each mask and angle, rotate `target` by the angle times (-1)^{controls·mask}."""
    reverse = CXGate() if axis == "Z" else CZGate()

    def switch(changed: int) -> list[Step]:
        return [(reverse, (qubit, target)) for k, qubit in enumerate(controls) if changed >> k & 1]

    steps: list[Step] = []
    parity = turns[0][0] if on_zero and turns else 0
    for mask, angle in turns:
        steps += [*switch(parity ^ mask), (ROTATIONS[axis](angle), (target,))]
        parity = mask
    return steps + switch(parity)


def load_probabilities(
    probabilities: np.ndarray, targets: Sequence[int], given: Sequence[int] = ()
) -> list[Step]:
    """Take `targets` from |0> to Σ_k √p(k | g) |k>, where `given` holds g.

    `probabilities` is the joint distribution, indexed by k + g 2^len(targets).
    """
    qubits = [*targets, *given]
    steps = []
    for level in reversed(range(len(targets))):
        halves = probabilities.reshape(-1, 2, 2**level).sum(axis=2)
        angles = 2 * np.arctan2(np.sqrt(halves[:, 1]), np.sqrt(halves[:, 0]))
        angles[halves.sum(axis=1) == 0] = np.nan
        angles, controls = _drop_idle_controls(angles, qubits[level + 1 :])
        steps += multiplexed_rotation("Y", angles, controls, qubits[level], on_zero=True)
    return steps


def diagonal(phases: np.ndarray) -> Multiplexed:
    """The gate Σ_k e^{i phases[k]} |k><k|."""
    width = len(phases).bit_length() - 1
    steps = []
    for qubit in range(width):
        pairs = phases.reshape(-1, 2)
        controls = range(qubit + 1, width)
        steps += multiplexed_rotation("Z", pairs[:, 1] - pairs[:, 0], controls, qubit)
        phases = pairs.mean(axis=1)
    return Multiplexed("phases", width, steps, phase=float(phases[0]))


def _walsh_transform(values: np.ndarray) -> np.ndarray:
    """The w with values[k] = Σ_mask w[mask] (-1)^{k·mask}."""
    for level in range(len(values).bit_length() - 1):
        low, high = values.reshape(-1, 2, 2**level).swapaxes(0, 1)
        values = np.stack([low + high, low - high], axis=1).ravel() / 2
    return values


def _drop_idle_controls(angles: np.ndarray, controls: list[int]) -> tuple[np.ndarray, list[int]]:
    """Leave out the controls that the angles do not depend on. NaN marks a free angle."""
    kept = list(controls)
    for level in reversed(range(len(controls))):
        low, high = angles.reshape(-1, 2, 2**level).swapaxes(0, 1)
        if not (np.abs(low - high) > _NEGLIGIBLE_ANGLE).any():
            angles = np.fmax(low, high).ravel()
            del kept[level]
    return np.nan_to_num(angles), kept
