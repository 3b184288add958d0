"""Estimate observables by amplitude estimation of both outcomes of their Hadamard tests.

The value is λ times the ratio of the difference and the sum of the two probabilities, so it does
not rest on the planner's success probability.
"""

import math
from functools import cache, partial

import numpy as np
from qiskit import QuantumCircuit

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.execution.devices.ledger import TAG, tag_of
from qgibbs_circuits.execution.shots import ShotRunner, all_zero
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.hamiltonians.validation import one_norm
from qgibbs_circuits.observables.hadamard import HadamardTest, heralded_state, outcome_probabilities
from qgibbs_circuits.observables.iterative import (
    Counter,
    estimate_probability,
    ideal_counter,
    most_iterates,
)
from qgibbs_circuits.observables.measurement import Measurement, Preview, Task

_LEAST_PRECISION = 1e-7  # of a probability; the simulated one is good to far less
_REHEARSALS = 20  # of the adaptive schedule, for its mean cost

_FORMULA = "Aer: the program and the test gate by gate, and the Grover iterates by their formula"


class AmplitudeEstimation:
    """The `Scheme` that estimates each observable in turn, with circuits of growing depth."""

    def __init__(self, task: Task, runner: ShotRunner) -> None:
        preparation, observables, precision, risk = task
        self._preparation, self._observables, self._runner = preparation, observables, runner
        self._risk, self._success = risk / 2, preparation.plan.success_probability
        # An error ε in both probabilities moves the ratio by at most 2ε/(p - 4ε).
        relative = [min(precision / one_norm(observable), 0.5) for observable in observables]
        self._tolerances = [each * self._success / (2 + 4 * each) for each in relative]
        if min(self._tolerances) < _LEAST_PRECISION:
            raise InputError(
                f"A precision of {precision:g} is too fine for amplitude estimation here."
            )
        self._test = cache(lambda k, outcome: HadamardTest(preparation, observables[k], outcome))
        self._compiled = cache(self._compile)

    def preview(self) -> Preview:
        """The schedule adapts to the outcomes, so it is rehearsed on random values."""
        rng, jobs, shots = np.random.default_rng(0), 0, 0
        for tolerance in self._tolerances * _REHEARSALS:
            counter = ideal_counter(rng.uniform(0, self._success), rng)
            found = estimate_probability(counter, tolerance, self._risk)
            jobs, shots = jobs + found.jobs, shots + found.shots
        gates, depth, faults = max(map(self._deepest, range(len(self._observables))))
        return Preview(
            jobs=round(2 * jobs / _REHEARSALS),
            shots=round(2 * shots / _REHEARSALS),
            two_qubit_gates=gates,
            depth=depth,
            estimated_error=-math.expm1(-faults),
            source="estimated: the mean jobs and shots of the adaptive schedule, and the deepest "
            "circuit that it can reach, scaled up from the first",
        )

    def measure(self) -> list[Measurement]:
        """No job is sent unless the deepest circuit that may be needed is shallow enough."""
        numbers, runner = range(len(self._observables)), self._runner
        counters: list[list[Counter]]
        if runner.sampler is None:
            state = heralded_state(self._preparation)
            counters = [
                [ideal_counter(p, runner.rng) for p in outcome_probabilities(state, observable)]
                for observable in self._observables
            ]
        else:
            self._require_shallow()
            counters = [[partial(self._count, k, outcome) for outcome in (0, 1)] for k in numbers]
        return [self._ratio(k, counters[k]) for k in numbers]

    def _ratio(self, k: int, counters: list[Counter]) -> Measurement:
        plus, minus = (estimate_probability(c, self._tolerances[k], self._risk) for c in counters)
        low = (plus.low - minus.high) / (plus.low + minus.high)
        high = (plus.high - minus.low) / (plus.high + minus.low)
        norm = one_norm(self._observables[k])
        return Measurement(
            value=norm * (low + high) / 2,
            error=norm * (high - low) / 2,
            queries=plus.queries + minus.queries,
            shots=plus.shots + minus.shots,
            source=_FORMULA if self._runner.sampler is None else self._runner.source,
        )

    def _require_shallow(self) -> None:
        if (guard := self._runner.guard) is None:
            return
        advice = "Use method='sampling', or ask for less precision"
        for k, tolerance in enumerate(self._tolerances):
            guard.device.require_qubits(self._test(k, 0).iterate.num_qubits)
            count = self._test(k, 0).cx_count(most_iterates(tolerance))
            reach = "amplitude estimation can reach"
            guard.check_unrouted(count, f"the {count:,} CX gates that {reach}", advice)
            gates, _, faults = self._deepest(k)
            guard.check(faults, f"once routed, the {gates:,} two-qubit gates that {reach}", advice)

    def _deepest(self, k: int) -> tuple[int, int, float]:
        """Two-qubit gates, depth and expected faults, in proportion to the unrouted CX count."""
        test, first, guard = self._test(k, 0), self._compiled(k, 0, 0), self._runner.guard
        scale = test.cx_count(most_iterates(self._tolerances[k])) / test.cx_count(0)
        faults = 0.0 if guard is None else guard.faults(first, gates_times=scale)
        return round(scale * first.num_nonlocal_gates()), round(scale * first.depth()), faults

    def _compile(self, k: int, outcome: int, iterates: int) -> QuantumCircuit:
        circuit = self._runner.compile(self._test(k, outcome).circuit(iterates))
        purpose = f"amplitude {terms_of(self._observables[k])} {outcome} {iterates}"
        circuit.metadata = {TAG: tag_of(self._preparation.plan, purpose)}
        return circuit

    def _count(self, k: int, outcome: int, iterates: int, shots: int) -> tuple[int, int]:
        good = all_zero(self._runner.run(self._compiled(k, outcome, iterates), shots), ["good"])
        return int(good.sum()), len(good)
