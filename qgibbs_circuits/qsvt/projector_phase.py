"""The phase that QSVT applies between queries."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from qiskit.circuit.library import RC3XGate, RCCXGate, RZGate, XGate

from qgibbs_circuits.gates.block import Step, conjugate, invert
from qgibbs_circuits.gates.multiplexers import ROTATIONS, multiplexed_rotation
from qgibbs_circuits.gates.non_cliffords import rotations_are_dear
from qgibbs_circuits.gates.toffolis import flip, fold_zeros, reversing
from qgibbs_circuits.objectives.base import Objective

_RELATIVE_PHASE_TOFFOLI = {2: RCCXGate(), 3: RC3XGate()}
_FLIP_AXIS = {"X": "Z", "Y": "Z", "Z": "X"}  # a half-turn about it reverses the rotation

# A multiplexer doubles with each control, and must be built to be priced. In CX it loses from 5 on.
_MAX_MULTIPLEXED_CONTROLS = 6


def projector_phase(
    phase: float, watched: Sequence[int], signal: int, work: Sequence[int], objective: Objective
) -> list[Step]:
    """e^{i phase (2Π - 1) Z_signal}, where Π projects the watched qubits on 0.

    `work` qubits must be 0 and are returned so. `phase` only sets angles.
    """
    if rotations_are_dear(objective.gate_cost):
        return _by_logic(phase, watched, signal, work)
    watched = list(watched)
    folding: list[Step] = []
    for flag in work:  # each flag stands in for two or three watched qubits
        if len(watched) <= 3:
            break
        size = min(3, len(watched) - 2)
        folded, watched = watched[:size], [*watched[size:], flag]
        folding += [(XGate(), [qubit]) for qubit in [*folded, flag]]
        folding.append((_RELATIVE_PHASE_TOFFOLI[size], [*folded, flag]))
    rotation = rotation_on_zeros("Z", -4 * phase, watched, signal, objective)
    return [(RZGate(2 * phase), [signal]), *conjugate(folding, rotation)]


def _by_logic(phase: float, watched: Sequence[int], signal: int, work: Sequence[int]) -> list[Step]:
    """One rotation, which Toffoli logic reverses where the watched qubits are 0."""
    folding, left = fold_zeros(watched, work)
    reversal = flip([(qubit, 0) for qubit in left], signal)
    return conjugate([*folding, *reversal], [(RZGate(2 * phase), [signal])])


def rotation_on_zeros(
    axis: str, angle: float, controls: list[int], target: int, objective: Objective
) -> list[Step]:
    """Rotate `target` about `axis` where every control is 0."""
    if controls and rotations_are_dear(objective.gate_cost):
        half: list[Step] = [(ROTATIONS[axis](angle / 2), [target])]
        reversal = reversing(axis, flip([(qubit, 0) for qubit in controls], target), target)
        return [*half, *conjugate(reversal, invert(half))]
    _, size = _cheapest_split(axis, len(controls), objective)
    if not size:
        return _multiplexer(axis, angle, controls, target)
    # The second half-turn undoes the first, unless the flip reverses it.
    half = rotation_on_zeros(axis, angle / 2, controls[size:], target, objective)
    reversal = rotation_on_zeros(_FLIP_AXIS[axis], np.pi, controls[:size], target, objective)
    return [*half, *conjugate(reversal, invert(half))]


def _multiplexer(axis: str, angle: float, controls: Sequence[int], target: int) -> list[Step]:
    on_zeros = np.eye(1, 2 ** len(controls))[0]
    return multiplexed_rotation(axis, on_zeros, controls, target, scale=angle)


@cache
def _cheapest_split(axis: str, controls: int, objective: Objective) -> tuple[float, int]:
    """The least cost, and how many controls go to the flip for it; 0 for one multiplexer.

    Every rotation is priced at an arbitrary angle, so that the gates do not depend on the phases.
    """
    options = []
    if controls <= _MAX_MULTIPLEXED_CONTROLS:
        options.append((objective.cost(_multiplexer(axis, 1.0, range(controls), controls)), 0))
    for size in range(1, controls // 2 + 1):
        reversal, _ = _cheapest_split(_FLIP_AXIS[axis], size, objective)
        half, _ = _cheapest_split(axis, controls - size, objective)
        options.append((2 * reversal + 2 * half, size))
    return min(options)
