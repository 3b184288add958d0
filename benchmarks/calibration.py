"""Estimated figures against true ones. Exits with 1 if a converged one is outside its uncertainty,
or if a plan misses its infidelity without a warning.

The truth is from dense matrices on 8 and 9 qubits, and from tensor networks on longer chains. On 8
qubits the planner is denied dense matrices and clusters of more than 6 sites. Pass 8, 9 or "chains"
to run one group.
"""

import contextlib
import sys
import warnings
from unittest import mock

import numpy as np
from qiskit.quantum_info import SparsePauliOp
from random_models import dense_chain, on_graph, sparse_chain, tilted
from tables import heading, row

import qgibbs_circuits as qg
from qgibbs_circuits.chains.superpositions import in_pauli_basis, matrix_element, normalised
from qgibbs_circuits.evaluators import registry
from qgibbs_circuits.evaluators.clusters import expansion
from qgibbs_circuits.evaluators.small_systems import tfd_coordinates
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import Gram
from qgibbs_circuits.exact.lanczos import lowest_beside
from qgibbs_circuits.execution.mps.scope import narrow_order
from qgibbs_circuits.execution.mps.states import target
from qgibbs_circuits.networks import states

M = qg.models
START_BOND, TARGET_LEVEL = 64, 2
STAR = [(0, 1), (0, 2), (0, 3), (3, 4), (3, 5), (5, 6), (5, 7)]
CUBE = [(a, a ^ bit) for a in range(8) for bit in (1, 2, 4) if a < a ^ bit]
TRIANGLES = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (2, 4), (4, 5), (5, 6), (4, 6), (6, 7)]
SECOND = [(a, a + d) for d in (1, 2) for a in range(8 - d)]
PLAQUETTES = SparsePauliOp(
    ["XXXXIIII", "IIXXXXII", "IIIIXXXX", "ZZIIIIII", "IIZZIIII", "IZZIZIIZ"], -1.0
)

GROUPS = {
    "8": {
        "Ising, β = 0.5": (M.tfim(8), 0.5, {}),
        "Ising, β = 1, 1e-5": (M.tfim(8), 1, {"infidelity": 1e-5}),
        "Ising, β = 2": (M.tfim(8), 2, {}),
        "Ising, β = 1, local": (M.tfim(8), 1, {"construction": "local"}),
        "Ising, β = 1, Bell start": (M.tfim(8), 1, {"warm_start": "bell"}),
        "Ising, β = 1, clusters start": (M.tfim(8), 1, {"warm_start": "clusters"}),
        "Ising, h = 0.3, β = 2": (M.tfim(8, h=0.3), 2, {}),
        "Ising ring, β = 1": (M.tfim(8, periodic=True), 1, {}),
        "Ising 2×4, h = 2, β = 0.3": (M.tfim((2, 4), h=2), 0.3, {}),
        "Ising 2×4, h = 2, β = 0.6": (M.tfim((2, 4), h=2), 0.6, {}),
        "tilted, β = 1": (tilted(8), 1, {}),
        "tilted, β = 1, local": (tilted(8), 1, {"construction": "local"}),
        "Heisenberg, β = 0.5": (M.heisenberg(8), 0.5, {}),
        "Heisenberg, β = 1.5": (M.heisenberg(8), 1.5, {}),
        "XXZ ring, Δ = -0.5, β = 0.7": (M.xxz(8, delta=-0.5, h=0.3, periodic=True), 0.7, {}),
        "Hubbard, β = 0.7": (M.hubbard(4, mu=2), 0.7, {}),
        "dense chain, β = 1.5": (dense_chain(8, 41), 1.5, {}),
        "sparse chain, β = 1": (sparse_chain(8, 42), 1, {}),
        "random tree, β = 1": (on_graph(STAR, 43), 1, {}),
        "random cube, β = 0.5": (on_graph(CUBE, 44), 0.5, {}),
        "random triangles, β = 0.7": (on_graph(TRIANGLES, 45), 0.7, {}),
        "second neighbours, β = 0.5": (on_graph(SECOND, 46), 0.5, {}),
        "four-site terms, β = 0.5": (PLAQUETTES, 0.5, {}),
    },
    "9": {
        "Ising, β = 1": (M.tfim(9), 1, {}),
        "frustrated ring, β = 3": (M.tfim(9, j=-1, h=0, periodic=True), 3, {}),
        "Ising 3×3, h = 2, β = 0.3": (M.tfim((3, 3), h=2), 0.3, {}),
        "Heisenberg ring, β = 0.7": (M.heisenberg(9, periodic=True), 0.7, {}),
        "SYK, j = 4, β = 1": (M.syk(18, j=4), 1, {}),
    },
    "chains": {
        "Ising, β = 1": (M.tfim(24), 1, {"construction": "lean"}),
        "tilted, β = 0.7": (tilted(16), 0.7, {"construction": "lean"}),
        "dense chain, β = 0.7": (dense_chain(14, 47), 0.7, {"construction": "lean"}),
    },
}


def planned(hamiltonian: SparsePauliOp, beta: float, options: dict) -> tuple[qg.Program, bool]:
    """The program, and whether compiling it gave a warning."""
    with contextlib.ExitStack() as stack:
        if hamiltonian.num_qubits == 8:
            large = [registry.ChainEvaluator, registry.ClusterEvaluator]
            stack.enter_context(mock.patch.object(registry, "EVALUATORS", large))
            stack.enter_context(mock.patch.object(expansion, "MAX_ORDER", 6))
        caught = stack.enter_context(warnings.catch_warnings(record=True))
        warnings.simplefilter("always", qg.PlanWarning)
        return qg.compile_tfd(hamiltonian, beta, **options), bool(caught)


def simulated(program: qg.Program, method: str) -> qg.SimulationResult:
    try:
        return program.simulate(method)
    except qg.FidelityError as error:
        return error.result


def dense_truth(program: qg.Program) -> tuple[float, float, float]:
    """The gap, the overlap and the infidelity."""
    plan, hamiltonian = program.plan, program.plan.factors.hamiltonian
    trotter = DenseTrotter(hamiltonian)
    kernel = tfd_coordinates(trotter.effective(plan.factors.grid), plan.factors.beta)
    gap, _ = lowest_beside(Gram(plan.design.stack(trotter.effective)), kernel, tolerance=1e-2)
    tfd = qg.exact.tfd_state(hamiltonian, plan.beta).data
    overlap = abs(np.vdot(tfd, program._preparation.start.output)) ** 2
    return gap * plan.alpha**2, overlap, 1 - simulated(program, "emulate").fidelity


def chain_truth(program: qg.Program) -> tuple[float, float, float]:
    """The same by DMRG, and from matrix product states far finer than the planner's."""
    result, plan = simulated(program, "mps"), program.plan
    order = narrow_order(plan.factors.hamiltonian, has_filter=True)
    start = states.start(program._preparation.start.local_gates, order, bond=START_BOND)
    tfd = target(plan, order, TARGET_LEVEL)
    overlap = abs(matrix_element(tfd, normalised([(1, in_pauli_basis(start))]))) ** 2
    return qg.chain_gap(plan.factors).value, overlap, 1 - result.fidelity


def main(groups: list[str]) -> int:
    heading(
        "Estimated (true)",
        *("Qubits", "System", "Construction", "Degree", "Gap", "Overlap", "Infidelity", "Verdict"),
    )
    verdicts = []
    for group in groups:
        for name, (hamiltonian, beta, options) in GROUPS[group].items():
            program, warned = planned(hamiltonian, beta, options)
            plan, is_chain = program.plan, group == "chains"
            *truth, infidelity = (chain_truth if is_chain else dense_truth)(program)
            figures = plan.figures["gap"], plan.figures["overlap"]
            margins = 1e-3 * truth[0], 1e-6 if is_chain else 1e-9  # the errors of the truth
            outside = [
                abs(true - figure.value) > figure.uncertainty + margin
                for figure, true, margin in zip(figures, truth, margins, strict=True)
            ]
            faults = ["outside"] * any(outside) + ["missed"] * (infidelity > plan.budget.requested)
            verdicts.append(", ".join(["warned"] * warned + faults) or "ok")
            row(
                *(hamiltonian.num_qubits, name, plan.construction, plan.degree),
                f"{plan.gap:.3g} ± {figures[0].uncertainty:.2g} ({truth[0]:.3g})",
                f"{plan.overlap:.4f} ± {figures[1].uncertainty:.1g} ({truth[1]:.4f})",
                f"{plan.budget.total:.1e} ({infidelity:.1e})",
                verdicts[-1],
            )
    print("\n" + ", ".join(f"{verdicts.count(v)} {v}" for v in dict.fromkeys(verdicts)))
    return any(verdict != "ok" and not verdict.startswith("warned") for verdict in verdicts)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(GROUPS)))
