"""Factors that are short Pauli sums."""

import math
from dataclasses import dataclass

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.validation import one_norm
from qgibbs_circuits.plans.factors import Factors


@dataclass(frozen=True, kw_only=True, repr=False)
class LocalFactors(Factors):
    """B♯_j = sharps[j], a sum of Pauli strings with complex coefficients, and B♭_j = (B♯_j)†.

    Nothing evolves under H, so `grid` is empty.
    """

    sharps: tuple[SparsePauliOp, ...]

    @property
    def alpha(self) -> float:
        return math.hypot(*map(one_norm, self.sharps))

    def _sharp(self, spectrum: Spectrum) -> np.ndarray:
        return np.array([sharp.to_matrix() for sharp in self.sharps])

    def _reference(self, exact: Spectrum) -> np.ndarray:
        return self._sharp(exact)
