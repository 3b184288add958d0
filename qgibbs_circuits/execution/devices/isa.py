"""A program as a device's own instructions, and whether it is worth running there."""

import math
from collections.abc import Mapping, Sequence
from weakref import WeakKeyDictionary

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.providers import BackendV2
from qiskit.transpiler.passes import BasisTranslator

from qgibbs_circuits.arguments import check_real
from qgibbs_circuits.errors import InputError, TooDeepError
from qgibbs_circuits.execution.devices.device import Device
from qgibbs_circuits.execution.devices.transpiling import (
    needed_instructions,
    split_final_measurements,
    transpile_circuit,
)
from qgibbs_circuits.gates.lowering import final_places, lower_standard
from qgibbs_circuits.memory import require_bytes
from qgibbs_circuits.warm_starts.preparation import Preparation

_BYTES_PER_CX = 5_000  # the lowered, routed and translated circuits together
_ADVICE = "Raise the infidelity, lower beta or use fewer sites"

# Each program's latest circuit, so that simulating it and then running it routes once.
_latest: WeakKeyDictionary[Preparation, tuple[object, QuantumCircuit]] = WeakKeyDictionary()


def transpile_program(preparation: Preparation, backend: BackendV2) -> QuantumCircuit:
    """See `Program.transpile`."""
    fingerprint = _require_fit(preparation, backend).fingerprint
    if preparation in _latest and _latest[preparation][0] == fingerprint:
        return _latest[preparation][1].copy()
    require_bytes(
        _BYTES_PER_CX * preparation.cx_count,
        task=f"Transpiling a circuit of {preparation.cx_count:,} CX gates",
        advice="Raise the infidelity or lower beta. resources() counts without transpiling.",
    )
    circuit = transpile_circuit(preparation.circuit(), backend)
    _latest[preparation] = fingerprint, circuit
    return circuit.copy()


def transpile_if_shallow(
    preparation: Preparation, backend: BackendV2, max_error: float
) -> tuple[QuantumCircuit, float]:
    """The transpiled program, and the estimated probability of at least one fault in a shot.

    Raises:
        TooDeepError: If that is above `max_error`; before routing, where that is already clear.
    """
    guard = DepthGuard(backend, max_error)
    guard.check_program(preparation)
    circuit = transpile_program(preparation, backend)
    return circuit, guard.check_routed(circuit)


def check_max_error(max_error: float) -> float:
    """`max_error`, if it is a probability."""
    if (max_error := check_real("max_error", max_error, minimum=0)) > 1:
        raise InputError(f"max_error is a probability, so at most 1, but is {max_error:g}.")
    return max_error


class DepthGuard:
    """Each check gives the probability of a fault in a shot, or raises `TooDeepError`."""

    def __init__(self, backend: BackendV2, max_error: float) -> None:
        self.device, self._max_error = Device(backend), check_max_error(max_error)

    def check_program(self, preparation: Preparation) -> float:
        """For a program that fits the device, as far as is clear without building its circuit."""
        _require_fit(preparation, self.device.backend)
        return self.check_unrouted(preparation.cx_count, f"{preparation.cx_count:,} CX gates")

    def check_unrouted(self, count: int, gates: str, advice: str = _ADVICE) -> float:
        """For `count` CX gates, all on the best coupler. `gates` describes them."""
        faults = count * self.device.best_coupler
        return self.check(faults, f"even unrouted on its best coupler, {gates}", advice)

    def check_routed(self, transpiled: QuantumCircuit) -> float:
        """For a circuit in the device's instructions, after which every qubit is read."""
        gates = f"once routed, {transpiled.num_nonlocal_gates():,} two-qubit gates and the rest"
        return self.check(self.faults(transpiled), gates)

    def faults(self, transpiled: QuantumCircuit, gates_times: float = 1.0) -> float:
        """The expected faults in a shot, if the circuit had so many times its gates."""
        body, _ = split_final_measurements(transpiled)
        reading = sum(map(self.device.readout, final_places(transpiled)))
        return gates_times * self.device.cost(body) + reading

    def check(self, faults: float, gates: str, advice: str = _ADVICE) -> float:
        """For so many expected faults, which `gates` cause."""
        error = -math.expm1(-faults)
        if error > self._max_error:
            raise TooDeepError(
                f"The circuit is too deep for {self.device.name}: {gates} give an estimated "
                f"error of {error:.4f} for each shot, or about {faults:.3g} faults, and max_error "
                f"is {self._max_error:g}. {advice}; or pass max_error=1 (--max-error 1) to go "
                "ahead.",
                error,
            )
        return error


def rotate_to_z(
    compiled: QuantumCircuit, bases: Mapping[int, str], backend: BackendV2 | None
) -> QuantumCircuit:
    """`compiled`, then the backend's gates that turn each of these qubits' X or Y into Z."""
    places, turns = final_places(compiled), QuantumCircuit(compiled.num_qubits)
    for qubit, letter in bases.items():
        if letter != "Z":
            (turns.h if letter == "X" else turns.sx)(places[qubit])
    if backend is None:
        turns = lower_standard(turns)
    else:
        turns = BasisTranslator(SessionEquivalenceLibrary, None, backend.target)(turns)
    rotated = compiled.copy()
    rotated.compose(turns, inplace=True)
    return rotated


def measure_registers(compiled: QuantumCircuit, sites: int) -> QuantumCircuit:
    """Measure the system and its copy into "outcome", and any other qubits into "ancillas"."""
    ancillas = range(2 * sites, len(final_places(compiled)))
    return measured(compiled, ancillas=ancillas, outcome=range(2 * sites))


def measured(compiled: QuantumCircuit, **registers: Sequence[int]) -> QuantumCircuit:
    """`compiled`, then a measurement of the program's qubits into each register that has any."""
    circuit, places = compiled.copy(), final_places(compiled)
    for name, qubits in registers.items():
        if qubits:
            circuit.add_register(register := ClassicalRegister(len(qubits), name))
            circuit.measure([places[qubit] for qubit in qubits], register)
    return circuit


def _require_fit(preparation: Preparation, backend: BackendV2) -> Device:
    """Check what can be checked without solving for phases, as a start with heralds would."""
    start = preparation.start
    device = Device(backend, {"measure"} if start.heralds else needed_instructions(start.circuit()))
    device.require_qubits(preparation.num_qubits)
    return device
