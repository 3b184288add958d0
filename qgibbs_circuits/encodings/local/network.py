"""The swaps that fetch a window on a whole lattice. Cells are numbered as NumPy flattens them."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.encodings.local.shifts import Axis, Layer, Shift, shifts
from qgibbs_circuits.gates.controlled_swaps import Swap, swap_cost
from qgibbs_circuits.gates.multiplexers import multiplexed_rotation
from qgibbs_circuits.objectives.base import Objective

_MAX_FRAME_GATES = 8
"""A swap's first CX can run once for the whole filter, and not in every query, if it is copied
for each cell that may arrive there. So many copies, at both ends, pay from a degree of 16."""

_MAX_COMBINATIONS = 27  # of a shift for each axis: three each in three dimensions


class Window(NamedTuple):
    """The axes of a lattice, and the cells of a window, counted from each axis's `lowest`."""

    axes: tuple[Axis, ...]
    slots: tuple[tuple[int, ...], ...]

    def cells(self) -> np.ndarray:
        """For each site and slot, the cell that is needed there, or -1 beyond an open end."""
        lengths, lowest, _, wraps = np.array(self.axes).T
        sites = np.indices(lengths).reshape(len(lengths), -1).T
        places = sites[:, None] + lowest + np.array(self.slots)
        inside = ((places == places % lengths) | (wraps == 1)).all(axis=2)
        return np.where(inside, np.ravel_multi_index(tuple(places.T), lengths, mode="wrap").T, -1)


class Move(NamedTuple):
    """A swap of two cells, controlled by one of the bits of an axis's shift."""

    kind: Swap
    axis: int
    control: int
    target: int
    source: int


class Network:
    """The layers of one shift for each axis, without the swaps that no window needs.

    Attributes:
        shifts: One for each axis.
        frame: The pairs of cells of the CX gates that come first, and have no control.
        moves: The swaps that follow.
        arrivals: The cell at which each slot of the window arrives.
    """

    def __init__(self, window: Window, chosen: Sequence[Shift]) -> None:
        self.shifts = tuple(chosen)
        self.frame: list[tuple[int, int]] = []
        self.moves: list[Move] = []
        shape = [axis.length for axis in window.axes]
        self._cells = np.arange(math.prod(shape)).reshape(shape)
        self._needed = window.cells().reshape(*shape, -1)
        # While a cell is the root of a complete tree: the tree's controls, and its leaves.
        self._trees = {cell: (tuple[object, ...](), [cell]) for cell in range(self._cells.size)}
        for axis, layer in self._layers():
            self._add(axis, layer)
        self.frame.reverse()
        self.arrivals = [
            int(self._cells[tuple(s.window[k] for s, k in zip(chosen, slot, strict=True))])
            for slot in window.slots
        ]

    def cost(self, objective: Objective) -> float:
        """The price of the swaps in two registers, and about that of the control bits."""
        swaps = sum(
            2 * count * swap_cost(kind, objective.gate_cost)
            for kind, count in Counter(move.kind for move in self.moves).items()
        )
        conjunction = multiplexed_rotation("Y", np.pi * np.eye(4)[3], [0, 1], 2)
        sizes = (2 ** len(parents) for shift in self.shifts for parents in shift.parents)
        return swaps + objective.cost(conjunction) * sum(sizes) / 8

    def _layers(self) -> Iterator[tuple[int, Layer]]:
        for axis, shift in enumerate(self.shifts):
            yield from ((axis, layer) for layer in shift.selecting)
        for axis, shift in enumerate(self.shifts):
            yield from ((axis, layer) for layer in shift.ordering)

    def _add(self, axis: int, layer: Layer) -> None:
        fires = self.shifts[axis].bits[layer.control] == 1
        needed = np.moveaxis(self._needed, axis, 0)
        resting = set(needed[~fires].ravel().tolist())
        origins = {cell: cell for cell in set(needed[fires].ravel().tolist())}
        rows = np.moveaxis(self._cells, axis, 0).reshape(len(fires), -1).tolist()
        for target, source in (
            p for a, b in layer.pairs for p in zip(rows[a], rows[b], strict=True)
        ):
            if source not in origins:
                target, source = source, target
            if source not in origins:
                continue
            control = (axis, layer.control)
            if target in origins:
                origins[target], origins[source] = origins[source], origins[target]
                self._trees.pop(target, None), self._trees.pop(source, None)
                kind = Swap.EXACT
            else:
                origins[target] = origins.pop(source)
                kind = self._one_way(control, target, source, spent=source not in resting)
            self.moves.append(Move(kind, *control, target, source))
        destinations = np.append(self._cells, -1)
        destinations[list(origins.values())] = list(origins)
        needed[fires] = destinations[needed[fires]]

    def _one_way(self, control: object, target: int, source: int, *, spent: bool) -> Swap:
        """Move the swap's first CX into the frame, if it joins two trees that were moved alike.

        The CX is then applied to every pair of their leaves. The trees deliver one pair, and the
        others are never used, provided that each earlier source was `spent`.
        """
        first, second = self._trees.pop(target, None), self._trees.pop(source, None)
        if not first or not second or first[0] != second[0] or len(first[1]) > _MAX_FRAME_GATES:
            return Swap.ONE_WAY
        self.frame += zip(first[1], second[1], strict=True)
        if spent:
            self._trees[target] = (*first[0], control), first[1] + second[1]
        return Swap.FRAMED


@lru_cache(maxsize=32)  # a planner prices many factors with the same window
def cheapest_network(window: Window, objective: Objective, *, addressed: bool) -> Network:
    """The cheapest network found. Unless `addressed`, its controls are all site bits."""
    each = [[s for s in shifts(axis) if addressed or not s.parents] for axis in window.axes]
    if math.prod(map(len, each)) > _MAX_COMBINATIONS:
        each = [[_cheapest_alone(a, s, objective)] for a, s in zip(window.axes, each, strict=True)]
    networks = (Network(window, chosen) for chosen in itertools.product(*each))
    return min(networks, key=lambda network: network.cost(objective))


def _cheapest_alone(axis: Axis, options: list[Shift], objective: Objective) -> Shift:
    line = Window((axis,), tuple((slot,) for slot in range(axis.width)))
    return min(options, key=lambda shift: Network(line, [shift]).cost(objective))
