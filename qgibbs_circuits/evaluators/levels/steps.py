"""The error of a Trotter step, by perturbation theory in H's eigenbasis."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import scipy.special
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.levels.basis import LevelBasis, scaled_matrix
from qgibbs_circuits.evaluators.levels.sampling import sample_levels
from qgibbs_circuits.hamiltonians.terms import Term, operator_of
from qgibbs_circuits.hamiltonians.trotter import STAGES, commuting_groups
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.progress import tracked

METHOD = "perturbation theory on a sample of H's levels"

_SAMPLE_RANGE = (16, 128)  # an H of very many terms needs few levels, since they are all alike
_SAMPLE_WORK = 2**13  # levels times factors of a stage: about a second for a step on 12 qubits
_STANDARD_ERRORS = 4.0  # the terms are squares, so their mean has a long tail
_LEAST_UNCERTAINTY = 0.02  # relative, for what even neighbours in the sample hide
_SECOND_ORDER = 3.0  # the relative error of first order, over the size of the perturbation
_RESONANCE = 1.8 * np.pi  # levels whose phases in a step differ by more may be a whole turn apart
_RESONANT_EXCESS = 3.0  # resonances are rare and large, so a sample may miss most of them
_ROUNDING = 1e-20  # an infidelity that the rounding errors of a step can give
_TRUSTED = 1.0  # the relative uncertainty beyond which first order says little


class _Flip(NamedTuple):
    """Commuting terms that flip the same qubits. Their sum is G[k, k ^ mask] = values[which[k]]."""

    mask: int
    values: np.ndarray
    which: np.ndarray

    @classmethod
    def of(cls, mask: int, terms: list[Term], qubits: int) -> "_Flip":
        unit, matrix = scaled_matrix(operator_of(terms, qubits))
        values, which = np.unique(matrix.sum(axis=1), return_inverse=True)
        return cls(mask, unit * values, which.astype(np.min_scalar_type(len(values))))

    def evolve(self, columns: np.ndarray, time: float) -> None:
        """Multiply by e^{iGt} in place. G² is diagonal."""
        angles = time * np.abs(self.values)
        turned = columns[np.arange(len(columns)) ^ self.mask]
        turned *= (1j * time * self.values * np.sinc(angles / np.pi))[self.which, None]
        parts = columns.view(float)
        parts *= np.cos(angles)[self.which, None]
        columns += turned


class TrotterSteps:
    """The steps V of `DenseTrotter`, applied to a few eigenvectors and never formed."""

    def __init__(self, hamiltonian: SparsePauliOp, basis: LevelBasis) -> None:
        self._basis, groups = basis, commuting_groups(hamiltonian)
        self._flips: list[_Flip] = []
        for group in groups if len(groups) > 1 else ():
            by_mask = defaultdict[int, list[Term]](list)
            for term in group:
                by_mask[sum(1 << q for q, letter in term.string if letter != "Z")].append(term)
            self._flips += [_Flip.of(*entry, hamiltonian.num_qubits) for entry in by_mask.items()]

    def error(self, beta: float, grid: TimeGrid) -> Quantity:
        """The infidelity between the thermofield doubles of H and of H_eff = H + Δ.

        With s the eigenvalues of σ^{1/2} and ν = E_a - E_b, it is Σ_ab |Δ_ab (s_a - s_b)/ν|² to
        first order, once Δ has no thermal mean. Off the diagonal, |V_ab| = |Δ_ab| 2 sin(ν dt/2)/ν.
        """
        if not (self._flips and beta and grid.step and grid.num_steps):
            return Quantity(0.0)
        energies, gibbs = self._basis.energies, self._basis.thermal_amplitudes(beta) ** 2
        count = int(np.clip(_SAMPLE_WORK // len(self._flips), *_SAMPLE_RANGE))
        levels, chances = sample = sample_levels(self._basis, gibbs, count)
        masses, own = gibbs[levels] / chances, (levels, np.arange(len(levels)))

        step = self._columns(levels, grid)
        phases = np.angle(step[own] * np.exp(-1j * grid.step * energies[levels]))
        step[own] = phases - np.average(phases, weights=masses)
        squares, rises = np.abs(step) ** 2, np.subtract.outer(energies, energies[levels])
        turns = grid.step * np.abs(rises)
        # The mixing of levels in resonance saturates.
        resonant = turns > _RESONANCE
        detunings = np.sinc(turns / (2 * np.pi)) ** 2
        detunings[resonant] += 4 * squares[resonant] / turns[resonant] ** 2
        # A pair is counted twice from its lower end, which is the likelier to be sampled.
        slopes = beta / (2 * grid.step) * scipy.special.exprel(-beta / 2 * np.abs(rises))
        pairs = gibbs[levels] * (1 + np.sign(rises)) * slopes**2 * squares / detunings

        terms = pairs.sum(axis=0)
        value = float(terms @ (1 / chances))
        perturbation = np.sqrt(max(value, (squares / detunings).sum(axis=0) @ masses))
        uncertainty = float(
            _STANDARD_ERRORS * sample.standard_error(terms)
            + (_LEAST_UNCERTAINTY + _SECOND_ORDER * perturbation) * value
            + _RESONANT_EXCESS * (pairs * resonant).sum(axis=0) @ (1 / chances)
        )
        converged = uncertainty <= _TRUSTED * value + _ROUNDING
        return Quantity(
            min(value, 1.0), min(uncertainty + _ROUNDING, 1.0), "estimated", METHOD, converged
        )

    def _columns(self, levels: np.ndarray, grid: TimeGrid) -> np.ndarray:
        """⟨a|V|b⟩ for every level a, and each b of `levels`."""
        columns = self._basis.eigenvectors(levels).astype(complex)
        for share in tracked(STAGES[grid.order], "Trotter error", len(STAGES[grid.order])):
            for flip in self._flips + self._flips[::-1]:
                flip.evolve(columns, share * grid.step / 2)
        return self._basis.to_levels(columns)
