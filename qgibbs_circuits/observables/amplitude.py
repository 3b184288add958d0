"""Estimate an observable by amplitude estimation on its block-encoding.

A Hadamard test of the LCU of O, on the heralded state, gives the outcome 0 or 1 with the
probabilities p (1 ± <O>/λ)/2. Here p is the success probability and λ the sum of the absolute
coefficients. Both are estimated, so the value does not rest on the planner's p.
"""

import math
from functools import cached_property

import numpy as np
from qiskit import ClassicalRegister
from qiskit.circuit.library import HGate, XGate
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.encodings.prepare import prepare
from qgibbs_circuits.errors import InputError, QGibbsError
from qgibbs_circuits.execution.aer import require_statevector
from qgibbs_circuits.execution.shots import ShotRunner, all_zero
from qgibbs_circuits.gates.block import Block, Step, conjugate, repeat
from qgibbs_circuits.gates.pauli_select import Choice, controlled_pauli_select
from qgibbs_circuits.gates.simulation import final_amplitudes
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.hamiltonians.validation import one_norm
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.observables.iterative import estimate_probability
from qgibbs_circuits.observables.sampling import Measurement
from qgibbs_circuits.qsvt.amplification import grover_iterate
from qgibbs_circuits.warm_starts.preparation import Preparation

_LEAST_PRECISION = 1e-7  # of a probability; the simulated Grover angle is good to far less

_PLANE = "Aer: one Grover iterate gate by gate, and its powers in the plane that it preserves"


def estimate_by_amplitude(
    preparation: Preparation,
    observable: SparsePauliOp,
    precision: float,
    risk: float,
    runner: ShotRunner,
) -> Measurement:
    """The ratio of the difference and the sum of the test's two probabilities."""
    norm = one_norm(observable)
    relative = min(precision / norm, 0.5)
    # An error ε in both probabilities moves the ratio by at most 2ε/(p - 4ε).
    tolerance = relative * preparation.plan.success_probability / (2 + 4 * relative)
    if tolerance < _LEAST_PRECISION:
        raise InputError(f"A precision of {precision:g} is too fine for amplitude estimation here.")
    plus, minus = (
        estimate_probability(_Counter(test, runner).count_good, tolerance, risk / 2)
        for test in (HadamardTest(preparation, observable, outcome) for outcome in (0, 1))
    )
    low = (plus.low - minus.high) / (plus.low + minus.high)
    high = (plus.high - minus.low) / (plus.high + minus.low)
    return Measurement(
        value=norm * (low + high) / 2,
        error=norm * (high - low) / 2,
        queries=plus.queries + minus.queries,
        shots=plus.shots + minus.shots,
        source=_PLANE if runner.sampler is None else runner.source,
    )


class HadamardTest:
    """The preparation, then the test. `good` reads all 0 if it is heralded and gives `outcome`."""

    def __init__(self, preparation: Preparation, observable: SparsePauliOp, outcome: int) -> None:
        gate, terms = preparation.gate, terms_of(observable)
        load = prepare([abs(term.coefficient) for term in terms])
        index = range(gate.num_qubits, gate.num_qubits + load.num_qubits)
        test = index.stop
        choices = [Choice(k, math.copysign(1, c), string) for k, (string, c) in enumerate(terms)]
        select = controlled_pauli_select(choices, index, test, test + 1)
        steps: list[Step] = [(gate, range(gate.num_qubits)), (load, index)]
        steps += conjugate([(HGate(), [test])], [(select, range(select.num_qubits))])
        steps += [(XGate(), [test])] * outcome
        self.gate = Block("hadamard_test", select.num_qubits, steps, label="test")
        self.good = [*preparation.filter.herald, test]

        work = [*preparation.work, *range(test + 1, select.num_qubits)]
        objective = objective_named(preparation.plan.factors.objective)
        steps = grover_iterate(self.gate, self.good, work, math.pi, math.pi, objective)
        self.iterate = Block("grover", select.num_qubits + 1, steps, label="Grover")

    def repeated(self, iterates: int) -> Block:
        """The test and so many Grover iterates."""
        steps = [(self.gate, range(self.gate.num_qubits)), *repeat(self.iterate, iterates)]
        return Block("amplitude_estimation", self.iterate.num_qubits, steps)


class _Counter:
    """Counts good outcomes on the user's sampler, or else from Aer's amplitudes."""

    def __init__(self, test: HadamardTest, runner: ShotRunner) -> None:
        self._test, self._runner = test, runner

    def count_good(self, iterates: int, shots: int) -> int:
        if self._runner.sampler is None:
            amplitudes, rotation = self._plane
            good, bad = np.abs(np.linalg.matrix_power(rotation, iterates) @ amplitudes) ** 2
            return int(self._runner.rng.binomial(shots, good / (good + bad)))
        circuit = self._test.repeated(iterates).definition
        circuit.add_register(ClassicalRegister(len(self._test.good), "good"))
        circuit.measure(self._test.good, circuit.clbits)
        return int(all_zero(self._runner.run(self._runner.compile(circuit), shots), ["good"]).sum())

    @cached_property
    def _plane(self) -> tuple[np.ndarray, np.ndarray]:
        """The test's output, and the iterate as a matrix, on its good and its bad part."""
        width = self._test.iterate.num_qubits
        require_statevector(width, copies=12)
        state = final_amplitudes(self._test.repeated(0))
        good = np.arange(2**width) & sum(1 << qubit for qubit in self._test.good) == 0
        amplitudes = np.array([np.linalg.norm(state[good]), np.linalg.norm(state[~good])])
        if amplitudes.min() < 1e-9:  # the outcome is certain, and stays so
            return amplitudes, np.eye(2)
        basis = np.array([state * good, state * ~good]) / amplitudes[:, None]
        images = [final_amplitudes(self._test.iterate, start=part) for part in basis]
        rotation = basis.conj() @ np.transpose(images)
        if not np.allclose(rotation.conj().T @ rotation, np.eye(2), atol=1e-8):
            raise QGibbsError("The Grover iterate leaves its plane: a fault in qgibbs-circuits.")
        return amplitudes, rotation
