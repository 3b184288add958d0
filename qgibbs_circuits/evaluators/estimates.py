"""Bohr frequencies and Trotter errors, estimated from which terms anticommute.

A Pauli string A changes the energy by ω_A = 2 (Σ c²)^{1/2} in root mean square, where the sum is
over the terms cP of H that anticommute with A. Everything here follows from those ω. The constants
are set so that the estimates exceed the exact values of all the small systems that were tried.
"""

import math
from collections import defaultdict

import numpy as np
from qiskit.quantum_info import SparsePauliOp
from scipy.sparse import csr_array

from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.hamiltonians.couplings import Couplings
from qgibbs_circuits.hamiltonians.validation import one_norm, without_constant

_ERROR_CONSTANTS = {2: 0.025, 4: 3e-5}
_THERMAL_MASS = 2.0  # a transition counts from both of its ends
_THERMAL_WIDTH = 1.15  # low levels are left by larger steps than typical ones
_CELLS = 256
_MAX_EXACT_LINES = 1024

# The line shape, in units of ω: Gaussian at first, with the exponential tail of a local system.
_SCALED = np.linspace(0, 12, 2000)
_TAIL = np.cumsum(np.exp(-16 * np.sqrt(1 + _SCALED**2 / 16))[::-1])[::-1]


class Estimates:
    """What can be said of H without any matrix."""

    def __init__(self, hamiltonian: SparsePauliOp) -> None:
        self._terms = without_constant(hamiltonian)
        # In units of the largest term, fourth powers neither overflow nor vanish.
        self._unit = float(np.abs(self._terms.coeffs).max()) or 1.0
        self._sizes = np.abs(self._terms.coeffs) / self._unit
        self._speeds = self._frequencies(self._terms)
        self._fastest = float(self._speeds.max()) * self._unit
        self.is_exact = not self._fastest
        self.step_limit = 1 / self._fastest if self._fastest else math.inf

    def trotter_error(self, beta: float, step: np.ndarray | float, order: int) -> np.ndarray:
        """The infidelity between the thermofield doubles of H and of H_eff, the step's generator.

        It is at most (β/2)² Var(H_eff - H) to leading order. The variance is estimated.
        """
        return np.square(beta / 2 * self._shift(step, order, norm=2))

    def evolution_error(self, time: float, step: float, order: int) -> float:
        """The Trotter error of e^{iHt} in operator norm."""
        return min(time * float(self._shift(step, order, norm=1)), 2.0)

    def lines(self, couplings: Couplings) -> BohrLines:
        """The frequencies that the couplings reach. Exact lines are known only if H commutes."""
        strings = SparsePauliOp.sum(list(couplings))
        shares = np.concatenate([np.abs(a.coeffs) * one_norm(a) for a in couplings])
        shares /= shares.sum()
        if self.is_exact and (lines := self._exact_lines(strings, shares)):
            return lines
        widths, owners = np.unique(self._frequencies(strings).round(9), return_inverse=True)
        weights = np.bincount(owners, shares)
        widest = max(widths[-1], self._speeds.max(), 1e-9)
        # A slow coupling still reaches the fastest transitions, as far as its variance allows.
        weights = np.r_[weights, weights @ (widths / widest) ** 2 / 4]
        widths = np.r_[np.maximum(widths, 1e-9), widest]
        edges = _SCALED[-1] * widest * np.linspace(0, 1, _CELLS + 1) ** 1.5
        strengths, thermal = (
            -np.diff(np.interp(edges[:, None] / (factor * widths), _SCALED, _TAIL) @ weights)
            for factor in (1, _THERMAL_WIDTH)
        )
        centres = self._unit * (edges[1:] + edges[:-1]) / 2
        thermal *= _THERMAL_MASS / thermal.sum()
        return BohrLines(centres, strengths / strengths.sum(), thermal)

    def _exact_lines(self, strings: SparsePauliOp, shares: np.ndarray) -> BohrLines | None:
        """The sums of ±2c over the terms that a string flips. Any one may hold all the weight."""
        flipped, clashes = (
            defaultdict[tuple[float, ...], float](float),
            _clashes(strings, self._terms),
        )
        for row, share in enumerate(shares):
            terms = clashes.indices[clashes.indptr[row] : clashes.indptr[row + 1]]
            flipped[tuple(np.sort(self._sizes[terms]))] += share
        strengths, thermal = defaultdict[float, float](float), defaultdict[float, float](float)
        for sizes, share in flipped.items():
            values, odds = np.array([0.0]), np.array([1.0])
            for size in sizes:
                sums = np.abs(np.r_[values + 2 * size, values - 2 * size])
                _, first, owners = np.unique(sums.round(11), return_index=True, return_inverse=True)
                values, odds = sums[first], np.bincount(owners, np.tile(odds, 2) / 2)
                if len(values) + len(strengths) > _MAX_EXACT_LINES:
                    return None
            for value, chance in zip(values.round(11), odds, strict=True):
                strengths[value] += share * chance
                thermal[value] += share * _THERMAL_MASS
        frequencies = sorted(strengths)
        weights = ([table[nu] for nu in frequencies] for table in (strengths, thermal))
        return BohrLines(self._unit * np.array(frequencies), *map(np.array, weights))

    def _shift(self, step: np.ndarray | float, order: int, norm: int) -> np.ndarray:
        """That norm of the coefficients of H_eff - H, in which a term cP gives c (ω_P step)²."""
        size = np.linalg.norm(self._sizes * self._speeds**2, norm) * self._unit
        higher = np.multiply(step, self._fastest) ** (order - 2)
        return _ERROR_CONSTANTS[order] ** 0.5 * size * np.multiply(step, self._unit) ** 2 * higher

    def _frequencies(self, strings: SparsePauliOp) -> np.ndarray:
        """ω for each string, in units of the largest term."""
        rows = max(10**7 // len(self._terms), 1)
        parts = (strings[first : first + rows] for first in range(0, len(strings), rows))
        return 2 * np.sqrt(
            np.concatenate([_clashes(p, self._terms) @ self._sizes**2 for p in parts])
        )


def _clashes(rows: SparsePauliOp, columns: SparsePauliOp) -> csr_array:
    """1 where two strings anticommute."""
    left = csr_array(np.c_[rows.paulis.x, rows.paulis.z], dtype=np.int32)
    right = csr_array(np.c_[columns.paulis.z, columns.paulis.x], dtype=np.int32)
    products = left @ right.T
    products.data %= 2
    products.eliminate_zeros()
    return products
