"""Expected CX per success for every start. An argument is the most sites: 8 take over an hour."""

import sys

from qiskit.quantum_info import SparsePauliOp
from random_models import dense_chain, sparse_chain
from tables import heading, row

import qgibbs_circuits as qg
from qgibbs_circuits.warm_starts.dissipative import MAX_DISSIPATIVE_QUBITS

STARTS = ("bell", "clusters", "rotations", "anneal", "dissipative", "auto")


def cost(hamiltonian: SparsePauliOp, beta: float, start: str) -> str:
    if start == "dissipative" and hamiltonian.num_qubits > MAX_DISSIPATIVE_QUBITS:
        # The mixed state is out of reach, but the start's own gates bound the cost from below.
        program = qg.compile_tfd(hamiltonian, beta, warm_start=start, gap=0.1, overlap=0.5)
        return f"> {program.resources().start_two_qubit_gates:,}"
    program = qg.compile_tfd(hamiltonian, beta, construction="lean", warm_start=start)
    gates = program.resources().two_qubit_gates_per_success
    return f"{gates:,.0f} ({program.plan.success_probability:.2f})"


def main(most_sites: int) -> None:
    heading("The automatic start at β = 1", "Model", "Start", "Overlap", "CX a site")
    models = {"Ising, 6 sites": qg.models.tfim(6), "Heisenberg, 6 sites": qg.models.heisenberg(6)}
    for seed in (11, 12, 13):
        models[f"dense random chain, 6 sites, seed {seed}"] = dense_chain(6, seed)
        models[f"sparse random chain, 6 sites, seed {seed}"] = sparse_chain(6, seed)
    for name, hamiltonian in models.items():
        program = qg.compile_tfd(hamiltonian, 1.0)
        gates = program.resources().start_two_qubit_gates / hamiltonian.num_qubits
        row(name, program.plan.warm_start, f"{program.plan.overlap:.3f}", f"{gates:.1f}")

    heading(
        "CX per success (and success) on the Ising chain, J = h = 1, infidelity 1e-3",
        *("Sites", "β", *STARTS, "StatePreparation"),
    )
    for sites in range(2, most_sites + 1):
        for beta in (1, 2):
            costs = (cost(qg.models.tfim(sites), beta, start) for start in STARTS)
            row(sites, beta, *costs, 4**sites - 2 * sites - 1)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5)
