"""Turn a circuit into one that a backend accepts, with the least estimated error."""

import math
import warnings
from collections.abc import Iterator

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import CircuitInstruction, Gate
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import (
    Layout,
    PassManager,
    TransformationPass,
    TranspilerError,
    generate_preset_pass_manager,
)

from qgibbs_circuits.errors import InputError, TooDeepWarning
from qgibbs_circuits.execution.devices.device import Device
from qgibbs_circuits.execution.devices.lines import line_placement
from qgibbs_circuits.execution.devices.patches import best_placement, compact_patches
from qgibbs_circuits.execution.devices.routing import Routed, route_by_sabre, route_by_search
from qgibbs_circuits.progress import progress_bar

MAX_ERROR = 0.99

_SEARCHED_CX = 5_000  # over all patches; a longer circuit is left to Sabre
_MAX_PATCHES = 3
_WIDTH = 300
_SEED = 0
_SEARCHABLE = {"cx", "u", "measure", "reset"}


def transpile_circuit(circuit: QuantumCircuit, backend: BackendV2) -> QuantumCircuit:
    """`circuit` on working qubits of `backend`, with `.layout` set. It uses no extra qubit.

    Raises:
        InputError: If the backend is too small, or lacks an instruction that is not a gate.
    """
    device = Device(backend, needed_instructions(circuit))
    device.require_qubits(circuit.num_qubits)
    body, ending = split_final_measurements(circuit)
    try:
        best = min(_candidates(body, device), key=lambda each: _rank(each, device))
    except TranspilerError as error:
        raise InputError(
            f"The circuit does not fit {backend.name}: {error} Use another backend."
        ) from error
    places = best.layout.final_index_layout()
    for step in ending:  # added last, so that no swap follows them
        best.measure(places[circuit.find_bit(step.qubits[0]).index], step.clbits[0])
    return best


def warn_if_deep(transpiled: QuantumCircuit, backend: BackendV2) -> QuantumCircuit:
    """Return `transpiled` with "estimated_error" in its metadata, and warn if that is too high."""
    faults = estimated_cost(transpiled, Device(backend))
    transpiled.metadata["estimated_error"] = error = -math.expm1(-faults)
    if error > MAX_ERROR:
        message = (
            f"The circuit is too deep for {backend.name}: its estimated error is {error:.4f} for "
            f"each shot, or about {faults:.3g} faults. Raise the infidelity or use fewer sites."
        )
        warnings.warn(message, TooDeepWarning, stacklevel=3)
    return transpiled


def needed_instructions(circuit: QuantumCircuit) -> set[str]:
    """The names of those that no gates can stand in for."""
    return {step.name for step in circuit.data if not isinstance(step.operation, Gate)} - {
        "barrier"
    }


def estimated_cost(transpiled: QuantumCircuit, device: Device) -> float:
    """-log of the probability that no gate fails, and no readout if every qubit is read."""
    return device.cost(transpiled) + sum(
        map(device.readout, transpiled.layout.final_index_layout())
    )


def _rank(transpiled: QuantumCircuit, device: Device) -> tuple[float, int]:
    return estimated_cost(transpiled, device), transpiled.num_nonlocal_gates()


def split_final_measurements(
    circuit: QuantumCircuit,
) -> tuple[QuantumCircuit, list[CircuitInstruction]]:
    """The circuit without the measurements that end it, and those."""
    steps = list(circuit.data)
    stop = len(steps)
    while stop and steps[stop - 1].name == "measure":
        stop -= 1
    body = circuit.copy_empty_like()
    for step in steps[:stop]:
        body.append(step, copy=False)
    return body, steps[stop:]


def _candidates(circuit: QuantumCircuit, device: Device) -> Iterator[QuantumCircuit]:
    """The circuit on a path that needs no swap, or routed in each way on the best patches."""
    plain = transpile(
        circuit,
        basis_gates=["cx", "u"],
        optimization_level=2,
        routing_method="none",  # or a swap would become a relabelling
        seed_transpiler=_SEED,
    )
    gates, size = plain.count_ops().get("cx", 0), plain.num_qubits
    unrouted = Routed(plain, list(range(size)), list(range(size)))
    if device.is_unconstrained:
        yield _translate(plain, unrouted, (device.alive or unrouted.start)[:size], device)
        return
    if line := line_placement(plain, device):
        yield _translate(plain, unrouted, line, device)
        return
    searches = min(_SEARCHED_CX // max(gates, 1), _MAX_PATCHES)
    patches = compact_patches(device, size, gates)[: max(searches, 1)]
    with progress_bar("Routing", len(patches)) as bar:
        for patch in patches:
            costs = device.couplers[np.ix_(patch, patch)]
            if np.count_nonzero(costs) == size * (size - 1):
                yield _translate(plain, unrouted, patch, device)
                return
            routes = [route_by_sabre(plain, costs, seed=_SEED)]
            if searches and set(plain.count_ops()) <= _SEARCHABLE:
                routes.append(route_by_search(plain, costs, width=_WIDTH, seed=_SEED))
            for routed in routes:
                placement = best_placement(device, routed.circuit, patch)
                yield _translate(plain, routed, placement, device)
            bar.update()


def _translate(
    plain: QuantumCircuit, routed: Routed, patch: list[int], device: Device
) -> QuantumCircuit:
    """Qiskit's own stages, with this layout and this routing."""
    stages = generate_preset_pass_manager(
        optimization_level=2,
        backend=device.backend,
        initial_layout=[patch[place] for place in routed.start],
        # The translator cannot reverse gates where some couplers have CX and others ECR.
        translation_method="synthesis" if device.mixes_gates else None,
        seed_transpiler=_SEED,
    )
    stages.init = None
    stages.routing = PassManager([_Adopt(routed, tuple(patch))])
    return stages.run(plain)


class _Adopt(TransformationPass):
    """A routing stage whose result is already known."""

    def __init__(self, routed: Routed, patch: tuple[int, ...]) -> None:
        super().__init__()
        self._routed, self._patch = routed, patch

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        routed, wires = self._routed, [dag.qubits[qubit] for qubit in self._patch]
        adopted = dag.copy_empty_like()
        adopted.global_phase = 0  # the routed circuit brings it
        adopted.compose(circuit_to_dag(routed.circuit, copy_operations=False), qubits=wires)
        ends = {wires[a]: self._patch[b] for a, b in zip(routed.start, routed.end, strict=True)}
        self.property_set["final_layout"] = Layout(
            {wire: ends.get(wire, index) for index, wire in enumerate(dag.qubits)}
        )
        return adopted
