"""Run CX and U gates on a state with few amplitudes. Nothing here imports the package."""

from collections import defaultdict
from functools import cache

import numpy as np
from qiskit import QuantumCircuit

from tests.references import lowered

NEGLIGIBLE = 1e-12
MOST_AMPLITUDES = 500_000
MARKS = np.random.default_rng(0).integers(2**63, size=4096, dtype=np.uint64)
"""A basis state is recognised by the XOR of the marks of its ones."""


def lowered_gates(circuit, places=None):
    """Each U as (matrix, qubit) and CX as (None, control, target), in the circuit's own order.

    A global phase is a multiple of the identity on qubit 0.
    """
    places = places or range(circuit.num_qubits)
    if circuit.global_phase:
        yield np.exp(1j * circuit.global_phase) * np.eye(2), 0
    for instruction in circuit.data:
        gate, qubits = instruction.operation, instruction.qubits
        qubits = [places[circuit.find_bit(qubit).index] for qubit in qubits]
        if gate.name == "cx":
            yield None, *qubits
        elif instruction.is_standard_gate() and len(qubits) == 1:
            yield gate.to_matrix(), *qubits
        elif instruction.is_standard_gate():
            yield from lowered_gates(_lowered(gate.base_class, *gate.params), qubits)
        else:
            yield from lowered_gates(gate.definition, qubits)


@cache
def _lowered(kind, *params):
    circuit = QuantumCircuit(kind(*params).num_qubits)
    circuit.append(kind(*params), circuit.qubits)
    return lowered(circuit)


def run(gates, width, start):
    """The amplitudes after `gates` on the basis state `start`, by the number of each state."""
    bits = np.array([[start >> qubit & 1] for qubit in range(width)], dtype=bool)
    marks, amplitudes = np.bitwise_xor.reduce(MARKS[:width] * bits[:, 0], keepdims=True), np.ones(1)
    for matrix, *qubits in gates:
        qubit = qubits[-1]
        ones, mark = bits[qubit], MARKS[qubit]
        if matrix is None:
            ones ^= bits[qubits[0]]
            marks ^= bits[qubits[0]] * mark
        elif abs(matrix[0, 1]) < NEGLIGIBLE:
            amplitudes = amplitudes * np.where(ones, matrix[1, 1], matrix[0, 0])
        else:
            marks, first, pair = np.unique(
                marks ^ ones * mark, return_index=True, return_inverse=True
            )
            pairs = np.zeros((2, len(marks)), dtype=complex)
            pairs[ones.astype(int), pair] = amplitudes
            pairs = matrix @ pairs
            value, pair = np.nonzero(np.abs(pairs) > NEGLIGIBLE)
            assert len(pair) < MOST_AMPLITUDES
            bits, amplitudes = bits.take(first[pair], axis=1), pairs[value, pair]
            bits[qubit], marks = value, marks[pair] ^ (value == 1) * mark
    packed = np.packbits(bits.T, axis=1, bitorder="little")
    states = (int.from_bytes(row.tobytes(), "little") for row in packed)
    return dict(zip(states, amplitudes, strict=True))


def column(operator, state):
    """A Pauli sum applied to one basis state."""
    result = defaultdict(complex)
    for letters, qubits, value in operator.to_sparse_list():
        image = state
        for letter, qubit in zip(letters, qubits, strict=True):
            sign = -1 if state >> qubit & 1 else 1
            value *= {"X": 1, "Y": 1j * sign, "Z": sign}[letter]
            image ^= (letter != "Z") << qubit
        result[image] += value
    return result


def assert_same_amplitudes(found, expected):
    states = sorted({*found, *expected})
    found, expected = ([table.get(state, 0) for state in states] for table in (found, expected))
    np.testing.assert_allclose(found, expected, atol=1e-9)
