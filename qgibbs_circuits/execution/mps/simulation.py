"""Simulate a program's filter on a matrix product state (MPS), and judge the result.

The polynomial is applied to the start, with 𝔹†𝔹 as a matrix product operator. No gate of the
filter is run, so this checks the plan and not the circuit. A shallow program has no filter, and
all its gates are run.
"""

from dataclasses import dataclass, field

from qgibbs_circuits.errors import FidelityError
from qgibbs_circuits.execution.mps.refinement import Refinement
from qgibbs_circuits.execution.mps.scope import check_scope, narrow_order
from qgibbs_circuits.execution.results import SimulationResult, cause_of_miss
from qgibbs_circuits.warm_starts.preparation import Preparation

_LIMITS = {
    "bond": "the bond dimension of the output",
    "window": "the window around each lean factor",
    "target": "the matrix product state of the TFD",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class MpsSimulationResult(SimulationResult):
    """The heralded output as a matrix product state. It checks the plan, and not a filter's gates.

    The fidelity is with the TFD as an MPS. `state` and `density_matrix` are None.

    Attributes:
        fidelity_error: The truncation error of `fidelity`, estimated from two resolutions.
        success_error: The same for `success_probability`.
        energy_error: The same for `energy`.
        tfd_energy: The mean of H in the TFD as an MPS, which is the thermal energy.
        bond_dimension: That of the output.
        resolved: Whether `fidelity_error` is below a tenth of the request, or of an infidelity
            above it, and `success_error` below 1% of the success. If not, the errors may be larger.
        runs_gates: Whether all the gates were run, as they are for a shallow program.
        doubts: If it is not resolved, a sentence that says which limit was reached.
    """

    fidelity_error: float
    success_error: float
    energy_error: float
    tfd_energy: float
    bond_dimension: int
    resolved: bool
    runs_gates: bool = field(default=False, repr=False)
    doubts: tuple[str, ...] = field(repr=False)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was checked and how well, in sentences."""
        checked = "runs the gates" if self.runs_gates else "checks the plan and not the gates"
        return (
            f"The MPS simulation {checked}, and has an error of "
            f"{self.fidelity_error:.1e} in the fidelity.",
            *self.doubts,
        )


def simulate_as_mps(preparation: Preparation) -> MpsSimulationResult:
    """Simulate, and raise `FidelityError` if the request is missed by more than the error."""
    plan = preparation.plan
    check_scope(preparation)
    order = narrow_order(plan.factors.hamiltonian, has_filter=plan.has_filter)
    refinement = Refinement(preparation, order)
    figures, errors = refinement.figures, refinement.errors
    doubt = (
        f"It is not resolved: {_LIMITS[refinement.limit]} reached its limit, so the errors may "
        "be larger than stated."
    )
    result = MpsSimulationResult(
        fidelity=figures.fidelity,
        success_probability=figures.success,
        energy=figures.energy,
        state=None,
        density_matrix=None,
        method="mps",
        fidelity_error=errors.fidelity,
        success_error=errors.success,
        energy_error=errors.energy,
        tfd_energy=refinement.target_energy,
        bond_dimension=refinement.bond,
        resolved=refinement.resolved,
        runs_gates=not plan.has_filter,
        doubts=() if refinement.resolved else (doubt,),
    )
    if not 1 - result.fidelity - result.fidelity_error <= plan.budget.requested:
        raise FidelityError(
            f"The simulated infidelity is {1 - result.fidelity:.3e}, above the requested "
            f"{plan.budget.requested:g}. {' '.join(result.notes)} {cause_of_miss(plan)}. "
            "The error's `result` holds the figures.",
            result,
        )
    return result
