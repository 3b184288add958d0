"""How far the defects of local factors move the kernel, measured on a patch.

The bound ‖𝔹|TFD>‖²/gap holds if every defect feeds the slowest mode. Truncated strings mostly feed
fast ones, and the true error is tens to hundreds of times less.
"""

from typing import NamedTuple

import numpy as np

from qgibbs_circuits.constructions.local.fit import LocalFit
from qgibbs_circuits.evaluators.clusters.parts import CouplingParts, HamiltonianParts
from qgibbs_circuits.evaluators.small_systems import tfd_coordinates
from qgibbs_circuits.exact.gram import Gram
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.exact.lanczos import Krylov, lowest_beside
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.patches import InteractionGraph

_SITES, _MODES = 6, 60  # a fraction of a second, and enough to resolve the slowest mode
_MARGIN = 4.0  # defects of many sites add more coherently than those of six
_LEAST_RATIO = 0.01  # of the bound: a patch that is nearly exact says little about the rest
_COMPARABLE = 0.1  # the least defect for each coupling of a patch, against the whole system's


class DefectSample(NamedTuple):
    """The modes of a patch's kernel error, for each unit of ‖𝔹|TFD>‖², and the patch's gap."""

    energies: np.ndarray
    weights: np.ndarray
    gap: float

    def error(self, residual: float, gap: float) -> float:
        """The whole system's kernel error, if its modes lie as much lower as its gap does."""
        lowered = np.maximum(self.energies - max(self.gap - gap, 0), gap)
        ratio = _MARGIN * float(self.weights @ (self.energies / lowered) ** 2) * gap
        return min(max(ratio, _LEAST_RATIO), 1.0) * residual / gap


class DefectSampler:
    """The same fit on a patch about the most strongly coupled site, as a system of its own."""

    def __init__(self, fit: LocalFit) -> None:
        whole, graph = fit.dynamics, InteractionGraph(fit.dynamics.hamiltonian)
        centre = max(range(graph.num_qubits), key=lambda site: sum(graph.pulls([site]).values()))
        sites = graph.grow([centre], _SITES)
        interior = HamiltonianParts(whole.hamiltonian).interior(sites)
        couplings = tuple(map(interior.operator, CouplingParts(whole.couplings).inside(sites)))
        patch = Dynamics(interior.hamiltonian, whole.beta, whole.sampler, couplings)
        self._whole, self._fit = fit, LocalFit(patch) if couplings else None
        self._tfd = tfd_coordinates(Spectrum.of(patch.hamiltonian), whole.beta)

    def sample(self, rung: int, scale: float) -> DefectSample | None:
        """For the factors of this rung times `scale`. None if the patch is not typical."""
        if self._fit is None:
            return None
        factors = self._fit.rung(rung)
        if not np.mean(factors.defects) > _COMPARABLE * np.mean(self._whole.rung(rung).defects):
            return None
        gram = Gram(
            np.array([sharp.to_matrix(force_serial=True) for sharp in factors.sharps])
            / (2 * factors.alpha)
        )
        unit, push = 2 * (scale * factors.alpha) ** 2, gram(self._tfd)
        gap, _ = lowest_beside(gram, self._tfd, tolerance=1e-2)
        push -= (self._tfd @ push) * self._tfd
        if gap <= 0 or not push.any():
            return None
        # To first order the kernel moves by the inverse of 𝔹†𝔹 on 𝔹†𝔹|TFD>.
        modes = Krylov(gram, push, without=self._tfd).modes(_MODES)
        values = np.maximum(modes.values, gap)
        errors = (push @ push) * (modes.start[:, 0] / values) ** 2
        residual = scale**2 * sum(factors.defects) / 2
        return DefectSample(unit * values, errors / residual, unit * gap)
