"""Bring the system or its copy, as a branch qubit chooses, onto the system's qubits.

A controlled swap takes 7 CX for each site. Less is needed here: the routing is undone afterwards
and nothing between touches the copy's qubits, so those may be left rotated. That takes 4 CX for
each site, after a change of frame that does not involve the branch qubit. QSVT applies that change
once, not for every query.
"""

import math
from functools import lru_cache

from qiskit.circuit.library import CZGate, RYGate, RZGate

from qgibbs_circuits.gates.block import Block, Step, invert
from qgibbs_circuits.gates.roles import ROUTING

_EIGHTH = math.pi / 4


@lru_cache(maxsize=4)
def routing(qubits: int) -> tuple[Block, Block]:
    """The change of frame on (system, copy), and the routing on (system, copy, branch).

    For each site, the two together are the identity where the branch is 0. Where it is 1, they
    are a swap followed by a one-qubit gate on the copy.
    """
    branch = 2 * qubits
    unroute = [step for site in range(qubits) for step in _unroute(site, qubits + site, branch)]
    frame = [step for step in unroute if branch not in step[1]]
    return (
        Block("frame", branch, frame, label="frame", role=ROUTING),
        Block("route", branch + 1, invert(unroute), label="route", role=ROUTING),
    )


def _unroute(system: int, copy: int, branch: int) -> list[Step]:
    """The angles solve the condition in `routing` for this order of CZ gates."""
    return [
        (RYGate(2 * _EIGHTH), [copy]),
        (CZGate(), [system, copy]),
        (RZGate(-2 * _EIGHTH), [copy]),
        (RYGate(_EIGHTH), [copy]),
        (CZGate(), [branch, copy]),
        (RZGate(2 * _EIGHTH), [system]),
        (RYGate(3 * _EIGHTH), [system]),
        (RZGate(2 * _EIGHTH), [copy]),
        (RYGate(2 * _EIGHTH), [copy]),
        (CZGate(), [system, copy]),
        (RYGate(-_EIGHTH), [system]),
        (CZGate(), [branch, system]),
    ]
