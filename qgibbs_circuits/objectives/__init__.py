"""What a circuit may be tuned for. Each objective is one module, and one entry in `OBJECTIVES`."""

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.objectives.t import T

OBJECTIVES: dict[str, Objective] = {objective.name: objective for objective in (CX, T)}


def objective_named(name: str) -> Objective:
    """The entry of `OBJECTIVES`, or an `InputError` that lists the choices."""
    return OBJECTIVES[check_choice("objective", name, OBJECTIVES)]
