"""The last resort for a large, densely coupled system: its figures at high temperature.

Nothing shows that the temperature is high enough. A ferromagnet with all-to-all couplings orders
at a β at which every single spin still looks free. So these figures never count as converged.
"""

import math

import numpy as np

from qgibbs_circuits.evaluators.base import Assessment, Evaluator, Forecast, StartState
from qgibbs_circuits.evaluators.bounds import BoundsEvaluator, for_quadrature
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.couplings import stack_norm
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.local_gates import Rotation
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request

_METHOD = "the limit of high temperature"
_MAX_COLDNESS = 8.0  # β times the mean Bohr frequency, beyond which a guess says nothing
_FALL = 0.5  # of the gap's logarithm for each unit of that product, as SYK shows on 6 to 8 qubits
_UNCERTAINTY = 0.6  # of either figure, as a fraction


class WarmEvaluator(BoundsEvaluator):
    """For one-qubit Paulis on every site, which at β = 0 depolarise each site on its own."""

    finds_gap = True

    @classmethod
    def suited_to(cls, request: Request) -> Evaluator | None:
        evaluator = cls(request.hamiltonian)
        warm = request.beta / evaluator.step_limit <= _MAX_COLDNESS
        return evaluator if warm and (request.gap or not request.couplings) else None

    def overlap(self, beta: float, start: StartState) -> Quantity:
        """That of Bell pairs, on which the few rotations that fit into a start improve little."""
        if not all(isinstance(gate, Rotation) for gate in start.local_gates):
            return super().overlap(beta, start)
        value = 1 - float(self.thermal_infidelity(np.zeros(1), np.array([beta]))[0])
        return Quantity(value, min(_UNCERTAINTY * value, 1 - value), "estimated", _METHOD, False)

    def forecast(self, request: Request, dynamics: Dynamics) -> Forecast:
        gap = request.gap or self._gap(dynamics)
        edge = math.sqrt(gap.low / 2) / stack_norm(dynamics.couplings)
        return self._cautious_forecast(request, edge)

    def assess(self, request: Request, design: Design, start: StartState | None) -> Assessment:
        gap = request.gap or for_quadrature(self._gap(design.factors), design)
        return self._bounded(request, design, gap, "the terms of H")

    def _gap(self, dynamics: Dynamics) -> Quantity:
        """At β = 0, a Pauli decays at the rate 2 for each other letter on its site."""
        letters = len({terms_of(coupling)[0].string[0][1] for coupling in dynamics.couplings})
        lines = self.lines(dynamics)
        coldness = dynamics.beta * float(lines.frequencies @ lines.strengths)
        rate = float(dynamics.sampler.kossakowski(np.zeros(1), dynamics.beta)[0, 0].real)
        value = 2 * (letters - 1) * rate * math.exp(-_FALL * coldness)
        return Quantity(value, _UNCERTAINTY * value, "estimated", _METHOD, False)
