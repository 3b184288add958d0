"""The Hadamard test of a product of operators at different times.

A test qubit in |+> controls each operator's LCU, and the evolutions between them need no control.
Then ⟨X⟩ + i⟨Y⟩ of that qubit is the mean of the product, over the product of the LCUs' norms.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit.library import HGate, PhaseGate
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.encodings.prepare import prepare
from qgibbs_circuits.encodings.select import select_gate
from qgibbs_circuits.exact.dynamics import Form
from qgibbs_circuits.execution.aer import require_statevector
from qgibbs_circuits.execution.devices.isa import measured, rotate_to_z
from qgibbs_circuits.execution.devices.ledger import TAG, tag_of
from qgibbs_circuits.execution.results import SimulationResult
from qgibbs_circuits.execution.shots import ShotRunner
from qgibbs_circuits.gates.block import Block, Step
from qgibbs_circuits.gates.composition import span_of
from qgibbs_circuits.gates.multiplexers import diagonal
from qgibbs_circuits.gates.pauli_select import Choice, controlled_pauli_select
from qgibbs_circuits.gates.paulis import controlled_pauli
from qgibbs_circuits.gates.simulation import final_amplitudes
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.observables.heralded import HeraldedShots
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.warm_starts.preparation import Preparation

_NEGLIGIBLE = 1e-14  # an eigenvalue of a density matrix that is only rounding


def interference(
    plan: Plan, form: Form, operators: Mapping[str, SparsePauliOp], grid: TimeGrid, test: int
) -> Block:
    """The gates before the test qubit is read. Above it are index qubits, and then work qubits."""
    hamiltonian, objective = plan.factors.hamiltonian, objective_named(plan.factors.objective)
    sites, first = hamiltonian.num_qubits, test + 1
    work = first + sum(_index_qubits(operators[name]) for name in form.system + form.copy)
    steps: list[Step] = [(HGate(), [test])]
    # The rightmost factor of X acts first, and so does the leftmost of Y, since Yᵀ is applied.
    for word, on_copy in ((form.system[::-1], False), (form.copy, True)):
        register = range(sites * on_copy, sites * on_copy + sites)
        inward = grid if on_copy else replace(grid, offset=-grid.offset)
        evolve = select_gate(hamiltonian, inward, objective, transpose=on_copy)
        for position, name in enumerate(word):
            operator = operators[name].transpose() if on_copy else operators[name]
            index = range(first, first := first + _index_qubits(operator))
            steps += [(evolve, register)] * (name == "A")
            steps += _controlled_lcu(operator, register.start, index, test, work)
            # The last evolution back would not change what the test qubit reads.
            steps += [(evolve.inverse(), register)] * (name == "A" and position < len(word) - 1)
    return Block("correlator_test", span_of(steps, work), steps, label="test")


def _index_qubits(operator: SparsePauliOp) -> int:
    return (len(operator) - 1).bit_length()


def _controlled_lcu(
    operator: SparsePauliOp, shift: int, index: range, test: int, work: int
) -> list[Step]:
    """Load the sizes of the coefficients, and apply each term with its phase where `test` is 1."""
    strings = [tuple((q + shift, p) for q, p in term.string) for term in terms_of(operator)]
    phases = np.angle(operator.coeffs)
    if not index:
        return [*controlled_pauli(test, strings[0]), (PhaseGate(phases[0]), [test])]
    real = not operator.coeffs.imag.any()
    signs = np.sign(operator.coeffs.real) if real else np.ones(len(strings))
    choices = [Choice(k, float(signs[k]), string) for k, string in enumerate(strings)]
    select = controlled_pauli_select(choices, index, test, work)
    steps: list[Step] = [(prepare(abs(operator.coeffs)), index), (select, range(select.num_qubits))]
    if not real:
        size = 2 ** len(index)
        steps.append((diagonal(np.pad(phases, (size, size - len(phases)))), [*index, test]))
    return steps


def purified(result: SimulationResult) -> np.ndarray:
    """The heralded state. If it is mixed, further qubits above the copy purify it."""
    if result.density_matrix is None:
        return np.asarray(result.state.data)
    weights, vectors = np.linalg.eigh(result.density_matrix.data)
    kept = 2 ** (int(np.sum(weights > _NEGLIGIBLE)) - 1).bit_length()
    return (vectors[:, -kept:] * np.sqrt(np.abs(weights[-kept:]))).flatten("F")


def coherence(gate: Block, state: np.ndarray) -> complex:
    """⟨X⟩ + i⟨Y⟩ of the test qubit, which is the first above `state`, from the gates on Aer."""
    require_statevector(gate.num_qubits, copies=3)
    output = final_amplitudes(gate, start=state).reshape(-1, 2, len(state))
    return 2 * complex(np.vdot(output[:, 0], output[:, 1]))


class InterferenceSampling:
    """`wanted` heralded shots of the program followed by a test, in each of the bases X and Y."""

    def __init__(self, preparation: Preparation, wanted: int, runner: ShotRunner) -> None:
        runner.check_program(preparation)
        self._preparation, self._wanted, self._runner = preparation, wanted, runner
        self._shots = HeraldedShots(runner, preparation.plan.success_probability)

    def coherence(self, gate: Block, purpose: str) -> tuple[complex, int]:
        """⟨X⟩ + i⟨Y⟩ of the first qubit above the program's, and the shots that it took."""
        circuit = self._preparation.circuit()
        circuit.add_register(QuantumRegister(gate.num_qubits - circuit.num_qubits, "test"))
        circuit.append(gate, circuit.qubits)
        compiled = self._runner.compile(circuit)
        (x, first), (y, second) = (self._mean(compiled, letter, purpose) for letter in "XY")
        return complex(x, y), first + second

    def _mean(self, compiled: QuantumCircuit, letter: str, purpose: str) -> tuple[float, int]:
        test, sites = self._preparation.num_qubits, self._preparation.start.sites
        rotated = rotate_to_z(compiled, {test: letter}, self._runner.backend)
        circuit = measured(rotated, ancillas=range(2 * sites, test), outcome=[test])
        circuit.metadata = {TAG: tag_of(self._preparation.plan, f"{purpose} {letter}")}
        (mean,), spent = self._shots.means(circuit, [[0]], self._wanted)
        return mean, spent
