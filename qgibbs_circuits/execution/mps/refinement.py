"""Raise the resolution of a simulation until its figures settle."""

from typing import NamedTuple

import numpy as np

from qgibbs_circuits.chains.pauli_sums import on_system
from qgibbs_circuits.chains.superpositions import Superposition, fidelity, matrix_element
from qgibbs_circuits.execution.mps.states import TARGET_LEVELS, Output, Outputs, target
from qgibbs_circuits.hamiltonians.ordering import SiteOrder
from qgibbs_circuits.hamiltonians.validation import constant_of, one_norm, without_constant
from qgibbs_circuits.warm_starts.preparation import Preparation

MAX_WORK = 2e12
"""The multiplications of one optional run of the filters: a few minutes of one core."""

_FIDELITY_TOLERANCE = 0.1  # of the request, or of an infidelity that is above it
_SUCCESS_TOLERANCE = 0.01  # relative
_ROUNDING = 1e-13  # of an overlap, for each site


class Figures(NamedTuple):
    """What a simulation gives, or the errors of that."""

    fidelity: float
    success: float
    energy: float


class Refinement:
    """A simulation with three approximations, each of which is refined by itself.

    They are the "bond" dimensions of the filtered state and of 𝔹†𝔹, the "window" from which a lean
    factor is taken, and the "target" TFD. The error of each is what its last refinement changed,
    and the errors add. That of the fidelity is at least the infidelity between the two states, so
    that a chance agreement does not hide it.

    Attributes:
        figures: Those of the finest output.
        hamiltonian: The MPO of H without its constant.
        target: The finest TFD.
    """

    def __init__(self, preparation: Preparation, order: SiteOrder) -> None:
        self._plan, self._order = preparation.plan, order
        self._outputs = Outputs(preparation, order)
        hamiltonian = self._plan.factors.hamiltonian
        self._constant = constant_of(hamiltonian)
        self.hamiltonian = on_system(without_constant(hamiltonian), order.qubits)
        self._norm = one_norm(without_constant(hamiltonian))
        self._counts = {
            "bond": self._outputs.bond_levels,
            "window": self._outputs.window_levels,
            "target": TARGET_LEVELS,
        }
        self._levels = dict.fromkeys(self._counts, 0)
        self._changes: dict[str, Figures] = {}
        self._output = self._outputs.output(0, 0)
        self.target = target(self._plan, order, 0)
        self.figures = self._figures(self._output)
        self._refine("target")
        self._refine("bond")
        self._settle()
        if self._counts["window"] > 1:  # last, since coarse bonds would blur what it changes
            self._refine("window")
            self._settle()

    def _settle(self) -> None:
        """Refine what has the largest error, until the sum is small or that no longer helps."""
        while not self.resolved:
            excesses = {name: self._excess(change) for name, change in self._changes.items()}
            open_ones = [name for name in excesses if self._can_refine(name)]
            stuck = sum(excess for name, excess in excesses.items() if name not in open_ones)
            worst = max(open_ones, key=excesses.__getitem__, default=None)
            if worst is None or (stuck >= 1 and excesses[worst] < stuck / 2):
                break
            self._refine(worst)

    @property
    def errors(self) -> Figures:
        """The estimated errors of `figures`.

        Two levels may drop the same singular values of the MPO, so its tolerance is added: to
        first order, once for each site in a mean, and in quadrature in the state's amplitude.
        """
        total = Figures(*np.sum(list(self._changes.values()), axis=0).tolist())
        sites, tolerance = len(self._order.qubits), self._outputs.tolerance(self._levels["bond"])
        amplitude, neglected = tolerance * sites**0.5, self._output.neglected + _ROUNDING * sites
        shift = amplitude * (2 * (1 - self.figures.fidelity) ** 0.5 + amplitude)
        return Figures(
            total.fidelity + neglected + shift,
            total.success + (neglected + sites * tolerance) * self.figures.success,
            total.energy + (neglected + tolerance) * self._norm,
        )

    @property
    def resolved(self) -> bool:
        """Whether the errors are well below the request and the success probability."""
        return self._excess(self.errors) <= 1

    @property
    def limit(self) -> str:
        """The name of the approximation with the largest error."""
        return max(self._changes, key=lambda name: self._excess(self._changes[name]))

    @property
    def bond(self) -> int:
        """The largest bond dimension of the output."""
        return max(len(tensor) for _, part in self._output.state for tensor in part)

    @property
    def state(self) -> Superposition:
        """The finest output."""
        return self._output.state

    @property
    def target_level(self) -> int:
        """The level of `target`."""
        return self._levels["target"]

    @property
    def target_energy(self) -> float:
        """The mean of H in the TFD."""
        return self._energy(self.target)

    def _can_refine(self, name: str) -> bool:
        level = self._levels[name] + 1
        return level < self._counts[name] and (
            name != "bond" or self._outputs.work(level) <= MAX_WORK
        )

    def _refine(self, name: str) -> None:
        self._levels[name] += 1
        if name == "target":
            coarse = self.target
            fine = self.target = target(self._plan, self._order, self._levels[name])
        else:
            coarse = self._output.state
            self._output = self._outputs.output(self._levels["bond"], self._levels["window"])
            fine = self._output.state
        before, self.figures = self.figures, self._figures(self._output)
        change = Figures(*np.abs(np.subtract(self.figures, before)).tolist())
        distance = 1 - fidelity(coarse, fine)
        self._changes[name] = change._replace(fidelity=max(change.fidelity, distance))

    def _figures(self, output: Output) -> Figures:
        state = output.state
        return Figures(fidelity(self.target, state), output.success, self._energy(state))

    def _energy(self, state: Superposition) -> float:
        return self._constant + matrix_element(state, state, self.hamiltonian).real

    def _excess(self, errors: Figures) -> float:
        """The errors against their tolerances, for the figure where that is largest."""
        infidelity = max(self._plan.budget.requested, 1 - self.figures.fidelity)
        return max(
            errors.fidelity / (_FIDELITY_TOLERANCE * infidelity),
            errors.success / (_SUCCESS_TOLERANCE * self.figures.success or 1.0),
        )
