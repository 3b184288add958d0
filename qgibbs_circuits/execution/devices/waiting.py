"""The decay of qubits that wait while others work."""

import math
from collections.abc import Iterator
from functools import cache

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Instruction
from qiskit.quantum_info import Kraus
from qiskit.transpiler import Target
from qiskit_aer.noise import thermal_relaxation_error

_PICOSECONDS = 10**12  # whole numbers, so that equal waits compare equal


def with_decay(transpiled: QuantumCircuit, target: Target) -> Iterator[CircuitInstruction]:
    """The circuit's instructions, and a relaxation by T1 and T2 wherever a qubit waits.

    Every instruction runs as late as possible, as IBM's devices schedule them, and takes the time
    that the target reports. A qubit does not decay before its first instruction, where it is |0>.
    """

    @cache
    def decay(qubit: int, wait: int) -> Instruction | None:
        known = target.qubit_properties and target.qubit_properties[qubit]
        t1 = getattr(known, "t1", None) or math.inf
        t2 = min(getattr(known, "t2", None) or math.inf, 2 * t1)  # calibrations can break the bound
        if not wait or t2 == math.inf:
            return None
        return Kraus(thermal_relaxation_error(t1, t2, wait / _PICOSECONDS)).to_instruction()

    backwards, busy = [], [0] * transpiled.num_qubits  # how long before the end each is next used
    for step in reversed(transpiled.data):
        qubits = tuple(transpiled.find_bit(qubit).index for qubit in step.qubits)
        end = max(busy[qubit] for qubit in qubits)
        properties = target[step.name].get(qubits) if step.name in target else None
        duration = round((getattr(properties, "duration", None) or 0) * _PICOSECONDS)
        for qubit in qubits:
            if channel := decay(qubit, end - busy[qubit]):
                backwards.append(CircuitInstruction(channel, [transpiled.qubits[qubit]]))
            busy[qubit] = end + duration
        backwards.append(step)
    return reversed(backwards)
