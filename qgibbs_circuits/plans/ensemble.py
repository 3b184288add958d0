"""Which states a plan's Gibbs state runs over, as reports say it."""

from typing import NamedTuple

from qgibbs_circuits.exact.mean_particles import mean_particles
from qgibbs_circuits.hamiltonians.sectors import conserves_number
from qgibbs_circuits.plans.factors import Factors


class Ensemble(NamedTuple):
    """The number of particles in a Gibbs state. A qubit in |1> holds one.

    Attributes:
        name: "canonical" if the number is fixed, and "grand-canonical" if H only conserves it.
        mean: Its mean in the exact state. None for a large H that is densely coupled.
        description: The same in a sentence, with the uncertainty of an estimate.
    """

    name: str
    mean: float | None
    description: str


def ensemble_of(factors: Factors, beta: float) -> Ensemble | None:
    """None if H does not conserve the number."""
    if sector := factors.sector:
        return Ensemble("canonical", sum(sector.counts), f"The state is canonical, with {sector}.")
    if not conserves_number(factors.hamiltonian):
        return None
    found = mean_particles(factors.hamiltonian, beta)
    if found is None:
        mean = "is not known at this size"
    elif found.uncertainty is None:
        mean = f"is {found.value:.4f}"
    else:
        mean = f"is {found.value:.2f} ± {found.uncertainty:.2f}, estimated from patches"
    return Ensemble(
        "grand-canonical",
        found and found.value,
        f"The state is grand-canonical: H conserves the number of particles, whose mean {mean}. "
        "To fix the number, pass particles= (--particles).",
    )
