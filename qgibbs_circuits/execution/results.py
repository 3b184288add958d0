"""Compare a heralded output with the exact state."""

from dataclasses import dataclass, field

import numpy as np
from qiskit.quantum_info import DensityMatrix, SparsePauliOp, Statevector

from qgibbs_circuits.errors import FidelityError
from qgibbs_circuits.exact.thermal import tfd_state
from qgibbs_circuits.plans.plan import Plan

METHODS = ("aer", "emulate", "mps")


@dataclass(frozen=True, eq=False, kw_only=True)
class SimulationResult:
    """The output of a noiseless run in which every ancilla and herald reads 0.

    Attributes:
        fidelity: <TFD|ρ|TFD> for the output ρ, against the dense exact TFD.
        success_probability: The probability of such a run.
        energy: The mean of H on the system's qubits.
        state: The normalised state of the system and its copy. If the output is mixed, this is
            its dominant eigenvector.
        density_matrix: The output if it is mixed, as after a dissipative start; otherwise None.
        method: "aer" if the gates were run, or "emulate" or "mps" if only the plan was checked.
    """

    fidelity: float
    success_probability: float
    energy: float
    state: Statevector = field(repr=False)
    density_matrix: DensityMatrix | None = field(repr=False)
    method: str


def checked_result(plan: Plan, columns: np.ndarray, method: str) -> SimulationResult:
    """The result for the unnormalised output MM†, unless it misses the plan's request."""
    hamiltonian = plan.factors.hamiltonian
    success = float(np.linalg.norm(columns) ** 2)
    columns = columns / np.sqrt(success or 1.0)
    mixed = DensityMatrix(columns @ columns.conj().T) if columns.shape[1] > 1 else None
    state = Statevector(columns[:, 0] if mixed is None else np.linalg.eigh(mixed.data)[1][:, -1])
    overlaps = tfd_state(hamiltonian, plan.beta, particles=plan.particles).data.conj() @ columns
    result = SimulationResult(
        fidelity=min(float(np.linalg.norm(overlaps) ** 2), 1.0),
        success_probability=success,
        energy=mean(hamiltonian, state if mixed is None else mixed),
        state=state,
        density_matrix=mixed,
        method=method,
    )
    if not 1 - result.fidelity <= plan.budget.requested:
        raise FidelityError(
            f"The simulated infidelity is {1 - result.fidelity:.3e}, above the requested "
            f"{plan.budget.requested:g}. {cause_of_miss(plan)}. "
            "The error's `result` holds the state.",
            result,
        )
    return result


def cause_of_miss(plan: Plan) -> str:
    """Why a simulated state can miss the plan's request, as a sentence without its full stop."""
    if plan.source == "computed":
        return "This is a fault in qgibbs-circuits"
    if not plan.has_filter:
        return f"The plan rests on a fidelity that is {plan.figures['overlap'].origin}"
    return (
        f"The plan rests on a gap of {plan.gap:g} ({plan.gap_source}) and an overlap of "
        f"{plan.overlap:g} ({plan.overlap_source}), so state lower ones"
    )


def mean(operator: SparsePauliOp, state: Statevector | DensityMatrix) -> float:
    """The expectation of a Hermitian operator on the lowest qubits."""
    return float(state.expectation_value(operator, list(range(operator.num_qubits))).real)
