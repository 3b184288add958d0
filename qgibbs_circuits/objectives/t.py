"""The fewest T gates, once every rotation is synthesised from Clifford and T gates."""

from qiskit.circuit import Gate

from qgibbs_circuits.gates.lowering import lowered_cx
from qgibbs_circuits.gates.non_cliffords import EIGHTH_TURN, non_clifford_angles
from qgibbs_circuits.objectives.base import Objective

_PER_ROTATION = 52  # at an error of 1e-5. A hundred times less adds only 20, and changes no choice.
_PER_CX = 2**-10  # so little that it only breaks ties


def t_cost(gate: Gate) -> float:
    """The T gates of a standard gate, with each rotation at a typical precision."""
    angles = non_clifford_angles(gate)
    return sum(1 if a == EIGHTH_TURN else _PER_ROTATION for a in angles) + _PER_CX * lowered_cx(
        gate
    )


T = Objective(name="t", gate_cost=t_cost, network_methods=(), fault_tolerant=True)
