"""The fewest CX gates, in the basis cx, u at optimisation level 0 with all qubits connected."""

from qgibbs_circuits.gates.lowering import lowered_cx
from qgibbs_circuits.objectives.base import Objective

CX = Objective(name="cx", gate_cost=lowered_cx, network_methods=("rustiq", "beam search"))
