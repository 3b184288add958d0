"""T gates, Toffolis, physical qubits and time. Exits with 1 if a target is missed.

Name some of the parts "table", "targets" and "small" to run only those.
"""

import math
import sys
import tempfile
import warnings
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import plain_aer
from measuring import fresh
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp
from random_models import dense_chain
from tables import heading, row

import qgibbs_circuits as qg

M = qg.models
CHAIN, GRID = "Ising, 100 sites", "Ising, 10×10, h = 2"
MODELS = {  # each with a small patch of itself, and its values of β
    CHAIN: (M.tfim(100), M.tfim(9), (0.5, 1.0, 2.0)),
    GRID: (M.tfim((10, 10), h=2), M.tfim((3, 3), h=2), (0.15, 0.3)),
    "Heisenberg, 100 sites": (M.heisenberg(100), M.heisenberg(9), (0.25, 0.5, 1.0)),
    "Heisenberg, 6×6": (M.heisenberg((6, 6)), M.heisenberg((3, 3)), (0.15, 0.3)),
    "Hubbard, 30 sites": (M.hubbard(30, mu=2), M.hubbard(4, mu=2), (0.25, 0.5)),
    "Hubbard, 4×4": (M.hubbard((4, 4), mu=2), M.hubbard((2, 2), mu=2), (0.15, 0.3)),
}
TARGETS = [
    (CHAIN, 1.0, "auto", "t", 500_000),
    (GRID, 0.3, "auto", "t", 1_000_000),
    (CHAIN, 1.0, "lean", "t", 17_600_000),
    (CHAIN, 1.0, "auto", "cx", math.inf),
]
COUNT_TOLERANCE, MOST_GIB = 0.05, 2.0
ENERGY_PRECISION, SIGMAS = 0.01, 1.96  # 1%, with a confidence of 95%


@cache
def program(name: str, beta: float, construction: str = "auto", objective: str = "t") -> qg.Program:
    options = {"construction": construction, "objective": objective, "warm_start": "rotations"}
    return qg.compile_tfd(MODELS[name][0], beta, **options)


def traceless(hamiltonian: SparsePauliOp) -> SparsePauliOp:
    return hamiltonian[(hamiltonian.paulis.x | hamiltonian.paulis.z).any(axis=1)]


def states_for_energy(hamiltonian: SparsePauliOp, patch: SparsePauliOp, beta: float) -> int:
    """How many heralded states give the energy to 1%, if each measures one commuting group.

    The energy and the variances are the patch's, times the ratio of Σc², as at first order in β.
    """
    whole, part = traceless(hamiltonian), traceless(patch)
    scale = (np.linalg.norm(whole.coeffs) / np.linalg.norm(part.coeffs)) ** 2
    state = qg.exact.gibbs_state(part, beta).data
    groups = [group.to_matrix() for group in part.group_commuting()]
    means = [np.vdot(group, state).real for group in groups]
    squares = [np.vdot(group, group @ state).real for group in groups]
    spread = np.sqrt(np.subtract(squares, np.square(means))).sum()
    return math.ceil((SIGMAS * spread / (ENERGY_PRECISION * sum(means))) ** 2 / scale)


def figure(found: qg.Quantity) -> str:
    method = "MPS" if found.method.startswith("MPS") else found.method.split()[0]
    digits = min(max(-math.floor(math.log10(found.uncertainty or 1e-4)), 2), 4)
    spread = max(found.uncertainty, 10**-digits)
    mark = "" if found.converged else " †"
    return f"{found.value:.{digits}f} ± {spread:.{digits}f}, {method}{mark}"


def table() -> bool:
    heading(
        "One success, with objective='t'",
        *("Model", "β", "Construction", "Gap", "Overlap", "Logical qubits", "T gates", "Toffolis"),
        *(
            "T, measuring",
            "Physical qubits",
            "Distance",
            "Seconds",
            "States for 1%",
            "Hours for 1%",
        ),
    )
    for name, (hamiltonian, patch, betas) in MODELS.items():
        for beta in betas:
            plan, counts = program(name, beta).plan, program(name, beta).resources()
            computer, states = counts.physical(), states_for_energy(hamiltonian, patch, beta)
            gates = (counts.t_gates, counts.toffolis, counts.t_gates_with_measurement)
            row(
                *(name, f"{beta:g}", plan.construction),
                *(figure(plan.figures["gap"]), figure(plan.figures["overlap"]), counts.qubits),
                *(f"{count / counts.success_probability:.2e}" for count in gates),
                *(computer.physical_qubits, computer.code_distance),
                f"{computer.seconds_per_success:.3g}",
                *(states, f"{states * computer.seconds_per_success / 3600:.2g}"),
            )
    return False


def innermost(circuit: QuantumCircuit, known: dict[str, Counter[str]]) -> Counter[str]:
    """The standard gates, from Qiskit's own definitions. Blocks that differ differ in name."""
    counts = Counter[str]()
    for step in circuit.data:
        if step.is_standard_gate():
            counts[step.name] += 1
            continue
        if step.name not in known:
            known[step.name] = innermost(step.operation.definition, known)
        counts.update(known[step.name])
    return counts


def t_gates_in_circuit(path: Path) -> int:
    gates = innermost(qg.load_program(path).clifford_t(), {})
    return gates["t"] + gates["tdg"]


def targets() -> bool:
    heading(
        "The reported count against the circuit",
        *("Model", "Construction", "Objective", "T per success", "At most", "T in a run"),
        *("In `clifford_t()`", "GiB"),
    )
    missed = False
    for name, beta, construction, objective, target in TARGETS:
        compiled = program(name, beta, construction, objective)
        counts = compiled.resources()
        with tempfile.TemporaryDirectory() as folder:
            compiled.save(path := Path(folder) / "plan.json")
            found, gib = fresh(t_gates_in_circuit, path)
        row(
            *(name, compiled.plan.construction, objective, round(counts.t_gates_per_success)),
            *(target if target < math.inf else "", counts.t_gates, found, f"{gib:.2f}"),
        )
        missed |= counts.t_gates_per_success > target or gib > MOST_GIB
        missed |= abs(counts.t_gates / found - 1) > COUNT_TOLERANCE
    return missed


def small() -> bool:
    heading(
        "Clifford+T circuits of random complex chains, on plain Aer",
        *("Sites", "Construction", "Start", "Request", "T gates", "Infidelity"),
        "Synthesis error over its budget",
    )
    missed = False
    cases = [(2, "bell", 1e-3), (2, "rotations", 1e-5), (3, "rotations", 1e-3)]
    for seed, (sites, start, request) in enumerate(cases):
        for construction in ("lean", "local"):
            chain = dense_chain(sites, seed)
            options = {"construction": construction, "warm_start": start, "infidelity": request}
            compiled = qg.compile_tfd(chain, 1.0, objective="t", **options)
            found = plain_aer.run(compiled.clifford_t(), chain, 1.0)
            states = [compiled.simulate("emulate").state.data, found.state]
            error = 1 - abs(np.vdot(*states)) ** 2 / np.prod(np.linalg.norm(states, axis=1)) ** 2
            row(
                *(sites, construction, start, f"{request:.0e}", compiled.resources().t_gates),
                *(f"{found.infidelity:.2e}", f"{error / compiled.plan.budget.synthesis:.2g}"),
            )
            missed |= found.infidelity > request
    return missed


def main(names: list[str]) -> int:
    warnings.simplefilter("ignore", qg.PlanWarning)  # the table marks those plans
    parts = {"targets": targets, "small": small, "table": table}
    missed = [name for name in names or parts if parts[name]()]
    print(f"\nA target is MISSED in: {', '.join(missed)}." if missed else "\nEvery target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
