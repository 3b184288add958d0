"""Estimate observables through a Qiskit Estimator primitive, with whatever mitigation it has.

An Estimator averages over all shots and cannot discard any, so the program must have no herald.
"""

import math

import numpy as np
from qiskit.primitives import BaseEstimatorV2
from qiskit.quantum_info import SparsePauliOp
from scipy.special import ndtri

from qgibbs_circuits.errors import InputError, QGibbsError
from qgibbs_circuits.execution.devices.ledger import TAG, tag_of
from qgibbs_circuits.execution.shots import Runner
from qgibbs_circuits.gates.lowering import final_places
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.hamiltonians.validation import one_norm
from qgibbs_circuits.observables.measurement import Measurement, Preview, Task, require_shots
from qgibbs_circuits.warm_starts.preparation import Preparation

_COARSEST = 0.1  # 100 shots, below which the mean is too far from normal


def check_estimator(estimator: object, preparation: Preparation) -> None:
    """Raise `InputError` unless this is an Estimator, and the program needs no post-selection."""
    if not isinstance(estimator, BaseEstimatorV2):
        raise InputError(
            f"estimator must be a Qiskit EstimatorV2 primitive, not {type(estimator).__name__}."
        )
    if preparation.num_qubits > 2 * preparation.start.sites or preparation.circuit().clbits:
        raise InputError(
            "This program is heralded: a shot counts only if its ancillas read 0, and an Estimator "
            "cannot discard shots. Pass sampler= with method='sampling', or compile with "
            "construction='shallow', which has no ancilla."
        )


class ThroughEstimator:
    """The `Scheme` that hands the circuit and all the observables to an Estimator, as one job.

    Estimators differ on whether `precision` is absolute or relative to the coefficients. So each
    observable is divided by its norm λ, after which it bounds the standard error either way.
    """

    def __init__(self, task: Task, estimator: BaseEstimatorV2, runner: Runner) -> None:
        preparation, observables, precision, risk = task
        self._estimator, self._runner = estimator, runner
        self._norms = np.array([one_norm(observable) for observable in observables])
        self._deviations = float(-ndtri(risk / 2))
        self._target = min(precision / self._deviations / float(self._norms.max()), _COARSEST)
        self._circuit = circuit = runner.compile_program(preparation)
        places = final_places(circuit)
        self._observables = [
            (observable / norm).apply_layout(places[: observable.num_qubits], circuit.num_qubits)
            for observable, norm in zip(observables, self._norms.tolist(), strict=True)
        ]
        purpose = f"estimator {[terms_of(observable) for observable in observables]} {self._target}"
        circuit.metadata = {TAG: tag_of(preparation.plan, purpose)}
        settings = len(SparsePauliOp.sum(self._observables).group_commuting(qubit_wise=True))
        self._shots = settings * math.ceil(max(self._target, 1e-100) ** -2)
        require_shots(self._shots)

    def preview(self) -> Preview:
        """The circuit as it is handed over."""
        return Preview(
            jobs=1,
            shots=self._shots,
            two_qubit_gates=self._circuit.num_nonlocal_gates(),
            depth=self._circuit.depth(),
            estimated_error=self._runner.estimated_error,
            source="counted before mitigation, which adds shots and can lengthen the circuit",
        )

    def measure(self) -> list[Measurement]:
        """Each error is a normal quantile of the standard error, as asked for or as reported."""
        pub = (self._circuit, self._observables)
        data = self._runner.result(
            self._circuit, lambda: self._estimator.run([pub], precision=self._target)
        ).data
        # Some report 0 though they add noise, and mitigation can end above what was asked.
        errors = self._norms * self._deviations * np.maximum(data.stds, self._target)
        values = self._norms * data.evs
        if not np.isfinite([values, errors]).all():
            raise QGibbsError(
                f"{self._runner.source} gave a value or an error that is not finite. Its "
                "mitigation may have failed: try a lower resilience level."
            )
        return [
            Measurement(value, error, self._shots, self._shots, self._runner.source)
            for value, error in zip(values.tolist(), errors.tolist(), strict=True)
        ]
