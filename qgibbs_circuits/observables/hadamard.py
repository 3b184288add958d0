"""The Hadamard test of an observable's block-encoding, and its Grover iterate.

On the heralded state, the test gives the outcome 0 or 1 with the probabilities p (1 ± <O>/λ)/2.
Here p is the success probability and λ the sum of the absolute coefficients of O.
"""

import math

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit.library import HGate, XGate
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.encodings.prepare import prepare
from qgibbs_circuits.execution.aer import require_statevector
from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.composition import repeat
from qgibbs_circuits.gates.pauli_select import Choice, controlled_pauli_select
from qgibbs_circuits.gates.simulation import final_amplitudes
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.qsvt.amplification import grover_iterate
from qgibbs_circuits.warm_starts.preparation import Preparation


class HadamardTest:
    """The preparation, then the test. `good` reads all 0 if it is heralded and gives `outcome`."""

    def __init__(self, preparation: Preparation, observable: SparsePauliOp, outcome: int) -> None:
        gate = preparation.gate
        steps, test, width = _test(observable, gate.num_qubits)
        steps = [(gate, range(gate.num_qubits)), *steps, *[(XGate(), [test])] * outcome]
        self.gate = Block("hadamard_test", width, steps, label="test")
        self.good = [*preparation.filter.herald, test]

        work = [*preparation.work, *range(test + 1, width)]
        objective = objective_named(preparation.plan.factors.objective)
        steps = grover_iterate(self.gate, self.good, work, math.pi, math.pi, objective)
        self.iterate = Block("grover", width + 1, steps, label="Grover")

    def cx_count(self, iterates: int) -> int:
        """That of `circuit`."""
        return self.gate.cx_count + iterates * self.iterate.cx_count

    def circuit(self, iterates: int) -> QuantumCircuit:
        """The test, so many Grover iterates, and a measurement into the register "good"."""
        steps = [(self.gate, range(self.gate.num_qubits)), *repeat(self.iterate, iterates)]
        circuit = Block("amplitude_estimation", self.iterate.num_qubits, steps).definition
        circuit.add_register(ClassicalRegister(len(self.good), "good"))
        circuit.measure(self.good, circuit.clbits)
        return circuit


def heralded_state(preparation: Preparation) -> np.ndarray:
    """The amplitudes of the system and its copy where every ancilla is 0, from Aer."""
    require_statevector(preparation.num_qubits)
    kept = np.arange(4**preparation.start.sites)
    return final_amplitudes(preparation.gate, kept, work=preparation.work)


def outcome_probabilities(heralded: np.ndarray, observable: SparsePauliOp) -> list[float]:
    """Of a heralded 0 and a heralded 1, from the test's gates on Aer.

    The test leaves the program's ancillas alone, so they need not be simulated with it.
    """
    steps, test, width = _test(observable, len(heralded).bit_length() - 1)
    require_statevector(width, copies=3)
    gate, work = Block("hadamard_test", width, steps), range(test + 1, width)
    output = final_amplitudes(gate, start=heralded, work=work)[: 2 << test]
    return [float(np.vdot(half, half).real) for half in output.reshape(2, -1)]


def _test(observable: SparsePauliOp, first: int) -> tuple[list[Step], int, int]:
    """The steps, the qubit to read, and the width. The new qubits begin at `first`."""
    terms = terms_of(observable)
    load = prepare([abs(term.coefficient) for term in terms])
    index = range(first, first + load.num_qubits)
    test = index.stop
    choices = [Choice(k, math.copysign(1, c), string) for k, (string, c) in enumerate(terms)]
    select = controlled_pauli_select(choices, index, test, test + 1)
    steps = [(load, index), *conjugate([(HGate(), [test])], [(select, range(select.num_qubits))])]
    return steps, test, select.num_qubits
