"""Expected CX per success against the other ways to prepare a thermofield double."""

import math

import numpy as np
import plain_aer
from direct_qsvt import DirectQSVT, ising_log_partition
from figures import save
from matplotlib.figure import Figure
from published import four_qubit_models
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import StatePreparation
from qiskit.quantum_info import SparsePauliOp
from tables import heading, row

import qgibbs_circuits as qg

METHODS = ("lean", "local", "paper", "StatePreparation", "direct QSVT", "start alone")
LOADED_QUBITS = 4  # Qiskit fails on the Ising states of 5 and 6 sites


def costs(hamiltonian: SparsePauliOp, beta: float, infidelity: float) -> tuple[list[float], float]:
    """A cost for each method, and the infidelity at which the start stalls."""
    qubits = hamiltonian.num_qubits
    lean = qg.compile_tfd(hamiltonian, beta, infidelity=infidelity, construction="lean")
    # Estimating the paper's own figures takes minutes, and its gap is no less than lean's.
    stated = {name: lean.plan.figures[name].low for name in ("gap", "overlap") if qubits > 8}
    paper = qg.compile_tfd(hamiltonian, beta, infidelity=infidelity, construction="paper", **stated)
    known = None if qubits <= 8 else ising_log_partition(qubits, beta)
    direct = DirectQSVT(hamiltonian, beta, infidelity, known)
    loading = 4**qubits - 2 * qubits - 1
    if qubits <= LOADED_QUBITS:
        outcome = plain_aer.run(direct.circuit(), hamiltonian, beta)
        assert outcome.infidelity <= infidelity
        assert math.isclose(outcome.success, direct.success, rel_tol=0.3)
        circuit = QuantumCircuit(2 * qubits)
        circuit.append(StatePreparation(qg.exact.tfd_state(hamiltonian, beta)), circuit.qubits)
        try:
            loading = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0).count_ops()[
                "cx"
            ]
        except Exception as error:
            print(f"(StatePreparation failed, so its next entry is the formula: {error})")
    found = [program.resources().two_qubit_gates_per_success for program in (lean, paper)]
    try:
        local = qg.compile_tfd(hamiltonian, beta, infidelity=infidelity, construction="local")
        found.insert(1, local.resources().two_qubit_gates_per_success)
    except qg.PlanningError:  # too many strings
        found.insert(1, math.nan)
    found += [loading, direct.cost().cx_per_success, lean.resources().start_two_qubit_gates]
    return [float(cost) for cost in found], 1 - lean.plan.overlap


def table(title: str, column: str, cases: dict) -> list[list[float]]:
    """Print the cases. A start that misses the infidelity has no cost in the result."""
    heading(title, column, *METHODS, "its infidelity", "Fewest")
    lines = []
    for name, (hamiltonian, beta, infidelity) in cases.items():
        found, stall = costs(hamiltonian, beta, infidelity)
        lines.append([*found[:-1], found[-1] if stall <= infidelity else math.nan])
        texts = (f"{cost:,.0f}" if cost < 1e7 else f"{cost:.1e}" for cost in found)
        texts = ("refused" if text == "nan" else text for text in texts)
        mark = " (estimated)" if hamiltonian.num_qubits > 8 else ""
        row(f"{name}{mark}", *texts, f"{stall:.1e}", METHODS[int(np.nanargmin(lines[-1]))])
    return lines


def main() -> None:
    tfim = qg.models.tfim
    panels = {
        "sites": (
            "β = 1, infidelity 1e-3",
            {n: (tfim(n), 1, 1e-3) for n in (2, 3, 4, 5, 6, 10, 20, 100)},
        ),
        "β": ("5 sites, infidelity 1e-3", {b: (tfim(5), b, 1e-3) for b in (0.25, 0.5, 1, 2, 4)}),
        "infidelity": (
            "5 sites, β = 1",
            {e: (tfim(5), 1, e) for e in (1e-2, 1e-3, 1e-4, 1e-6, 1e-8)},
        ),
    }
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    for axes, (column, (title, cases)) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        lines = table(f"Ising chain, {title}", column, cases)
        for method, values in zip(METHODS, np.transpose(lines), strict=True):
            axes.loglog(list(cases), values, "o-", markersize=4, label=method)
        axes.set(xlabel=column, ylabel="CX per success", title=title)
        if column != "infidelity":
            ticks = [case for case in cases if case not in (3, 5) or column != "sites"]
            axes.set_xticks(ticks, map(str, ticks))
            axes.set_xticks([], minor=True)
    first = figure.axes[0]
    first.axvspan(8.5, 120, color="0.92", zorder=0, label="lean, local and paper estimated")
    first.set(xlim=(1.7, 120), ylim=(5, 1e13))
    figure.axes[2].invert_xaxis()
    figure.legend(*first.get_legend_handles_labels(), loc="outside lower center", ncols=7)
    save(figure, "alternatives")
    others = {name: (h, 1, 1e-4) for name, h in four_qubit_models().items()}
    table("Four qubits, β = 1, infidelity 1e-4", "Model", others)


if __name__ == "__main__":
    main()
