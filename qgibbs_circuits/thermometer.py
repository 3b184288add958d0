"""Prepare the state at one β, at the infidelity that the moments of H need, and read them."""

import inspect
import math
import warnings
from typing import Any

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.compiler import compile_tfd
from qgibbs_circuits.errors import FidelityError, PlanningError, PlanWarning
from qgibbs_circuits.hamiltonians.validation import without_constant
from qgibbs_circuits.observables.estimate import spectral_width
from qgibbs_circuits.observables.moments import (
    BIAS_SHARE,
    Moments,
    Tolerances,
    chain_moments,
    dense_moments,
    measured_moments,
)
from qgibbs_circuits.planning.arguments import MIN_INFIDELITY
from qgibbs_circuits.program import Program

DENSE_METHODS, SHOT_METHODS = ("emulate", "aer"), ("sampling", "amplitude")

_MAX_INFIDELITY = 1e-3  # the default of `compile_tfd`
_RETRIES = 2  # further compiles at one β; if they do not help, the infidelity is not the cause
_MARGIN = 0.5  # on the infidelity that should just suffice, since a miss costs another compile
_HEAT_PER_QUBIT = 0.5  # a first guess: two levels have at most 0.44
_CHAIN_SLACK = 30  # in infidelity: errors that are measured lie several times below their bounds


class Thermometer:
    """Reads the moments of H at any β.

    Args:
        hamiltonian: Validated.
        method: How a state is read.
        options: For `compile_tfd`. An infidelity among them is kept.
        shots: For `Program.estimate`.
        rng: Gives each estimate its seed.

    Attributes:
        infidelities: The last request at each β.
        doubts: Those of the plans that were used.
    """

    def __init__(
        self,
        hamiltonian: SparsePauliOp,
        method: str,
        options: dict[str, Any],
        shots: dict[str, Any],
        rng: np.random.Generator,
    ) -> None:
        for name in options:
            check_choice("option", name, list(inspect.signature(compile_tfd).parameters)[2:])
        self._hamiltonian, self._varying = hamiltonian, without_constant(hamiltonian)
        self._method, self._options, self._shots, self._rng = method, options, shots, rng
        self._width = spectral_width(self._varying)
        self.infidelities: dict[float, float] = {}
        self.doubts: list[str] = []

    def read(self, beta: float, tolerances: Tolerances) -> Moments:
        """Guess the infidelity, and compile again only if the errors turn out too large."""
        final = "infidelity" in self._options or self._method in SHOT_METHODS
        program = self._compile(beta, self._guess(beta, tolerances))
        moments = self._moments(program, tolerances)
        for _ in range(0 if final else _RETRIES):
            excess, budget = moments.excess(tolerances), program.plan.budget
            if excess <= 1 or budget.requested <= MIN_INFIDELITY:
                break
            try:
                program = self._compile(beta, _MARGIN * budget.total / excess / excess)
            except PlanningError:  # the wider interval stands, and is reported as a miss
                break
            moments = self._moments(program, tolerances)
        self.infidelities[beta] = program.plan.budget.requested
        self.doubts += [f"At beta = {beta:g}: {doubt}" for doubt in program.plan.doubts]
        return moments

    def _guess(self, beta: float, tolerances: Tolerances) -> float:
        """For shots, what the bias of an `Estimate` allows; otherwise, for a typical variance."""
        width = self._width
        if not width:
            return _MAX_INFIDELITY
        energy, variance = tolerances.energy / width, tolerances.variance / width / width
        if self._method in SHOT_METHODS:
            return min(_MARGIN * min(BIAS_SHARE * min(energy, variance), 1) ** 2, _MAX_INFIDELITY)
        qubits, hottest = self._varying.num_qubits, np.linalg.norm(self._varying.coeffs / width)
        thermal = 1 / (beta * width) if beta else math.inf  # all in units of the width
        deviation = min(float(hottest), math.sqrt(_HEAT_PER_QUBIT * qubits) * thermal)
        roots = [_root(deviation, energy), _root(math.sqrt(2) * deviation**2, variance)]
        infidelity = min(roots) ** 2 * (_CHAIN_SLACK if self._method == "mps" else _MARGIN)
        second_order = tolerances.log_partition / (2 * (2 + qubits * math.log(2) + beta * width))
        return min(infidelity, second_order, _MAX_INFIDELITY)

    def _compile(self, beta: float, infidelity: float) -> Program:
        options = {"infidelity": max(infidelity, MIN_INFIDELITY), **self._options}
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", PlanWarning)  # `doubts` has those that matter
                return compile_tfd(self._hamiltonian, beta, **options)
        except PlanningError as error:
            raise type(error)(
                f"At beta = {beta:g} and an infidelity of {options['infidelity']:.1e}: {error}"
            ) from error

    def _moments(self, program: Program, tolerances: Tolerances) -> Moments:
        if self._method == "mps":
            return chain_moments(program._preparation, tolerances)
        if self._method in SHOT_METHODS:
            return measured_moments(
                lambda observable, precision: program.estimate(
                    observable,
                    precision,
                    method=self._method,
                    seed=int(self._rng.integers(2**40)),
                    **self._shots,
                ),
                self._varying,
                tolerances,
            )
        try:
            result = program.simulate(self._method)
        except FidelityError as error:  # the errors follow from the fidelity as it is
            result = error.result
        return dense_moments(result, self._varying, program.plan.beta, self._width)


def _root(deviation: float, tolerance: float) -> float:
    """The √ε at which 2√ε deviation + ε is the tolerance, or 1 if that is more."""
    tolerance = min(tolerance, 1.0)
    return tolerance / (deviation + math.sqrt(deviation**2 + tolerance) or 1.0)
