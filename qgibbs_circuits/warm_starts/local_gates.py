"""Rewrite any unitary start as Bell pairs followed by a few matrices on few sites."""

from collections.abc import Iterator, Sequence

import numpy as np
from qiskit.quantum_info import Operator

from qgibbs_circuits.gates.block import Block, Step
from qgibbs_circuits.plans.local_gates import Unitary
from qgibbs_circuits.warm_starts.bell import bell_pairs

_ROUNDING = 1e-12  # a product this close to a multiple of the identity is left out


def local_gates_of(start: Block) -> list[Unitary]:
    """Gates that take Bell pairs to the state that `start` makes from |0…0>, up to a phase.

    They undo the Bell pairs and then apply the start's gates. A gate joins the latest matrix on
    its sites if that covers them all, so a start in CX and U gives matrices on one or two sites.
    Each acts on the qubits of its sites in the system, followed by those in the copy.
    """
    count = start.num_qubits // 2
    merged: dict[int, Unitary] = {}
    latest: dict[int, int] = {}
    undo = bell_pairs(count).inverse()
    steps = [step for block in (undo, start) for step in _unrolled(block, range(2 * count))]
    for index, (gate, qubits) in enumerate(steps):
        sites = tuple(sorted({qubit % count for qubit in qubits}))
        earlier = {latest[site] for site in sites if site in latest}
        if len(earlier) == 1 and set(sites) <= set(merged[min(earlier)].sites):
            index = min(earlier)
        else:
            doubled = (*sites, *(count + site for site in sites))
            joined = Unitary(doubled, np.eye(4 ** len(sites)), sites)
            for lone in [merged.pop(k) for k in sorted(earlier) if len(merged[k].sites) == 1]:
                joined = _followed_by(joined, lone.matrix, lone.qubits)
            merged[index] = joined
            latest |= dict.fromkeys(sites, index)
        merged[index] = _followed_by(merged[index], gate.to_matrix(), qubits)
    return [unitary for unitary in merged.values() if not _is_phase(unitary.matrix)]


def _unrolled(block: Block, places: Sequence[int]) -> Iterator[Step]:
    """The standard gates within `block`, with its qubit q at `places[q]`."""
    for gate, qubits in block.steps:
        moved = [places[qubit] for qubit in qubits]
        if isinstance(gate, Block):
            yield from _unrolled(gate, moved)
        else:
            yield gate, moved


def _followed_by(unitary: Unitary, matrix: np.ndarray, qubits: Sequence[int]) -> Unitary:
    places = [unitary.qubits.index(qubit) for qubit in qubits]
    return unitary._replace(matrix=Operator(unitary.matrix).compose(matrix, places).data)


def _is_phase(matrix: np.ndarray) -> bool:
    return bool(np.abs(matrix - matrix[0, 0] * np.eye(len(matrix))).max() < _ROUNDING)
