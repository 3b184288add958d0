"""The threshold circuit of a plan."""

from dataclasses import replace
from functools import cached_property

from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.encodings.construction import encode
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.quadrature import Quadrature
from qgibbs_circuits.qsvt.threshold import (
    cost_per_degree,
    singular_value_threshold,
    threshold_outline,
)


class Filter:
    """U_𝔹 and the threshold on it. Only `threshold` solves for phases."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.encoding = encode(plan.factors, plan.quadrature)
        self.num_qubits = self.encoding.num_qubits + 1
        self.herald = (*self.encoding.input_projector, self.num_qubits - 1)

    @cached_property
    def outline(self) -> Block:
        """The gates of `threshold`, for counting."""
        return threshold_outline(self.encoding, self.plan.degree, CX)

    @property
    def cx_count(self) -> int:
        """The CX count of `threshold`."""
        return self.outline.cx_count

    @cached_property
    def threshold(self) -> BlockEncoding:
        """The approximate projector on the thermofield double."""
        return singular_value_threshold(self.encoding, edge=self.plan.edge, degree=self.plan.degree)


def cx_per_query(factors: Factors, quadrature: Quadrature | None) -> float:
    """What one more degree costs, projector phase included."""
    # The count does not depend on the duration, and with a common one the evolutions are reused.
    timeless = replace(factors, grid=replace(factors.grid, step=1.0))
    return cost_per_degree(encode(timeless, quadrature), CX)
