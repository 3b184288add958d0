"""Where one more gate would lower the loss most, once all the others have adapted to it."""

import itertools

import numpy as np

from qgibbs_circuits.fitting.ansatz import Ansatz, Slot
from qgibbs_circuits.fitting.steps import Equations, eliminated
from qgibbs_circuits.fitting.tangents import GENERATORS, Linearisation

_REACH = 2  # the windows of stages that are further apart share no qubit


def best_slots(model: Linearisation, damping: float) -> list[tuple[float, Slot]]:
    """For each stage that has room, its best slot and the gain that Gauss-Newton predicts there.

    A sweep back over the eliminated equations gives each stage its own step, and its own block of
    the inverse of the whole system's matrix.
    """
    found, turn, spread = [], np.zeros(0), np.zeros((0, 0))
    for k, equations in reversed(list(enumerate(eliminated(model, damping)))):
        response, turns = equations.response, equations.tangents.turns
        follows = np.vstack([-response[:, :-1], np.eye(len(turn))])
        step, inverse = follows @ turn, follows @ spread @ follows.T
        step[: len(response)] += response[:, -1]
        inverse[: len(response), : len(response)] += np.linalg.inv(equations.block)
        if slots := _distinct_slots(model.ansatz, k, model.widths[k]):
            gains = _gains(equations, slots, step, inverse, damping)
            found.append((float(gains.max()), slots[int(gains.argmax())]))
        turn, spread = step @ turns, turns.T @ inverse @ turns
    return found[::-1]


def _distinct_slots(ansatz: Ansatz, stage: int, width: int) -> list[Slot]:
    """One slot for each different circuit, unless a gate on the same pair would absorb the gate."""
    near = range(max(stage - _REACH, 0), min(stage + _REACH + 1, len(ansatz.offsets)))
    offsets = [offset + 2 * (k - stage) for k in near for offset in ansatz.offsets[k]]
    first = sum(len(ansatz.offsets[k]) for k in near if k < stage)
    last, slots = first + len(ansatz.offsets[stage]) - 1, []
    for offset in range(width - 1):
        meeting = [time for time, other in enumerate(offsets) if abs(other - offset) <= 1]
        for before, after in itertools.pairwise([-1, *meeting, len(offsets)]):
            time = max(before + 1, first)
            beside = [offsets[index] for index in (before, after) if 0 <= index < len(offsets)]
            if time <= min(after, last) and offset not in beside:
                slots.append(Slot(stage, time - first, offset))
    return slots


def _gains(
    equations: Equations, slots: list[Slot], step: np.ndarray, inverse: np.ndarray, damping: float
) -> np.ndarray:
    stage, old, size = equations.stage, equations.tangents, len(GENERATORS)
    new = stage.split(stage.rotations([s.time for s in slots], [s.offset for s in slots]))
    pulled = new.turns @ equations.stiffness
    cross = new.excitations @ old.excitations.T + pulled @ old.turns.T
    slopes = new.excitations @ stage.residual + new.turns @ equations.force - cross @ step
    left = np.hstack([new.excitations, pulled, -cross @ inverse]).reshape(len(slots), size, -1)
    right = np.hstack([new.excitations, new.turns, cross]).reshape(len(slots), size, -1)
    curvatures, axes = np.linalg.eigh(left @ right.swapaxes(1, 2))
    along = (slopes.reshape(-1, 1, size) @ axes)[:, 0]
    return (along**2 / (np.abs(curvatures) + damping)).sum(axis=1)
