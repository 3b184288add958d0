"""Two-qubit gates after routing, and heralded fidelity under noise, on IBM's fake backends."""

import numpy as np
import plain_aer
from qiskit import QuantumCircuit, transpile
from qiskit.providers import BackendV2
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel
from qiskit_ibm_runtime.fake_provider import FakeBoston, FakeBrisbane, FakeMiami
from random_models import sparse_chain
from tables import heading, row

import qgibbs_circuits as qg

MODELS = {
    "Ising, 2 sites": (qg.models.tfim(2), 0.1),
    "Ising, 2 sites, infidelity 1e-3": (qg.models.tfim(2), 1e-3),
    "Ising, 3 sites": (qg.models.tfim(3), 0.1),
    "Ising, 4 sites": (qg.models.tfim(4), 0.1),
    "Heisenberg, 2 sites": (qg.models.heisenberg(2), 0.1),
    "Heisenberg, 3 sites": (qg.models.heisenberg(3), 0.1),
    "random complex chain, 2 sites": (sparse_chain(2, 1), 0.1),
}


def by_default(circuit: QuantumCircuit, backend: BackendV2, level: int = 2, seed: int = 0):
    return transpile(circuit, backend, optimization_level=level, seed_transpiler=seed)


def routing(backends: list[BackendV2]) -> None:
    heading(
        "Two-qubit gates, counted: ours / Qiskit's default / its best of 5 seeds at level 3",
        *("Model", "Qubits", "CX unrouted", *(backend.name for backend in backends)),
    )
    for name, (hamiltonian, infidelity) in MODELS.items():
        program = qg.compile_tfd(hamiltonian, 1.0, infidelity=infidelity, warm_start="bell")
        cells = []
        for backend in backends:
            circuits = [program.transpile(backend), by_default(program.circuit, backend)]
            circuits += [by_default(program.circuit, backend, 3, seed) for seed in range(5)]
            ours, default, *others = (circuit.num_nonlocal_gates() for circuit in circuits)
            cells.append(f"{ours:,} / {default:,} / {min(others):,}")
        row(name, program.resources().qubits, program.resources().two_qubit_gates, *cells)


def with_waits(circuit: QuantumCircuit, backend: BackendV2) -> QuantumCircuit:
    """Each gate as late as possible, and a delay wherever a qubit in use waits."""
    passes = [ALAPScheduleAnalysis(target=backend.target), PadDelay(target=backend.target)]
    used = {qubit for step in circuit.data for qubit in step.qubits}
    padded = circuit.copy_empty_like()
    for step in PassManager(passes).run(circuit).data:
        if step.qubits[0] in used:
            padded.append(step)
    return padded


def on_plain_aer(circuit: QuantumCircuit, backend: BackendV2, noise: NoiseModel, tfd: np.ndarray):
    """Heralded fidelity and success, without the package's own noisy simulation."""
    places, circuit = circuit.layout.final_index_layout(), circuit.copy()
    circuit.save_density_matrix(places)
    simulator = AerSimulator(method="density_matrix", noise_model=noise)
    state = simulator.run(circuit, shots=1).result().data()["density_matrix"].data
    while len(state) > len(tfd):
        misread, half = backend.target["measure"][places.pop(),].error, len(state) // 2
        state = (1 - misread) * state[:half, :half] + misread * state[half:, half:]
    success = np.trace(state).real
    return f"{np.vdot(tfd, state @ tfd).real / success:.3f} / {success:.3f}"


def fidelity(backends: list[BackendV2]) -> None:
    hamiltonian = qg.models.tfim(2)
    program = qg.compile_tfd(hamiltonian, 1.0, infidelity=0.1, warm_start="bell")
    tfd = plain_aer.tfd(hamiltonian, 1.0)
    heading(
        "Heralded fidelity / success, simulated: Ising, 2 sites, infidelity 0.1",
        *("Backend", "simulate()", "The same on plain Aer", "Qiskit's default routing"),
        *("Bell pairs alone", "Ours, without decay while waiting"),
    )
    for backend in backends:
        result, ours = program.simulate(backend=backend), program.transpile(backend)
        defaults = [by_default(each, backend) for each in (program.circuit, program.warm_start)]
        noise = NoiseModel.from_backend(backend)
        circuits = [*(with_waits(each, backend) for each in (ours, *defaults)), ours]
        cells = (on_plain_aer(circuit, backend, noise, tfd) for circuit in circuits)
        row(backend.name, f"{result.fidelity:.3f} / {result.success_probability:.3f}", *cells)


def main() -> None:
    backends = [FakeBoston(), FakeBrisbane(), FakeMiami()]
    fidelity(backends[:2])
    routing(backends)


if __name__ == "__main__":
    main()
