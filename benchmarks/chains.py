"""Check by matrix product states that the plans of long chains meet their requests.

Nothing is stated to the planner, and the start is "rotations". This checks the plans and not their
gates. It exits with 1 if a request is missed, or a simulation is too coarse to tell. Arguments
choose rows by number, from 1.
"""

import sys
import time
import warnings
from typing import NamedTuple

from qiskit.quantum_info import SparsePauliOp
from random_models import shuffled_chain, tilted
from tables import heading, row

import qgibbs_circuits as qg


class Case(NamedTuple):
    """One request."""

    name: str
    hamiltonian: SparsePauliOp
    beta: float
    infidelity: float
    construction: str


CASES = (
    Case("Ising", qg.models.tfim(100), 1.0, 1e-3, "local"),
    Case("Ising", qg.models.tfim(24), 1.0, 1e-6, "local"),
    Case("Tilted Ising", tilted(40), 1.0, 1e-3, "local"),
    Case("Disordered, complex", shuffled_chain(24), 0.75, 1e-3, "local"),
    Case("Heisenberg", qg.models.heisenberg(24), 0.5, 1e-3, "local"),
    Case("Ising", qg.models.tfim(40), 1.0, 1e-3, "lean"),
    Case("Tilted Ising", tilted(24), 1.0, 1e-3, "lean"),
)


def check(case: Case) -> bool:
    """Print the case's row, and return whether its request is met."""
    sites, began = case.hamiltonian.num_qubits, time.process_time()
    request = (case.name, sites, case.beta, f"{case.infidelity:.0e}", case.construction)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", qg.PlanWarning)  # the row says so
            program = qg.compile_tfd(
                case.hamiltonian,
                case.beta,
                infidelity=case.infidelity,
                construction=case.construction,
                warm_start="rotations",
            )
        planned = time.process_time()
        result = program.simulate("mps")
        verdict = "met" if result.resolved else "UNRESOLVED"
    except qg.FidelityError as error:
        result, verdict = error.result, "MISSED"
    except qg.QGibbsError as error:
        row(*request, *[""] * 8, f"FAILED: {error}")
        return False
    plan, seconds = program.plan, f"{planned - began:.0f}, {time.process_time() - planned:.0f}"
    row(
        *request,
        plan.degree,
        round(program.resources().two_qubit_gates_per_success),
        f"{plan.budget.total:.2e}",
        f"{1 - result.fidelity:.2e} ± {result.fidelity_error:.0e}",
        f"{plan.success_probability:.4f}",
        f"{result.success_probability:.4f} ± {result.success_error:.0e}",
        "yes" if plan.doubts else "no",
        seconds,
        verdict,
    )
    return verdict == "met"


if __name__ == "__main__":
    heading(
        "Plans of long chains, checked by MPS",
        *("Model", "Sites", "β", "Request", "Construction", "Degree", "CX per success"),
        *("Planned infidelity", "Simulated", "Planned success", "Simulated", "Warned"),
        *("CPU seconds to plan, to simulate", "Verdict"),
    )
    chosen = [CASES[int(number) - 1] for number in sys.argv[1:]] or CASES
    misses = sum(not check(case) for case in chosen)
    sys.exit(1 if misses else 0)
