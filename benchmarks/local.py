"""Local against lean over size, temperature and precision. Exits with 1 if a target is missed."""

import sys
import warnings

from qiskit.quantum_info import SparsePauliOp
from tables import heading, row

import qgibbs_circuits as qg

M = qg.models
CHAIN, GRID = "Ising, 100 sites", "Ising, 10×10, h = 2"
CASES = [
    ("Ising, 8 sites", M.tfim(8), 1.0, 1e-3),
    ("Ising, 10 sites", M.tfim(10), 1.0, 1e-3),
    ("Ising, 30 sites", M.tfim(30), 0.5, 1e-3),
    ("Ising, 30 sites", M.tfim(30), 1.0, 1e-3),
    ("Ising, 30 sites", M.tfim(30), 1.0, 1e-6),
    ("Ising, 30 sites", M.tfim(30), 2.0, 1e-3),
    (CHAIN, M.tfim(100), 1.0, 1e-3),
    (GRID, M.tfim((10, 10), h=2), 0.3, 1e-3),
    ("Heisenberg, 30 sites", M.heisenberg(30), 0.25, 1e-3),
    ("Heisenberg, 30 sites", M.heisenberg(30), 0.5, 1e-3),
    ("Heisenberg, 30 sites", M.heisenberg(30), 0.5, 1e-6),
    ("Heisenberg, 30 sites", M.heisenberg(30), 1.0, 1e-3),
    ("Hubbard, 15 sites", M.hubbard(15, mu=2), 0.5, 1e-3),
    ("Hubbard, 15 sites", M.hubbard(15, mu=2), 0.5, 1e-6),
    ("Hubbard, 15 sites", M.hubbard(15, mu=2), 1.0, 1e-3),
]
TARGETS = {(CHAIN, "lean"): 1_000_000, (CHAIN, "local"): 120_000, (GRID, "local"): 300_000}


def count(
    hamiltonian: SparsePauliOp, beta: float, infidelity: float, construction: str
) -> qg.Resources | None:
    """None if the construction refuses."""
    options = {"infidelity": infidelity, "construction": construction, "warm_start": "rotations"}
    try:
        return qg.compile_tfd(hamiltonian, beta, **options).resources()
    except qg.PlanningError:
        return None


def cells(found: qg.Resources | None) -> list[object]:
    if found is None:
        return ["refused", "", ""]
    gates = f"{found.two_qubit_gates_per_success:,.0f}{'' if found.converged else ' †'}"
    return [gates, found.queries, found.depth]


def main() -> int:
    warnings.simplefilter("ignore", qg.PlanWarning)  # the table marks those plans
    heading(
        "CX per success, with the rotations start",
        *("Model", "β", "Infidelity", "lean", "queries", "depth", "local", "queries", "depth"),
    )
    costs, breakdowns = {}, {}
    for name, hamiltonian, beta, infidelity in CASES:
        found = {kind: count(hamiltonian, beta, infidelity, kind) for kind in ("lean", "local")}
        row(name, f"{beta:g}", f"{infidelity:.0e}", *cells(found["lean"]), *cells(found["local"]))
        for kind, counts in found.items():
            costs[name, kind] = counts.two_qubit_gates_per_success if counts else float("inf")
        if name in (CHAIN, GRID):
            breakdowns[name] = found["local"]
    for name, counts in breakdowns.items():
        shares = (
            f"{part} {n / counts.two_qubit_gates:.0%}" for part, n in counts.breakdown.items()
        )
        print(f"\n{name}, local: {counts.qubits} qubits; {', '.join(shares)}")
    step = costs["Ising, 10 sites", "lean"] / costs["Ising, 8 sites", "lean"]
    print(f"\nLean costs {step:.2f} times as much on 10 sites as on 8. The target is 2.")
    missed = step > 2 or any(costs[case] > target for case, target in TARGETS.items())
    print("A target is MISSED." if missed else "Every target is met.")
    return missed


if __name__ == "__main__":
    sys.exit(main())
