"""Lay a circuit whose gates join neighbours on a line along a path of couplers, with no swap."""

import heapq
import itertools
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit

from qgibbs_circuits.execution.devices.device import Device

_WIDTH = 16  # the paths that are kept for each last qubit
_BRANCHES = 4  # the best couplers by which a path may go on: all of them on a square lattice

# A long path runs into dead ends unless it stays close to itself and to the rim. So each search
# charges more for every unused qubit that a path touches, against the error of a typical link.
_CHARGES = (1, 4, 16)


class _Path(NamedTuple):
    """`used` has a bit for each of its qubits, and `near` for each of their neighbours."""

    rank: float
    cost: float
    used: int
    near: int
    qubits: tuple[int, ...]


def line_placement(circuit: QuantumCircuit, device: Device) -> list[int] | None:
    """The device's qubit for each of the circuit's, on the best path that is found.

    It is None unless the two-qubit gates form one or more lines, and the device has such a path.
    """
    index = {qubit: place for place, qubit in enumerate(circuit.qubits)}
    gates = Counter(
        frozenset(index[qubit] for qubit in step.qubits)
        for step in circuit.data
        if len(step.qubits) > 1 and step.name != "barrier"
    )
    if (line := _line(circuit.num_qubits, list(gates))) is None:
        return None
    counts = [gates[frozenset(line[k : k + 2])] for k in range(len(line) - 1)]
    for charge in _CHARGES:
        if path := _best_path(device, counts, charge):
            return [path[place] for place in np.argsort(line)]
    return None


def _line(size: int, pairs: list[frozenset[int]]) -> list[int] | None:
    """An order of all qubits in which each pair is adjacent."""
    neighbours = [set[int]() for _ in range(size)]
    for pair in pairs:
        for qubit in pair:
            neighbours[qubit] |= pair - {qubit}
    if any(len(others) > 2 for others in neighbours):
        return None
    line: dict[int, None] = {}
    for end in range(size):
        following = {end} if len(neighbours[end]) < 2 else set()
        while following := following - line.keys():
            (qubit,) = following
            line[qubit], following = None, neighbours[qubit]
    return list(line) if len(line) == size else None  # a ring has no end


def _best_path(device: Device, counts: list[int], charge: float) -> tuple[int, ...] | None:
    """A beam search for the least error, if each link in turn carries so many gates."""
    links = [
        sorted((float(row[other]), other) for other in np.flatnonzero(row).tolist())
        for row in device.couplers
    ]
    readout = [device.readout(qubit) for qubit in range(len(links))]
    around = [sum(1 << other for _, other in row) for row in links]
    if counts:
        charge *= float(np.mean(counts) * np.median(device.couplers[device.couplers > 0]))
    paths = [_Path(0.0, readout[q], 1 << q, around[q], (q,)) for q in device.alive]
    for count in counts:
        ending = defaultdict(list)
        for path in paths:
            free = (link for link in links[path.qubits[-1]] if not path.used >> link[1] & 1)
            for coupler, qubit in itertools.islice(free, _BRANCHES):
                cost = path.cost + count * coupler + readout[qubit]
                used, near = path.used | 1 << qubit, path.near | around[qubit]
                rank = cost + charge * (near & ~used).bit_count()
                ending[qubit].append(_Path(rank, cost, used, near, (*path.qubits, qubit)))
        paths = [path for rivals in ending.values() for path in heapq.nsmallest(_WIDTH, rivals)]
    return min(paths, key=lambda path: path.cost).qubits if paths else None
