"""A circuit of real two-qubit gates on a line, cut into stages that are the tensors of an MPS.

The line has two places for each site. Stage k acts on a window of the line that begins at site k,
and is the last to touch that site. The rest of its window is the bond to the next stage. In every
matrix here the place that is earlier on the line is the more significant.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np


class Slot(NamedTuple):
    """Where a gate may be put: in `stage` after `time` of its gates, at `offset` in the window."""

    stage: int
    time: int
    offset: int


@dataclass(frozen=True, eq=False)
class Ansatz:
    """Gates that act on |0…0⟩, stage after stage.

    Attributes:
        offsets: For each gate of each stage k, the j for which it acts on the places 2k + j and
            2k + j + 1 of the line. Every stage ends with a gate on its own site, where j is 0.
        gates: The 4 × 4 orthogonal matrices of determinant 1, in the same order.
    """

    offsets: tuple[tuple[int, ...], ...]
    gates: np.ndarray

    @staticmethod
    def cut(places: Sequence[int], gates: Sequence[np.ndarray]) -> "Ansatz":
        """The gates on these places and the next, in turn, each in the latest possible stage."""
        owners, stages = [], dict[int, int]()
        for place in reversed(places):
            owners.append(min(stages.get(q, q // 2) for q in (place, place + 1)))
            stages[place] = stages[place + 1] = owners[-1]
        owners.reverse()
        order = sorted(range(len(places)), key=owners.__getitem__)
        offsets = tuple(
            tuple(places[index] - 2 * stage for index in indices)
            for stage, indices in itertools.groupby(order, owners.__getitem__)
        )
        return Ansatz(offsets, np.array([gates[index] for index in order]))

    @cached_property
    def places(self) -> list[int]:
        """The first of the two places on which each gate acts."""
        return [2 * k + offset for k, stage in enumerate(self.offsets) for offset in stage]

    @cached_property
    def stages(self) -> list[np.ndarray]:
        """The gates of each stage."""
        ends = itertools.accumulate(map(len, self.offsets), initial=0)
        return [self.gates[first:last] for first, last in itertools.pairwise(ends)]

    @cached_property
    def fresh(self) -> list[bool]:
        """For each gate, whether both of its qubits are still in |0⟩."""
        first: dict[int, int] = {}
        return [
            [first.setdefault(q, index) for q in (place, place + 1)] == [index, index]
            for index, place in enumerate(self.places)
        ]

    @property
    def cx_count(self) -> int:
        """One CX for a gate on |00⟩, and two for any other."""
        return 2 * len(self.gates) - sum(self.fresh)

    @property
    def layers(self) -> int:
        """The depth in two-qubit gates."""
        levels = [0] * 2 * len(self.offsets)
        for place in self.places:
            levels[place] = levels[place + 1] = max(levels[place : place + 2]) + 1
        return max(levels)

    def widths(self, at_least: int = 2) -> list[int]:
        """The number of qubits in the window of each stage."""
        widths, sites = [0], len(self.offsets)
        for k, stage in enumerate(self.offsets):
            padded = min(at_least, 2 * (sites - k))
            widths.append(max(widths[-1] - 2, max(stage) + 2, padded))
        return widths[1:]

    def tensors(self, widths: Sequence[int]) -> list[np.ndarray]:
        """The output as a matrix product state, whose tensors are isometries from the left bond."""
        tensors, bond = [], 1
        for offsets, gates, width in zip(self.offsets, self.stages, widths, strict=True):
            columns = np.zeros((bond, 2**width // bond, bond))
            columns[:, 0] = np.eye(bond)
            for offset, gate in zip(offsets, gates, strict=True):
                columns = gate @ columns.reshape(2**offset, 4, -1)
            tensors.append(columns.reshape(-1, bond).T.reshape(bond, 4, -1))
            bond = 2**width // 4
        return tensors

    def with_gates(self, added: Mapping[Slot, np.ndarray]) -> "Ansatz":
        """With one more gate in each slot. In slots at one time, the higher offset acts first."""
        offsets = [list(stage) for stage in self.offsets]
        stages = [list(stage) for stage in self.stages]
        for slot in sorted(added, key=lambda slot: (-slot.time, slot.offset)):
            offsets[slot.stage].insert(slot.time, slot.offset)
            stages[slot.stage].insert(slot.time, added[slot])
        gates = np.array([gate for stage in stages for gate in stage])
        return Ansatz(tuple(map(tuple, offsets)), gates)

    def merged(self) -> "Ansatz":
        """The same state, with the gates that follow one another on one pair made into one."""
        gates, latest = dict(enumerate(self.gates)), dict[int, int]()
        for index, place in enumerate(self.places):
            if place in latest and latest[place] == latest.get(place + 1):
                gates[index] = gates[index] @ gates.pop(latest[place])
            latest[place] = latest[place + 1] = index
        indices = itertools.count()
        offsets = tuple(tuple(j for j in stage if next(indices) in gates) for stage in self.offsets)
        return Ansatz(offsets, np.array(list(gates.values())))
