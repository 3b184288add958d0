"""Fitted circuits on 100 sites, and on a device. Exits with 1 if a target is missed."""

import sys

import numpy as np
import plain_aer
import plain_mps
from measuring import baseline, timed
from noisy_chain import noisy_energy
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel
from qiskit_aer.noise.device import basic_device_gate_errors
from qiskit_ibm_runtime.fake_provider import FakeBoston
from random_models import twisted_chain
from tables import heading, row

import qgibbs_circuits as qg
from qgibbs_circuits.execution.devices.waiting import with_decay

MAX_CX, MAX_TIME = 4_000, 30
LEAST_FIDELITY = {2: 0.97, 5: 0.90}


def shallow(hamiltonian: SparsePauliOp, beta: float, infidelity: float) -> qg.Program:
    return qg.compile_tfd(hamiltonian, beta, infidelity=infidelity, construction="shallow")


def long_chains() -> bool:
    unit, met = baseline().seconds, []
    heading(
        "100 sites at an infidelity of 1e-3",
        *("Chain", "CX", "Depth in CX", "Infidelity, planned", "Checked", "Time"),
    )
    for name, hamiltonian, beta in (
        ("Ising, J = h = β = 1", qg.models.tfim(100), 1.0),
        ("J = 1.1, h = 0.9, β = 1.1", qg.models.tfim(100, j=1.1, h=0.9), 1.1),
        ("J = 1, h = 1.2, β = 1.2", qg.models.tfim(100, h=1.2), 1.2),
        ("disordered", twisted_chain(100, 0.0), 1.0),
        ("disordered and complex", twisted_chain(100, 0.2), 1.0),
    ):
        seconds, program = timed(lambda h=hamiltonian, b=beta: shallow(h, b, 1e-3))
        cx, infidelity = plain_mps.run(program.circuit, hamiltonian, beta)
        depth = program.circuit.decompose().depth(lambda step: step.name == "cx")
        errors = (f"{error:.2e}" for error in (program.plan.budget.total, infidelity))
        row(name, cx, depth, *errors, f"{seconds / unit:.1f}")
        met.append(cx <= MAX_CX and infidelity <= 1e-3 and seconds <= MAX_TIME * unit)
    print(f"\nThe baseline took {unit:.1f} s.")
    return all(met)


def on_a_device() -> bool:
    backend, met = FakeBoston(), []
    noise = NoiseModel.from_backend(backend)
    errors = {(name, q): e for name, q, e in basic_device_gate_errors(target=backend.target)}
    heading(
        "The Ising chain on FakeBoston, at β = 1 and an infidelity of 0.01",
        *("Sites", "CX", "CZ, routed", "Depth in CZ", "Depth", "Fidelity", "Energy"),
        *("Its error: noiseless", "With gate noise", "And decay while waiting"),
    )
    for sites in (2, 5, 10, 25, 50):
        hamiltonian = qg.models.tfim(sites)
        program = shallow(hamiltonian, 1.0, 0.01)
        circuit, clean = program.transpile(backend), program.simulate("mps")
        energies = [
            noisy_energy(circuit, list(steps), errors, hamiltonian)
            for steps in (circuit.data, with_decay(circuit, backend.target))
        ]
        fidelity = ""
        if sites in LEAST_FIDELITY:
            saving = circuit.copy()
            saving.save_density_matrix(circuit.layout.final_index_layout())
            simulator = AerSimulator(method="density_matrix", noise_model=noise)
            state = simulator.run(saving, shots=1).result().data()["density_matrix"]
            tfd = plain_aer.tfd(hamiltonian, 1.0)
            found = np.vdot(tfd, state.data @ tfd).real
            assert np.isclose(state.expectation_value(hamiltonian, range(sites)), energies[0])
            met.append(found >= LEAST_FIDELITY[sites])
            fidelity = f"{found:.3f}"
        counts = (program.resources().two_qubit_gates, circuit.count_ops()["cz"])
        depths = (circuit.depth(lambda step: step.name == "cz"), circuit.depth())
        misses = (f"{abs(e / clean.tfd_energy - 1):.2%}" for e in (clean.energy, *energies))
        row(sites, *counts, *depths, fidelity, f"{clean.tfd_energy:.3f}", *misses)
    return all(met)


def main() -> int:
    met = [long_chains(), on_a_device()]
    print("\nAll met." if all(met) else "\nA target is MISSED.")
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
