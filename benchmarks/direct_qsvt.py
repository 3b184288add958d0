"""The usual route: a polynomial for exp(-βH/2) on an LCU of H, applied to Bell pairs and amplified.

The even and the odd part of the polynomial share their queries, and one more qubit adds them. The
baseline is favoured: it knows its success probability, and takes the best number of iterates.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate, HGate
from qiskit.quantum_info import SparsePauliOp
from scipy.special import ive

from qgibbs_circuits import prepare
from qgibbs_circuits.gates.block import Block, conjugate
from qgibbs_circuits.gates.pauli_select import Choice, controlled_pauli_select, pauli_select
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.hamiltonians.validation import one_norm, without_constant
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.qsvt.amplification import grover_iterate
from qgibbs_circuits.qsvt.phases import solve_phases
from qgibbs_circuits.qsvt.projector_phase import projector_phase
from qgibbs_circuits.warm_starts.bell import bell_pairs


class Cost(NamedTuple):
    degree: int
    success: float  # of one use
    iterates: int
    cx_per_success: float


class DirectQSVT:
    """Pass `log_partition`, ln Tr exp(-βH), where H is too large to diagonalise."""

    def __init__(
        self,
        hamiltonian: SparsePauliOp,
        beta: float,
        infidelity: float,
        log_partition: float | None = None,
    ) -> None:
        self._hamiltonian = hamiltonian = without_constant(hamiltonian)
        norm, qubits = one_norm(hamiltonian), hamiltonian.num_qubits
        z = beta * norm / 2
        orders = np.arange(int(2 * z) + 60)
        self._series = (-1.0) ** orders * ive(orders, z) * (2 - (orders == 0))  # of exp(-z(x + 1))
        # Each part peaks at x = -1, and is scaled so that the larger reaches 0.999 there.
        self._scale = 0.999 / np.abs(self._series[::2]).sum()
        if log_partition is None:  # the least degree that the exact output allows
            x = np.linalg.eigvalsh(hamiltonian.to_matrix()) / norm
            exact = np.exp(-z * (x + 1))
            outputs = np.cumsum(chebyshev.chebvander(x, orders[-1]) * self._series, axis=1)
            errors = 1 - (exact @ outputs) ** 2 / (exact @ exact) / (outputs**2).sum(axis=0)
            weight = np.mean(exact**2)
        else:
            weight = math.exp(log_partition - 2 * z - qubits * math.log(2))
            errors = np.cumsum(np.abs(self._series[::-1]))[::-1][1:] ** 2 / weight
        self.degree = max(int(np.argmax(errors <= infidelity)), 2)
        self.success = weight * (self._scale / 2) ** 2

    def cost(self) -> Cost:
        gate, herald, work = self._gate(np.ones((2, self.degree + 1)))
        iterate = Block("iterate", gate.num_qubits + 1, grover_iterate(gate, herald, work, 1, 1))
        angle = math.asin(math.sqrt(self.success))
        counts = np.unique(np.linspace(0, math.pi / 4 / angle, 200).round())
        costs = (gate.cx_count + counts * iterate.cx_count) / np.sin((2 * counts + 1) * angle) ** 2
        return Cost(self.degree, self.success, int(counts[costs.argmin()]), float(costs.min()))

    def circuit(self) -> QuantumCircuit:
        """One use, without amplification."""
        phases = np.zeros((2, self.degree + 1))
        for row, degree in enumerate((self.degree - 1, self.degree)):
            part = self._scale * self._series[: degree + 1]
            part[(degree + 1) % 2 :: 2] = 0
            phases[row, : degree + 1] = solve_phases(chebyshev.Chebyshev(part), degree)
        return self._gate(phases)[0].definition

    def _gate(self, phases: np.ndarray) -> tuple[Block, list[int], range]:
        """Where the part qubit is 1, the second row of phases and the last query apply."""
        terms, bell = terms_of(self._hamiltonian), bell_pairs(self._hamiltonian.num_qubits)
        load = prepare([abs(term.coefficient) for term in terms])
        index = range(bell.num_qubits, bell.num_qubits + load.num_qubits)
        part, signal = index.stop, index.stop + 1
        choices = [Choice(k, math.copysign(1, c), string) for k, (string, c) in enumerate(terms)]
        selects = [pauli_select(choices, index, signal + 1)] * (self.degree - 1)
        selects.append(controlled_pauli_select(choices, index, part, signal + 1))
        work = range(signal + 1, max(select.num_qubits for select in selects))

        def phase(short: float, long: float, watched: range) -> list:
            mean = projector_phase((short + long) / 2, watched, signal, work, CX)
            split = projector_phase((short - long) / 2, watched, signal, work, CX)
            return mean + conjugate([(CXGate(), [part, signal])], split)

        steps = phase(*phases[:, 0], range(0))
        for k, select in enumerate(selects, start=1):
            steps += conjugate([(load, index)], [(select, range(select.num_qubits))])
            steps += phase(*phases[:, k], index if k < self.degree else range(0))
        steps = conjugate([(HGate(), [part]), (HGate(), [signal])], steps)
        gate = Block("direct", work.stop, [(bell, range(bell.num_qubits)), *steps])
        return gate, [*index, part, signal], work


def ising_log_partition(sites: int, beta: float) -> float:
    """For the open chain at J = h = 1, from its free fermions."""
    energies = np.linalg.svd(np.eye(sites) + np.eye(sites, k=1), compute_uv=False)
    return float(np.log(2 * np.cosh(beta * energies)).sum())
