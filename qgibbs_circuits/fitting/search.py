"""The cheapest circuit that is found to be close enough to the target."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.fitting.ansatz import Ansatz
from qgibbs_circuits.fitting.growth import deepened
from qgibbs_circuits.fitting.seeds import brick_wall, staircase
from qgibbs_circuits.fitting.steps import Optimiser
from qgibbs_circuits.fitting.synthesis import fitted_block
from qgibbs_circuits.fitting.tangents import Linearisation
from qgibbs_circuits.fitting.target import Target
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.progress import progress_bar

MAX_WORK = 200_000
"""For up to 100 sites, in the units of `Optimiser`: about two minutes. It grows with the length."""

_WORK_PER_SITE = 6_000  # the limit on few sites, where that much allows any depth that pays
_SPARE_WORK = 2_000  # below this, further random seeds are tried
_MAX_DRAWS = 4  # of each seed
_MAX_LAYERS = 5  # a deeper wall has windows of 128 amplitudes, and loses to a staircase
_LAYER_GAIN = 20  # a further layer divides the loss by less, unless the wall then spans the line
_RIVAL_SHARE = 0.2  # of the work, after which no other seed may try to undercut a fit
_STAIRCASES = ((2, 1, 0, 2, 1, 0), (2, 1, 0), (1, 0))  # from the surest to the cheapest


class Fit(NamedTuple):
    """A circuit, and its infidelity with the target."""

    ansatz: Ansatz
    infidelity: float


class CircuitFitter:
    """Fits circuits to one target, and remembers them all. Equal inputs give equal fits."""

    def __init__(self, target: Target, objective: Objective) -> None:
        self.target, self._objective = target, objective
        self._optimiser, self._fits = Optimiser(target.tensors), list[Fit]()
        self._rng, sites = np.random.default_rng(0), len(target.tensors)
        self._max_work = min(_WORK_PER_SITE * sites, MAX_WORK * max(sites / 100, 1))

    def fit(self, infidelity: float) -> Fit:
        """Search for the cheapest circuit within this infidelity, and return `best_known`."""
        goal, began = -math.log1p(-infidelity), self._optimiser.work
        with progress_bar("Fitting the circuit") as bar:
            for draw in range(_MAX_DRAWS):
                if draw and self._optimiser.work > began + _SPARE_WORK:
                    break
                for fit in self._candidates(goal, infidelity):
                    self._fits.append(fit)
                    bar.update()
                    if self._optimiser.work > began + self._max_work:
                        break
        return self.best_known(infidelity)

    def best_known(self, infidelity: float) -> Fit:
        """The cheapest fit so far within this infidelity, or else the closest one."""
        within = [fit for fit in self._fits if fit.infidelity <= infidelity]
        if not within:
            return min(self._fits, key=lambda fit: fit.infidelity)
        return min(within, key=self._price)

    def _price(self, fit: Fit) -> tuple[float, int]:
        """Of equally costly circuits, the one with fewer layers is the better."""
        block = fitted_block(fit.ansatz, self.target)
        return self._objective.cost(block.steps), fit.ansatz.layers

    def _candidates(self, goal: float, infidelity: float) -> Iterator[Fit]:
        """Brick walls of ever more layers, and then staircases, while they can be the cheapest."""
        sites, began = len(self.target.tensors), self._optimiser.work

        def can_win(ansatz: Ansatz) -> bool:
            rivals = (fit.ansatz for fit in self._fits if fit.infidelity <= infidelity)
            return all(ansatz.cx_count < rival.cx_count for rival in rivals)

        for layers in range(1, _MAX_LAYERS + 1):
            if not can_win(seed := brick_wall(self.target, layers, self._rng)):
                break
            model = self._optimiser.optimised(seed, goal)
            yield _fit_of(model)
            reach = _LAYER_GAIN ** (_MAX_LAYERS - layers)
            if sites > _MAX_LAYERS and layers > 2 and model.loss > goal * reach:
                break
        for offsets in _STAIRCASES:
            if can_win(seed := staircase(self.target, offsets, self._rng)):
                for model in deepened(self._optimiser, seed, goal, self._rng):
                    yield _fit_of(model)
                    if not can_win(model.ansatz):
                        break
            met = any(fit.infidelity <= infidelity for fit in self._fits)
            if met and self._optimiser.work > began + _RIVAL_SHARE * self._max_work:
                break


def _fit_of(model: Linearisation) -> Fit:
    return Fit(model.ansatz, -math.expm1(-model.loss))
