"""Put the qubits of a Hamiltonian on a line, so that its terms are as short as possible."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.sparse
from qiskit.quantum_info import SparsePauliOp

_TERM_SIZES = (2, 4, 8, 32)
"""An order is sought from the terms of at most each size, since a few long ones, such as the
Jordan-Wigner string that closes a ring, would make all their qubits neighbours."""


class SiteOrder(NamedTuple):
    """The qubits along a line.

    Attributes:
        qubits: The qubit at each place of the line.
        width: How far H is from a chain. The terms that cross a cut of the line begin on some
            qubits and end on others. This is the smaller of those two counts, at the worst cut:
            0 for free spins, 1 for a chain, 2 for a ring or a two-leg ladder, L for an L × L grid.
    """

    qubits: tuple[int, ...]
    width: int


def site_order(hamiltonian: SparsePauliOp) -> SiteOrder:
    """The narrowest order found, and of those the one with the least sum of square term lengths.

    The candidates are the qubits' own order, which wins a tie, and Cuthill-McKee orders of the
    interaction graph. These fold a ring, and take disconnected parts one after another.

    >>> site_order(SparsePauliOp(["ZIIZ", "ZIZI", "IZZI"]))
    SiteOrder(qubits=(0, 3, 1, 2), width=1)
    """
    paulis = hamiltonian.paulis
    supports = scipy.sparse.csr_array(paulis.x) + scipy.sparse.csr_array(paulis.z)
    supports = supports[(np.diff(supports.indptr) > 1) & (hamiltonian.coeffs != 0)]
    best = min(_candidates(supports), key=lambda qubits: _width_and_length(supports, qubits))
    return SiteOrder(tuple(best), _width_and_length(supports, best)[0])


def _candidates(supports: scipy.sparse.csr_array) -> Iterator[list[int]]:
    """Orders of the qubits, given a row of booleans for each term."""
    yield list(range(supports.shape[1]))
    sizes, used = np.diff(supports.indptr), 0
    for size in _TERM_SIZES:
        short = supports[sizes <= size]
        if short.shape[0] > used:
            used = short.shape[0]
            graph = scipy.sparse.csr_array(short.T @ short)
            yield from (_cuthill_mckee(graph, ties) for ties in (1, -1))


def _cuthill_mckee(graph: scipy.sparse.csr_array, ties: int) -> list[int]:
    """Each connected part breadth first from one of its ends, with sparser neighbours first.

    Of equally sparse ones, the lower comes first if `ties` is 1 and the higher if it is -1. From
    the corner of a ladder, that decides whether the order runs across it or along it.
    SciPy's version starts from a qubit of least degree, which may hang off the middle of a chain.
    """
    degrees = np.diff(graph.indptr)
    rows = np.split(graph.indices, graph.indptr[1:-1])
    neighbours = [row[np.lexsort((ties * row, degrees[row]))].tolist() for row in rows]

    def far_end(qubit: int) -> int:
        distances = _distances(neighbours, qubit)
        return min(distances, key=lambda other: (-distances[other], degrees[other], other))

    order: dict[int, int] = {}
    for qubit in range(len(rows)):
        if qubit not in order:
            order |= _distances(neighbours, far_end(far_end(qubit)))
    return list(order)


def _distances(neighbours: list[list[int]], root: int) -> dict[int, int]:
    """The distance from `root` of each qubit that it reaches, in the order they are visited."""
    distances, queue = {root: 0}, [root]
    for qubit in queue:
        for neighbour in neighbours[qubit]:
            if neighbour not in distances:
                distances[neighbour] = distances[qubit] + 1
                queue.append(neighbour)
    return distances


def _width_and_length(supports: scipy.sparse.csr_array, qubits: list[int]) -> tuple[int, int]:
    """The width of an order, and the sum of the square distances between each term's two ends."""
    if not supports.shape[0]:
        return 0, 0
    places, line = np.argsort(qubits)[supports.indices], np.arange(len(qubits))
    first = np.minimum.reduceat(places, supports.indptr[:-1])
    last = np.maximum.reduceat(places, supports.indptr[:-1])
    farthest_right, farthest_left = line.copy(), line.copy()
    np.maximum.at(farthest_right, first, last)
    np.minimum.at(farthest_left, last, first)
    beginning = np.cumsum(1 - np.bincount(farthest_right, minlength=len(line)))
    ending = np.cumsum(np.bincount(farthest_left, minlength=len(line)) - 1)
    return int(np.minimum(beginning, ending).max()), int(((last - first) ** 2).sum())
