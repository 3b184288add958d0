"""Damped Gauss-Newton steps for all gates at once, in a time that is linear in the length.

The unknowns of a stage are the angles of its gates and the turn that later stages give its
outgoing bond. The angles are eliminated stage by stage, as in a Kalman filter.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.fitting.ansatz import Ansatz
from qgibbs_circuits.fitting.tangents import GENERATORS, Linearisation, Stage, Tangents
from qgibbs_circuits.networks.tensors import State

LEAST_DAMPING = 1e-13
"""Keeps the equations positive against rounding."""

_MAX_STEPS = 15  # after these, a new gate gains more than further steps
_PATIENCE, _SLOW = 3, 0.94  # so many steps must bring the loss below this share of it
_MAX_ANGLE = 0.3  # of one gate in one step, beyond which the first order says nothing
_CORRECTIONS, _CORRECTING = 2, 10  # how many, and their damping against the loss of a site
_BOLDER, _WARIER = 3, 5  # the change of the damping after a step that succeeds, and one that fails
_WORK_UNIT = 12_000  # the gates times the entries of a window that double the time of a stage


class Equations(NamedTuple):
    """The normal equations of one stage, once the stages before it are eliminated.

    Attributes:
        stage: The stage.
        tangents: A row for each of its angles, and then for each turn of its outgoing bond.
        stiffness: With `force`, the loss of the earlier stages is x·stiffness·x - 2 force·x at a
            turn x of the incoming bond.
        force: See `stiffness`.
        block: The equations' matrix among the angles.
        response: At an outgoing turn x, the angles are `response[:, -1] - response[:, :-1] @ x`.
    """

    stage: Stage
    tangents: Tangents
    stiffness: np.ndarray
    force: np.ndarray
    block: np.ndarray
    response: np.ndarray


def eliminated(model: Linearisation, damping: float) -> Iterator[Equations]:
    """The equations of each stage, with `damping` times the square angles added to the loss."""
    stiffness, force = np.zeros((0, 0)), np.zeros(0)
    for stage, offsets in zip(model.stages(), model.ansatz.offsets, strict=True):
        rotations = stage.rotations(range(1, len(offsets) + 1), offsets)
        excitations, turns = tangents = stage.split(np.vstack([rotations, stage.outgoing_turns()]))
        matrix = excitations @ excitations.T + turns @ stiffness @ turns.T
        system = np.column_stack([matrix, excitations @ stage.residual + turns @ force])
        count = len(rotations)
        block = matrix[:count, :count] + damping * np.eye(count)
        response = np.linalg.solve(block, system[:count, count:])
        yield Equations(stage, tangents, stiffness, force, block, response)
        reduced = system[count:, count:] - system[count:, :count] @ response
        stiffness, force = (reduced[:, :-1] + reduced[:, :-1].T) / 2, reduced[:, -1]


def best_angles(model: Linearisation, damping: float) -> np.ndarray:
    """The step, as six angles for each gate."""
    kept = [(each.tangents.turns, each.response) for each in eliminated(model, damping)]
    turn, steps = np.zeros(0), []
    for turns, response in reversed(kept):
        steps.append(response[:, -1] - response[:, :-1] @ turn)
        turn = np.concatenate([steps[-1], turn]) @ turns
    return np.concatenate(steps[::-1]).reshape(-1, len(GENERATORS))


def rotated(gates: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """Each gate followed by the exponential of its six angles times the generators."""
    for triple in (slice(3), slice(3, 6)):  # each triple multiplies like the quaternions
        size = np.linalg.norm(angles[:, triple], axis=1)[:, None, None]
        axis = np.tensordot(angles[:, triple], GENERATORS[triple], 1)
        gates = (np.cos(size) * np.eye(4) + np.sinc(size / np.pi) * axis) @ gates
    return gates


class Optimiser:
    """Fits gates to one target, and counts the work.

    Attributes:
        work: So far, in steps of one narrow stage. One core does about 1,500 a second.
    """

    def __init__(self, target: State) -> None:
        self.target, self.work = target, 0.0

    def linearise(self, ansatz: Ansatz, width: int = 2) -> Linearisation:
        """The ansatz beside the target, with windows of at least `width` qubits."""
        model = Linearisation(ansatz, self.target, width)
        self.work += sum(
            1 + len(offsets) * 4**qubits / _WORK_UNIT
            for offsets, qubits in zip(ansatz.offsets, model.widths, strict=True)
        )
        return model

    def optimised(self, ansatz: Ansatz, goal: float) -> Linearisation:
        """Step until the loss is at most `goal`, or falls only slowly.

        The loss has narrow, curved valleys. A long step along one ends on its wall, so it is
        judged only after a more damped step or two have brought it back down.
        """
        model, damping, losses = self.linearise(ansatz), 1.0, list[float]()
        while model.loss > goal and len(losses) < _MAX_STEPS:
            if len(losses) >= _PATIENCE and model.loss > _SLOW * losses[-_PATIENCE]:
                break
            losses.append(model.loss)
            trial = self._stepped(model, damping * model.scale)
            for _ in range(_CORRECTIONS):
                corrected = self._stepped(trial, max(damping, _CORRECTING) * model.scale)
                trial = min(trial, corrected, key=lambda each: each.loss)
                if trial.loss < model.loss or trial is not corrected:
                    break
            better = trial.loss < model.loss
            model, damping = (trial, damping / _BOLDER) if better else (model, damping * _WARIER)
        return model

    def _stepped(self, model: Linearisation, damping: float) -> Linearisation:
        angles = best_angles(model, max(damping, LEAST_DAMPING))
        angles /= np.maximum(np.abs(angles).max(axis=1, keepdims=True) / _MAX_ANGLE, 1)
        return self.linearise(Ansatz(model.ansatz.offsets, rotated(model.ansatz.gates, angles)))
