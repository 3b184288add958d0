"""Estimate observables in the prepared state, and bound their distance to the thermal values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from qiskit.primitives import BaseEstimatorV2, BaseSamplerV2
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import (
    check_choice,
    check_fraction,
    check_positive,
    check_seed,
)
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.spectrum import MAX_DENSE_QUBITS
from qgibbs_circuits.execution.devices.transpiling import MAX_ERROR
from qgibbs_circuits.execution.mps.means import shallow_means
from qgibbs_circuits.execution.results import SimulationResult, mean
from qgibbs_circuits.execution.shots import Runner, ShotRunner
from qgibbs_circuits.hamiltonians.validation import (
    constant_of,
    hermitian_operator,
    one_norm,
    without_constant,
)
from qgibbs_circuits.observables.amplitude import AmplitudeEstimation
from qgibbs_circuits.observables.estimator import ThroughEstimator, check_estimator
from qgibbs_circuits.observables.measurement import (
    Measurement,
    Preview,
    Scheme,
    Task,
    refuse_sampler,
    trace_distance,
)
from qgibbs_circuits.observables.sampling import Sampling
from qgibbs_circuits.warm_starts.preparation import Preparation

METHODS = ("amplitude", "sampling", "exact", "emulate")

_STATES = {
    "exact": ("aer", "the state simulated on Aer"),
    "emulate": ("emulate", "the emulated state"),
}
_CONSTANT = Measurement(0.0, 0.0, 0, 0, "no circuit: the observable is constant")

Observables: TypeAlias = SparsePauliOp | Sequence[SparsePauliOp]


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """An expectation value in the thermofield double.

    Attributes:
        value: The estimate.
        interval: Holds the exact value with a probability of at least `confidence`. It is the
            value plus or minus `statistical_error + bias`, and does not cover a device's noise.
        statistical_error: The half-width that is due to finite shots. It is at most the
            precision, unless a device's noise or its mitigation widens it.
        bias: A bound on the error that is due to the preparation's infidelity. It holds only
            if any gap and overlap that were stated or estimated do.
        confidence: As requested, or 1 for the methods that take no shots.
        queries: Uses of the program's circuit or its inverse, over all shots.
        shots: Runs of any circuit, heralded or not. Observables that are sampled together share
            them. For an Estimator, it is the number that the precision implies without mitigation.
        method: "amplitude", "sampling", "estimator", "exact" or "emulate".
        source: What ran the circuits.
        estimated_error: On a device, the probability of at least one fault in a shot of the
            deepest circuit, from its calibration. Otherwise 0.
        job_id: The ids of the jobs that your sampler or estimator ran, joined by commas.
    """

    value: float
    interval: tuple[float, float]
    statistical_error: float
    bias: float
    confidence: float
    queries: int
    shots: int
    method: str
    source: str
    estimated_error: float = 0.0
    job_id: str = field(default="", compare=False, repr=False)


class Estimation:
    """A checked request for estimates. `Program.estimate` describes the arguments."""

    def __init__(
        self,
        preparation: Preparation,
        observables: Observables,
        *,
        precision: float,
        method: str,
        confidence: float,
        seed: int | None = None,
        sampler: BaseSamplerV2 | None = None,
        estimator: BaseEstimatorV2 | None = None,
        max_error: float = MAX_ERROR,
        resume: str | None = None,
    ) -> None:
        self._single = not isinstance(observables, list | tuple)
        listed = [observables] if self._single else observables
        self._operators = [check_observable(each, preparation.start.sites) for each in listed]
        self._method = _check_method(method, sampler, estimator)
        precision = check_positive("precision", precision)
        self._confidence = confidence = check_fraction("confidence", confidence)
        seed = check_seed(seed)
        self._preparation = preparation
        self._varying = [o for o in map(without_constant, self._operators) if one_norm(o)]

        task = Task(preparation, self._varying, precision, 1 - confidence)
        self._scheme: Callable[[], Scheme]
        if estimator is not None:
            check_estimator(estimator, preparation)
            self._runner = Runner(estimator, max_error, resume)
            self._scheme = lambda: ThroughEstimator(task, estimator, self._runner)
        else:
            self._runner = shots = ShotRunner(sampler, seed, max_error, resume)
            kind = Sampling if method == "sampling" else AmplitudeEstimation
            self._scheme = lambda: kind(task, shots)

    def preview(self) -> Preview:
        """What `run` would take."""
        if self._varying and self._method not in _STATES:
            return self._scheme().preview()
        return Preview(
            jobs=0, shots=0, two_qubit_gates=0, depth=0, estimated_error=0.0, source="no shots"
        )

    def run(self, simulate: Callable[[str], SimulationResult]) -> Estimate | list[Estimate]:
        """An estimate, or a list of them for a list of observables."""
        with self._runner.ledger.guard():
            found = iter(self._measure(simulate) if self._varying else [])
            estimates = [
                self._estimate(each, next(found) if one_norm(without_constant(each)) else _CONSTANT)
                for each in self._operators
            ]
        return estimates[0] if self._single else estimates

    def _measure(self, simulate: Callable[[str], SimulationResult]) -> list[Measurement]:
        if self._method not in _STATES:
            return self._scheme().measure()
        preparation = self._preparation
        if not preparation.plan.has_filter and preparation.start.sites > MAX_DENSE_QUBITS:
            means = shallow_means(preparation, self._varying)
            return [Measurement(value, 0.0, 0, 0, "the gates on an MPS") for value in means]
        how, source = _STATES[self._method]
        result = simulate(how)
        state = result.state if result.density_matrix is None else result.density_matrix
        return [Measurement(mean(each, state), 0.0, 0, 0, source) for each in self._varying]

    def _estimate(self, operator: SparsePauliOp, found: Measurement) -> Estimate:
        bias = trace_distance(self._preparation.plan) * spectral_width(without_constant(operator))
        value, reach = constant_of(operator) + found.value, found.error + bias
        return Estimate(
            value=value,
            interval=(value - reach, value + reach),
            statistical_error=found.error,
            bias=bias,
            confidence=1.0 if self._method in _STATES else self._confidence,
            queries=found.queries,
            shots=found.shots,
            method=self._method,
            source=found.source,
            estimated_error=self._runner.estimated_error,
            job_id=self._runner.ledger.job_id,
        )


def _check_method(method: str, sampler: object, estimator: object) -> str:
    """The method's name. An estimator takes the place of the default method."""
    if estimator is not None:
        if sampler is not None or method not in (METHODS[0], "estimator"):
            raise InputError("An estimator has its own method, so leave out method= and sampler=.")
        return "estimator"
    if method == "estimator":
        raise InputError("The method 'estimator' needs a Qiskit EstimatorV2 as estimator=.")
    if check_choice("estimation method", method, METHODS) in _STATES:
        refuse_sampler(sampler, method)
    return method


def check_observable(observable: SparsePauliOp, qubits: int) -> SparsePauliOp:
    """The observable in canonical form, if it acts on the system, or on it and its copy."""
    operator = hermitian_operator(observable, "The observable", qubits=qubits)
    if operator.num_qubits not in (qubits, 2 * qubits):
        raise InputError(
            f"The observable acts on {operator.num_qubits} qubits. It must act on the system's "
            f"{qubits}, or on {2 * qubits} for a correlator between the system and its copy."
        )
    return operator


def spectral_width(operator: SparsePauliOp) -> float:
    """The highest eigenvalue less the lowest, or on many qubits a bound on that."""
    if operator.num_qubits > MAX_DENSE_QUBITS:
        return 2 * one_norm(operator)
    return float(np.ptp(np.linalg.eigvalsh(operator.to_matrix())))
