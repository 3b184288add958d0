"""Simulate a program under a backend's noise, and compare the result with the exact state."""

import copy
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Instruction
from qiskit.providers import BackendV2
from qiskit.quantum_info import DensityMatrix, Statevector
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel

from qgibbs_circuits.arguments import check_integer, check_seed
from qgibbs_circuits.errors import InputError, QGibbsError
from qgibbs_circuits.exact.thermal import tfd_state
from qgibbs_circuits.execution.aer import require_statevector
from qgibbs_circuits.execution.devices.device import Device
from qgibbs_circuits.execution.devices.isa import transpile_if_shallow
from qgibbs_circuits.execution.devices.noise import NoisyCircuit, with_noise
from qgibbs_circuits.execution.results import SimulationResult, mean
from qgibbs_circuits.memory import available_memory, require_amplitudes
from qgibbs_circuits.progress import progress_bar
from qgibbs_circuits.warm_starts.preparation import Preparation

_MAX_DENSITY_QUBITS = 12  # each one more takes four times as long, and trajectories twice
_TRAJECTORIES = 500
_BATCH = 50


@dataclass(frozen=True, eq=False, kw_only=True)
class NoisySimulationResult(SimulationResult):
    """The output under a backend's noise, in the runs where every ancilla and herald reads 0.

    It includes the readout error of those ancillas and heralds. Qubits decay while they wait,
    up to the final readout. The system and its copy are not read. `density_matrix` is always set.

    Attributes:
        fidelity_error: The standard error of `fidelity` over trajectories; 0 without them.
        success_error: The same for `success_probability`.
        estimated_error: The probability of at least one fault in a shot, estimated from the
            backend's calibration. The heralds catch many faults, so it is not the infidelity.
    """

    fidelity_error: float
    success_error: float
    estimated_error: float


class _Output(NamedTuple):
    state: np.ndarray
    success: float
    fidelity_error: float = 0.0
    success_error: float = 0.0


def simulate_with_noise(
    preparation: Preparation,
    backend: BackendV2,
    *,
    trajectories: int | None,
    seed: int | None,
    max_error: float,
    idle_decay: bool,
) -> NoisySimulationResult:
    """See `Program.simulate`."""
    rng = np.random.default_rng(check_seed(seed))
    qubits, factors = preparation.num_qubits, preparation.plan.factors
    if trajectories is not None:
        trajectories = check_integer("trajectories", trajectories, minimum=2)
    elif qubits > _MAX_DENSITY_QUBITS or 32 * 4**qubits > available_memory():
        trajectories = _TRAJECTORIES
    _require_calibration(backend)
    transpiled, error = transpile_if_shallow(preparation, backend, max_error)
    kept = 2 * factors.hamiltonian.num_qubits
    require_statevector(qubits)
    require_amplitudes(
        2 * kept,
        copies=2 * _BATCH if trajectories else 4,
        task=f"The simulation is too large: the mixed state of {kept} qubits",
        advice="Use a smaller system or a larger machine.",
    )

    noisy = with_noise(transpiled, backend, idle_decay=idle_decay)
    tfd = tfd_state(
        factors.hamiltonian, preparation.plan.beta, particles=preparation.plan.particles
    ).data
    if qubits > kept:
        noisy.circuit.add_register(ancillas := ClassicalRegister(qubits - kept, "ancillas"))
        noisy.circuit.measure(range(kept, qubits), ancillas)
    if trajectories is None:
        output, how = _evolve_density_matrix(noisy, kept), "density matrix"
    else:
        output, how = _sample(noisy, kept, tfd, trajectories, rng), f"{trajectories:,} trajectories"
    state, waiting = DensityMatrix(output.state), " and decay while waiting" * idle_decay
    return NoisySimulationResult(
        fidelity=min(float(np.vdot(tfd, output.state @ tfd).real), 1.0),
        success_probability=output.success,
        energy=mean(factors.hamiltonian, state),
        state=Statevector(np.linalg.eigh(output.state)[1][:, -1]),
        density_matrix=state,
        method=f"aer, noisy: {backend.name}, {how}, with readout error of the heralds{waiting}",
        fidelity_error=output.fidelity_error,
        success_error=output.success_error,
        estimated_error=error,
    )


def _require_calibration(backend: BackendV2) -> None:
    """Refuse a simulator whose noise is not in its target, rather than ignore that noise."""
    model = getattr(backend.options, "noise_model", None)
    if model is not None and not model.is_ideal() and not Device(backend).is_calibrated:
        raise InputError(
            f"simulate() takes the noise from the backend's target, and {backend.name} has a "
            "noise model that its target does not report. Use run(), which applies that model."
        )


def _evolve_density_matrix(noisy: NoisyCircuit, kept: int) -> _Output:
    """Each measurement becomes the branch in which it reads 0, so the trace is the success."""
    circuit = QuantumCircuit(noisy.circuit.qubits)
    for step in noisy.circuit.data:
        if step.name != "measure":
            circuit.append(step, copy=False)
            continue
        error = noisy.readout.get(circuit.find_bit(step.qubits[0]).index)
        reads_zero = np.array([1.0, 0.0]) if error is None else error.probabilities[:, 0]
        kraus = [np.diag(row) for row in np.diag(np.sqrt(reads_zero, dtype=complex))]
        circuit.append(Instruction("kraus", 1, 0, kraus), step.qubits)
    circuit.save_density_matrix(range(kept))
    state = np.asarray(_run(circuit, noisy.gate_noise, "density_matrix", shots=1, seed=0))
    success = float(np.trace(state).real)
    return _Output(state / success, success)


def _sample(
    noisy: NoisyCircuit, kept: int, tfd: np.ndarray, trajectories: int, rng: np.random.Generator
) -> _Output:
    """Faults and measurements are drawn at random, and the heralded trajectories averaged."""
    circuit, model = noisy.circuit.copy(), copy.deepcopy(noisy.gate_noise)
    circuit.save_density_matrix(range(kept), pershot=True, conditional=True)
    for qubit, error in noisy.readout.items():
        model.add_readout_error(error, [qubit])
    total, fidelities = np.zeros((len(tfd),) * 2, dtype=complex), []
    with progress_bar("Trajectories", trajectories) as bar:
        for done in range(0, trajectories, _BATCH):
            shots = min(_BATCH, trajectories - done)
            states = _run(circuit, model, "statevector", shots=shots, seed=int(rng.integers(2**40)))
            heralded = states.get("0x0" if circuit.clbits else "", [])
            if not circuit.clbits and len(heralded) == 1:  # with nothing random, Aer runs once
                heralded = heralded * shots
            for state in map(np.asarray, heralded):
                total += state
                fidelities.append(np.vdot(tfd, state @ tfd).real)
            bar.update(shots)
    count = len(fidelities)
    if count < 2:
        raise QGibbsError(
            f"Only {count} of {trajectories:,} trajectories were heralded, which is too few for a "
            "fidelity. Ask for more trajectories, or raise the infidelity for a shorter circuit."
        )
    # A small sample may have missed the faults, so each spread counts one imagined outlier.
    spread, rate = np.std([*fidelities, 0.0], ddof=1), (count + 1) / (trajectories + 2)
    return _Output(
        total / count,
        count / trajectories,
        fidelity_error=float(spread / np.sqrt(count)),
        success_error=float(np.sqrt(rate * (1 - rate) / trajectories)) if circuit.clbits else 0.0,
    )


def _run(circuit: QuantumCircuit, noise: NoiseModel, method: str, *, shots: int, seed: int) -> Any:
    """What the circuit saves. Truncation would drop the heralds, as it takes them for channels."""
    simulator = AerSimulator(method=method, noise_model=noise, enable_truncation=False)
    result = simulator.run(circuit, shots=shots, seed_simulator=seed).result()
    if not result.success:
        raise QGibbsError(f"Aer could not run the circuit: {result.status}")
    return result.data()["density_matrix"]
