"""A transpiled circuit and its device's noise, on no more qubits than the circuit uses."""

from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.providers import BackendV2, QubitProperties
from qiskit.transpiler import Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError
from qiskit_aer.noise.device import basic_device_gate_errors, basic_device_readout_errors

from qgibbs_circuits.execution.devices.device import Qubits
from qgibbs_circuits.execution.devices.waiting import with_decay


class NoisyCircuit(NamedTuple):
    """A circuit whose qubit k ends as the program's qubit k, and the noise of its instructions.

    Attributes:
        circuit: In the device's instructions, with a Kraus channel wherever a qubit decays.
        gate_noise: Depolarisation and relaxation during gates, and relaxation during resets.
        readout: The error of measuring each qubit, where one is reported.
    """

    circuit: QuantumCircuit
    gate_noise: NoiseModel
    readout: dict[int, ReadoutError]


def with_noise(transpiled: QuantumCircuit, backend: BackendV2, *, idle_decay: bool) -> NoisyCircuit:
    """The part of Aer's `NoiseModel.from_backend` that the circuit meets, which is far smaller."""
    places = transpiled.layout.final_index_layout()
    renamed = {transpiled.qubits[place]: qubit for qubit, place in enumerate(places)}
    circuit = QuantumCircuit(len(places))
    circuit.add_bits(transpiled.clbits)
    used: dict[str, set[Qubits]] = {"measure": {(qubit,) for qubit in range(len(places))}}
    known_to_aer = {*AerSimulator(method="density_matrix").operation_names, "kraus"}
    for step in with_decay(transpiled, backend.target) if idle_decay else transpiled.data:
        qubits = tuple(renamed[qubit] for qubit in step.qubits)
        operation = step.operation
        if step.name not in known_to_aer:  # Aer finds the noise of a matrix by its label
            operation = UnitaryGate(operation.to_matrix(), label=step.name)
        circuit.append(operation, qubits, step.clbits, copy=False)
        used.setdefault(step.name, set()).add(qubits)

    whole, known = backend.target, backend.target.qubit_properties
    part = Target(
        num_qubits=len(places),
        qubit_properties=[(known and known[place]) or QubitProperties() for place in places],
    )
    for name in sorted(used.keys() & whole.keys()):
        reported = {
            qubits: whole[name].get(tuple(places[qubit] for qubit in qubits))
            for qubits in sorted(used[name])
        }
        if any(reported.values()):
            part.add_instruction(whole.operation_from_name(name), reported, name=name)

    gate_noise = NoiseModel(basis_gates=sorted({*used, "unitary"}))
    for name, qubits, error in basic_device_gate_errors(target=part):
        gate_noise.add_quantum_error(error, name, qubits)
    readout = {qubit: error for (qubit,), error in basic_device_readout_errors(target=part)}
    return NoisyCircuit(circuit, gate_noise, readout)
