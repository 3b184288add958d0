"""The kernel, the gap and the start's spectrum of one design on one cluster."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.evaluators.base import MIN_EDGE_SQUARED
from qgibbs_circuits.evaluators.small_systems import (
    infidelity,
    spectrum_of,
    state_coordinates,
    tfd_coordinates,
)
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import Gram, coordinates
from qgibbs_circuits.exact.lanczos import Krylov, lowest_beside
from qgibbs_circuits.hamiltonians.couplings import coupling_matrices, site_couplings
from qgibbs_circuits.plans.design import Design

_GAP_TOLERANCE = 0.02  # of the residual, so that the gap is right to about its square
_KERNEL_TOLERANCE = 1e-3  # of the kernel's own distance from the TFD
_SINGLE_PRECISION = 1e-4  # the least gap/α² of which its rounding is a negligible part
_INDEPENDENT = 1e-6  # the norm of a mode that is more than rounding error
_NODES_PER_PERIOD, _NODES = 2.0, (12, 80)  # a polynomial resolves about the edge, and no finer


class Excitations(NamedTuple):
    """A start on one cluster, outside the kernel and against its part in the kernel.

    Attributes:
        energies: Eigenvalues of 𝔹†𝔹 above the kernel's.
        weights: The start's probability on each, over that on the kernel.
        amplitudes: <TFD|mode><mode|start>, over the same for the kernel.
        kept: The start's probability on the kernel.
    """

    energies: np.ndarray
    weights: np.ndarray
    amplitudes: np.ndarray
    kept: float


class ClusterKernel:
    """A design that is restricted to a cluster.

    Attributes:
        gap: The second eigenvalue of 𝔹†𝔹, or 0 if the kernel is degenerate.
        rates: The gap, and then the least energy of the modes σ^{1/4} P σ^{1/4} for sums P of X
            on the sites, of Y and of Z. An order parameter's is not the least on a small cluster,
            but may fall below all others on a large one.
        coherence: The share of its sites that move together in one of those modes: 1 if it is
            ordered, and about the correlation length over its size otherwise.
        lowest: The first eigenvalue.
        residual: Its mean in the TFD of H_eff, which bounds the error of the weights times the gap.
        channels: The matrices in its stack, for each coupling.
        errors: The infidelities trotter, filter and kernel, as in `Assessment`.
    """

    def __init__(self, design: Design, trotter: DenseTrotter) -> None:
        beta, self._scale = design.factors.beta, design.alpha**2
        stack = design.stack(trotter.effective)
        gram = Gram(stack)
        self.channels = len(stack) / len(design.factors.couplings)
        self._tfd = tfd = tfd_coordinates(trotter.spectrum, beta)
        built = tfd_coordinates(trotter.effective(design.factors.grid), beta)
        self._gram = gram.in_single_precision()
        self._floor, _ = lowest_beside(
            self._gram, built, tolerance=_GAP_TOLERANCE, above=_SINGLE_PRECISION
        )
        if self._floor < _SINGLE_PRECISION:
            self._gram = gram
            self._floor, _ = lowest_beside(gram, built, tolerance=_GAP_TOLERANCE)
        image = gram(built)
        self.residual = max(float(built @ image), 0.0) * self._scale
        self.gap, self.lowest, self._kernel = 0.0, 0.0, built
        if self._floor >= MIN_EDGE_SQUARED:
            tolerance = _KERNEL_TOLERANCE * float(np.linalg.norm(image)) * self._floor**0.5

            def product(vector: np.ndarray) -> np.ndarray:
                """Exact on the TFD, so that rounding only touches the kernel's small rest."""
                share = built @ vector
                return share * image + self._gram(vector - share * built)

            lowest, self._kernel = Krylov(product, built).lowest(absolute=tolerance)
            self.gap, self.lowest = self._floor * self._scale, max(lowest, 0) * self._scale
        self.coherence = 0.0
        quarter = trotter.spectrum.function(np.sqrt(trotter.spectrum.thermal_amplitudes(beta)))
        letters = (self._slowest(quarter, letter) * self._scale for letter in "XYZ")
        self.rates = np.maximum([self.gap, *letters], self.gap)
        pairs = ((tfd, built), (built, self._kernel), (tfd, self._kernel))
        self.errors = np.array([infidelity(*pair) for pair in pairs])

    def _slowest(self, quarter: np.ndarray, letter: str) -> float:
        """By Rayleigh-Ritz. Where a cold state has no such mode, it is the largest eigenvalue."""
        paulis = _site_paulis(len(quarter).bit_length() - 1, letter)
        modes = np.array([coordinates(matrix).real for matrix in quarter @ paulis @ quarter])
        modes -= np.outer(modes @ self._kernel, self._kernel)
        _, sizes, basis = np.linalg.svd(modes, full_matrices=False)
        self.coherence = max(self.coherence, float(sizes[0]) ** 2 / len(sizes))
        basis = basis[sizes > _INDEPENDENT]
        if not len(basis):
            return 1.0
        return float(np.linalg.eigvalsh(basis @ np.transpose([self._gram(b) for b in basis]))[0])

    def excitations(self, amplitudes: np.ndarray) -> Excitations:
        """Those of the start that has these 4^n amplitudes."""
        start = self._gram.equivalent(state_coordinates(amplitudes))
        on_kernel = complex(self._kernel @ start)
        kept, rest = abs(on_kernel) ** 2, infidelity(self._kernel, start)
        if rest < 1e-24 or kept < 1e-24:
            return Excitations(np.zeros(0), np.zeros(0), np.zeros(0), kept)
        nodes = int(np.clip(_NODES_PER_PERIOD / math.sqrt(self._floor), *_NODES))
        found = spectrum_of(Krylov(self._gram, start, without=self._kernel).modes(nodes), self._tfd)
        return Excitations(
            np.maximum(found.values**2 * self._scale - self.lowest, 0),
            found.weights * rest / kept,
            found.amplitudes[:, 0] * math.sqrt(rest) / (on_kernel * (self._tfd @ self._kernel)),
            kept,
        )


@cache
def _site_paulis(sites: int, letter: str) -> np.ndarray:
    return coupling_matrices(site_couplings(sites, letter))
