"""Recognise chains, ladders and grids from the terms of a Hamiltonian, whatever its labels."""

import itertools
import math
from functools import lru_cache

import numpy as np
from qiskit.quantum_info import SparsePauliOp

_TERM_SIZES = (2, 4)
"""Qubits are neighbours if they share a term of at most this size. Pairs show a ladder that
longer terms would hide, and four qubits cover a chain that has no pairs, such as a cluster's."""

_Neighbours = list[set[int]]


def candidate_grids(hamiltonian: SparsePauliOp) -> list[np.ndarray]:
    """Arrays that hold each qubit once, and along whose axes H may repeat. The likeliest is first.

    A product of paths and cycles, such as a ladder, a grid or a torus, has one axis for each, the
    longest first. A Hubbard chain is a ladder. Every H also gets lines: walks from each qubit to
    the closest other, which follow a chain or ring with further neighbours, and its own order.

    >>> square = SparsePauliOp(["ZZII", "IZIZ", "IIZZ", "ZIZI"])
    >>> [grid.tolist() for grid in candidate_grids(square)]
    [[[0, 2], [1, 3]], [0, 1, 3, 2], [0, 1, 2, 3]]
    """
    acts = (hamiltonian.paulis.x | hamiltonian.paulis.z)[hamiltonian.coeffs != 0]
    supports = (tuple(np.flatnonzero(row).tolist()) for row in acts)
    short = frozenset(support for support in supports if 1 < len(support) <= max(_TERM_SIZES))
    return [grid.copy() for grid in _grids(hamiltonian.num_qubits, short)]


@lru_cache(maxsize=16)  # a planner prices many factors for one Hamiltonian
def _grids(qubits: int, supports: frozenset[tuple[int, ...]]) -> list[np.ndarray]:
    graphs = [_graph(qubits, [s for s in supports if len(s) <= size]) for size in _TERM_SIZES]
    found = [*map(_product, graphs), *map(_walk, graphs), np.arange(qubits)]
    distinct = {(grid.shape, grid.tobytes()): grid for grid in found if grid is not None}
    return list(distinct.values())


def _graph(qubits: int, supports: list[tuple[int, ...]]) -> _Neighbours:
    neighbours: _Neighbours = [set() for _ in range(qubits)]
    for support in supports:
        for first, second in itertools.permutations(support, 2):
            neighbours[first].add(second)
    return neighbours


def _walk(neighbours: _Neighbours) -> np.ndarray:
    """From an end, step to the new neighbour whose own neighbours differ least from ours."""
    around = [others | {qubit} for qubit, others in enumerate(neighbours)]
    visited: dict[int, None] = {}
    for qubit in sorted(range(len(around)), key=lambda q: len(around[q])):
        while qubit not in visited:
            visited[qubit] = None
            new = [(len(around[q] ^ around[qubit]), q) for q in around[qubit] if q not in visited]
            _, qubit = min(new, default=(0, qubit))
    return np.array(list(visited))


def _product(neighbours: _Neighbours) -> np.ndarray | None:
    """Follow straight lines from a corner, and fill in the rest by completing squares."""
    corner = min(range(len(neighbours)), key=lambda qubit: len(neighbours[qubit]))
    lines: list[list[int]] = []
    for first in sorted(neighbours[corner]):
        if not any(first in line for line in lines):
            lines.append(_straight_line(neighbours, corner, first))
    lines.sort(key=len, reverse=True)
    if not lines or math.prod(map(len, lines)) != len(neighbours):
        return None

    grid = np.full([len(line) for line in lines], corner)
    units = np.eye(grid.ndim, dtype=int)
    for place in np.ndindex(grid.shape):
        axes = np.flatnonzero(place)
        if len(axes) == 1:
            grid[place] = lines[axes[0]][place[axes[0]]]
        elif len(axes) > 1:
            down, left = units[axes[:2]]
            one, other, opposite = (grid[tuple(place - step)] for step in (down, left, down + left))
            fourth = (neighbours[one] & neighbours[other]) - {opposite}
            if len(fourth) != 1:
                return None
            grid[place] = fourth.pop()
    return grid if len(np.unique(grid)) == grid.size else None


def _straight_line(neighbours: _Neighbours, start: int, second: int) -> list[int]:
    """Two steps go straight on if no square contains them both."""
    line, seen = [start, second], {start, second}
    while True:
        behind, here = line[-2:]
        ahead = [q for q in neighbours[here] - seen if neighbours[q] & neighbours[behind] == {here}]
        if len(ahead) != 1:
            return line
        line += ahead
        seen.update(ahead)
