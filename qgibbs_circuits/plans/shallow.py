"""The parts of a plan that has no filter."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.plans.design import Design, Generator
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.plan import ErrorBudget, Plan
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.polynomials.threshold import Threshold
from qgibbs_circuits.samplers.dll import DLL


def no_filter(wanted: str) -> InputError:
    """The error for a caller who asks a shallow program for a part of the filter."""
    return InputError(
        f"A shallow program is a fitted circuit with no filter, so it has no {wanted}. Compile "
        "with construction='auto' for the filter."
    )


@dataclass(frozen=True, kw_only=True, repr=False)
class NoFactors(Factors):
    """H, β and the objective, with no couplings and no evolution."""

    @property
    def alpha(self) -> float:
        return 1.0

    def _sharp(self, spectrum: Spectrum) -> np.ndarray:
        raise no_filter("factors")

    def _reference(self, exact: Spectrum) -> np.ndarray:
        raise no_filter("factors")

    def __repr__(self) -> str:
        return "<Factors: none, since there is no filter>"


@dataclass(frozen=True)
class ShallowDesign(Design):
    """No 𝔹 at all."""

    construction = "shallow"

    @staticmethod
    def of(hamiltonian: SparsePauliOp, beta: float, objective: str) -> "ShallowDesign":
        """The design, which holds only what every report reads."""
        return ShallowDesign(
            NoFactors(
                hamiltonian=hamiltonian,
                beta=beta,
                sampler=DLL(),
                couplings=(),
                grid=TimeGrid(0.0, ()),
                objective=objective,
            )
        )

    @property
    def alpha(self) -> float:
        return self.factors.alpha

    def stack(self, generator: Generator) -> np.ndarray:
        raise no_filter("𝔹")


@dataclass(frozen=True)
class NoThreshold(Threshold):
    """P = 1, which takes no query."""

    degree: int = 0
    edge: float = 0.0

    def __call__(self, x: ArrayLike) -> np.ndarray:
        return np.ones(np.shape(x))

    def series(self) -> Chebyshev:
        """P in the Chebyshev basis."""
        return Chebyshev([1.0])


def shallow_plan(design: Design, requested: float, fidelity: Quantity) -> Plan:
    """The plan of a fitted circuit that has this fidelity with the TFD."""
    return Plan(
        beta=design.factors.beta,
        design=design,
        threshold=NoThreshold(),
        figures={"gap": Quantity(0.0, 0.0, "unused", "no filter"), "overlap": fidelity},
        success_probability=1.0,
        budget=ErrorBudget(
            requested=requested, trotter=0.0, filter=0.0, polynomial=0.0, total=1 - fidelity.low
        ),
        warm_start="fitted",
    )
