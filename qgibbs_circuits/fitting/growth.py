"""Deepen a fitted circuit, by a few gates at a time and where they gain most."""

from collections.abc import Iterator

import numpy as np

from qgibbs_circuits.fitting.ansatz import Ansatz, Slot
from qgibbs_circuits.fitting.slots import best_slots
from qgibbs_circuits.fitting.steps import LEAST_DAMPING, Optimiser, rotated
from qgibbs_circuits.fitting.tangents import GENERATORS, Linearisation

_WIDTHS = (5, 6)  # of a window, at first and once progress is slow: bond dimensions of 8 and 16
_SLOT_DAMPING = 0.3  # against the loss of a site, so that a gain needs no large angle
_SHARE = 0.2  # a stage is deepened if it gains this share of what the best ones do
_BEST = 0.9  # the quantile of those best stages, since the two ends are unlike the rest
_OVERSHOOT = 1.5  # of the predicted gain over the one that is needed
_SLOW = 0.9  # a round that leaves this share of the loss is slow
_ROUNDS, _STALLED = 8, 0.7  # the fit has stalled if so many rounds leave this share
_JOLT = 0.1  # the spread of the angles of gates that are added to leave a local minimum


def deepened(
    optimiser: Optimiser, seed: Ansatz, goal: float, rng: np.random.Generator
) -> Iterator[Linearisation]:
    """Ever deeper and better fits, until the loss is at most `goal` or stalls."""
    model, width, slow, losses = optimiser.optimised(seed, goal), _WIDTHS[0], 0, list[float]()
    yield model
    while model.loss > goal:
        if len(losses) >= _ROUNDS and model.loss > _STALLED * losses[-_ROUNDS]:
            return
        losses.append(model.loss)
        padded = optimiser.linearise(model.ansatz, width)
        jolting = slow >= 2
        deeper = _jolted(padded, rng) if jolting else _with_best_slots(padded, goal)
        trial = optimiser.optimised(deeper.merged(), goal)
        is_slow = trial.loss > max(_SLOW * model.loss, goal)
        slow = slow + 1 if is_slow and not jolting else 0
        width = _WIDTHS[1] if is_slow else width
        if trial.loss < model.loss and not (is_slow and jolting):
            model = trial
            yield model


def _with_best_slots(model: Linearisation, goal: float) -> Ansatz:
    """One more gate in each stage where that pays, but no more than the goal needs."""
    found = sorted(best_slots(model, max(_SLOT_DAMPING * model.scale, LEAST_DAMPING)), reverse=True)
    if not found:
        return model.ansatz
    gains = np.array([gain for gain, _ in found])
    needed = np.cumsum(gains) - gains <= _OVERSHOOT * (model.loss - goal)
    count = np.count_nonzero(needed & (gains >= _SHARE * np.quantile(gains, _BEST)))
    return model.ansatz.with_gates({slot: np.eye(4) for _, slot in found[:count]})


def _jolted(model: Linearisation, rng: np.random.Generator) -> Ansatz:
    """A row of random gates across the windows in which most of the error lies.

    An error between distant qubits needs several new gates at once, of which none gains alone.
    """
    errors = np.array([stage.residual @ stage.residual for stage in model.stages()])
    slots = [
        Slot(k, 0, offset)
        for k in np.flatnonzero(errors >= errors.max() / 2).tolist()
        for offset in range(model.widths[k] - 1)
    ]
    angles = _JOLT * rng.normal(size=(len(slots), len(GENERATORS)))
    gates = rotated(np.eye(4), angles)
    return model.ansatz.with_gates(dict(zip(slots, gates, strict=True)))
