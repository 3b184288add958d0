"""Dense matrices of a Trotter step, and of the Hamiltonian H_eff that it evolves exactly."""

from functools import cached_property, reduce

import numpy as np
import scipy.linalg
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.hamiltonians.terms import Term, operator_of
from qgibbs_circuits.hamiltonians.trotter import STAGES, commuting_groups
from qgibbs_circuits.plans.time_grid import TimeGrid


class DenseTrotter:
    """Dense matrices of a Hamiltonian's Trotter steps, for checking what the gates will do.

    A cluster passes `groups`, to keep the order in which the whole system evolves its terms.
    With a `sector`, the steps conserve the number of particles, and the matrices are on its states.
    """

    def __init__(
        self,
        hamiltonian: SparsePauliOp,
        groups: list[list[Term]] | None = None,
        *,
        sector: Sector | None = None,
    ) -> None:
        self._num_qubits = hamiltonian.num_qubits
        self.groups = commuting_groups(hamiltonian, bool(sector)) if groups is None else groups
        self.spectrum = Spectrum.of(hamiltonian, sector)
        self._last: dict[tuple[float, int], Spectrum] = {}

    @property
    def is_exact(self) -> bool:
        """Whether all terms commute, so that a step of any length has no error."""
        return len(self.groups) <= 1

    def effective(self, grid: TimeGrid) -> Spectrum:
        """The spectrum of H_eff for the grid's step."""
        step, order = grid.step, grid.order
        if self.is_exact or step == 0 or not grid.num_steps:
            return self.spectrum
        if (step, order) not in self._last:
            self._last = {(step, order): self._generator(step, order)}
        return self._last[step, order]

    def evolution_error(self, grid: TimeGrid) -> float:
        """The largest distance in operator norm between an evolution on `grid` and e^{iHt}."""
        built = self.effective(grid)
        return max(
            float(np.linalg.norm(built.evolution(time) - self.spectrum.evolution(time), ord=2))
            for time in np.unique(np.abs(grid.times))
        )

    def _generator(self, step: float, order: int) -> Spectrum:
        triangle, vectors = scipy.linalg.schur(self.matrix(step, order), output="complex")
        # Of the energies that give an eigenphase, take the one nearest to the mean of H.
        means = self.spectrum.energies @ np.abs(self.spectrum.vectors.conj().T @ vectors) ** 2
        shifts = np.angle(np.diag(triangle) * np.exp(-1j * step * means)) / step
        return Spectrum(means + shifts, vectors, self.spectrum.sector)

    def matrix(self, step: float, order: int) -> np.ndarray:
        """V, which approximates e^{iH step}."""
        stages = {share: self._stage(share * step) for share in set(STAGES[order])}
        return reduce(np.matmul, [stages[share] for share in STAGES[order]])

    def _stage(self, time: float) -> np.ndarray:
        *outer, middle = self._group_spectra
        product = middle.evolution(time)
        for spectrum in reversed(outer):
            half = spectrum.evolution(time / 2)
            product = half @ product @ half
        return product

    @cached_property
    def _group_spectra(self) -> list[Spectrum]:
        return [
            Spectrum.of(
                operator_of(group, self._num_qubits),
                self.spectrum.sector,
            )
            for group in self.groups
        ]
