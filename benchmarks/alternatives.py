"""Expected CX per success against the other ways to prepare a thermofield double."""

import math
from collections.abc import Callable

import numpy as np
import plain_aer
from direct_qsvt import DirectQSVT, ising_log_partition
from figures import save
from matplotlib.figure import Figure
from mps_loader import MpsLoader
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import StatePreparation
from qiskit.quantum_info import SparsePauliOp
from tables import heading, row

import qgibbs_circuits as qg

METHODS = (
    *("default", "start alone", "paper", "direct QSVT"),
    *("StatePreparation", "MPS loader", "shallow", "fitted + filter"),
)
FROM_THE_ANSWER = METHODS[4:]
CHECKED_QUBITS = 4  # Qiskit's StatePreparation fails on the Ising states of 5 and 6 sites
PAPER_QUBITS = 6  # above this, finding the paper's own gap takes minutes
DENSE_QUBITS = 8

Case = tuple[SparsePauliOp, float, float]


def or_refused(count: Callable[[], float]) -> float:
    try:
        return count()
    except qg.PlanningError:  # a fit that stalls, or a graph too wide for an MPS
        return math.inf


def costs(case: Case, is_chain: bool) -> tuple[dict[str, float], qg.Plan]:
    """A cost for each method that is tried, which is infinite if it cannot meet the request."""
    hamiltonian, beta, infidelity = case
    qubits = hamiltonian.num_qubits

    def compiled(**options: str) -> qg.Program:
        return qg.compile_tfd(hamiltonian, beta, infidelity=infidelity, **options)

    def cost(**options: str) -> float:
        return compiled(**options).resources().two_qubit_gates_per_success

    default = compiled()
    counts, suffices = default.resources(), 1 - default.plan.overlap <= infidelity
    found = {
        "default": counts.two_qubit_gates_per_success,
        "start alone": counts.start_two_qubit_gates if suffices else math.inf,
        "StatePreparation": 4**qubits - 2 * qubits - 1,
        "MPS loader": or_refused(lambda: MpsLoader(*case).cx_count),
        "shallow": or_refused(lambda: cost(construction="shallow")),
    }
    if qubits <= PAPER_QUBITS:
        found["paper"] = or_refused(lambda: cost(construction="paper"))
        if math.isinf(found["shallow"]):
            found["fitted + filter"] = cost(warm_start="fitted")
    if is_chain:
        known = None if qubits <= DENSE_QUBITS else ising_log_partition(qubits, beta)
        direct = DirectQSVT(*case, known)
        found["direct QSVT"] = direct.cost().cx_per_success
        if qubits <= CHECKED_QUBITS:
            found["StatePreparation"] = check_rivals(case, direct)
    return found, default.plan


def check_rivals(case: Case, direct: DirectQSVT) -> int:
    """Run their circuits on Aer, and give the CX count of Qiskit's StatePreparation."""
    hamiltonian, beta, infidelity = case
    outcome = plain_aer.run(direct.circuit(), hamiltonian, beta)
    assert outcome.infidelity <= infidelity
    assert math.isclose(outcome.success, direct.success, rel_tol=0.3)
    assert plain_aer.run(MpsLoader(*case).circuit(), hamiltonian, beta).infidelity <= infidelity
    circuit = QuantumCircuit(2 * hamiltonian.num_qubits)
    circuit.append(StatePreparation(qg.exact.tfd_state(hamiltonian, beta)), circuit.qubits)
    return transpile(circuit, basis_gates=["cx", "u"], optimization_level=0).count_ops()["cx"]


def text(cost: float) -> str:
    if not math.isfinite(cost):
        return "" if math.isnan(cost) else "fails"
    return f"{cost:,.0f}" if cost < 1e7 else f"{cost:.1e}"


def table(title: str, column: str, cases: dict[float, Case]) -> np.ndarray:
    """Print the cases. A method that is not tried has an empty cell."""
    heading(title, column, *METHODS, "Fewest")
    lines = []
    for name, case in cases.items():
        found, plan = costs(case, is_chain=column != "width")
        lines.append([float(found.get(method, math.nan)) for method in METHODS])
        mark = "" if plan.source == "computed" else " (estimated)"
        row(f"{name:g}{mark}", *map(text, lines[-1]), METHODS[int(np.nanargmin(lines[-1]))])
    return np.array(lines)


def main() -> None:
    tfim = qg.models.tfim
    panels: dict[str, tuple[str, dict[float, Case]]] = {
        "sites": (
            "Chain, β = 1, infidelity 1e-3",
            {n: (tfim(n), 1, 1e-3) for n in (2, 3, 4, 5, 100)},
        ),
        "β": (
            "Chain of 5, infidelity 1e-3",
            {b: (tfim(5), b, 1e-3) for b in (0.25, 1, 4)},
        ),
        "infidelity": (
            "Chain of 5, β = 1",
            {e: (tfim(5), 1, e) for e in (1e-2, 1e-4, 1e-6, 1e-9)},
        ),
        "width": (
            "Strip 5 long, h = 2, β = 0.3, infidelity 1e-3",
            {w: (tfim((5, w), h=2), 0.3, 1e-3) for w in (1, 3, 4, 5)},
        ),
    }
    figure = Figure(figsize=(9, 7), layout="constrained")
    for axes, (column, (title, cases)) in zip(
        figure.subplots(2, 2).flat, panels.items(), strict=True
    ):
        for method, values in zip(METHODS, table(title, column, cases).T, strict=True):
            style = "s--" if method in FROM_THE_ANSWER else "o-"
            axes.loglog(list(cases), values, style, markersize=4, label=method)
        axes.set(xlabel=column, ylabel="CX per success", title=title, ylim=(3, 1e7))
        axes.set_xticks(list(cases), [f"{case:g}" for case in cases])
        axes.set_xticks([], minor=True)
    figure.axes[2].invert_xaxis()
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=4,
        title="Dashed: built from the classically computed state. Missing: fails or not tried.",
    )
    save(figure, "alternatives")


if __name__ == "__main__":
    main()
