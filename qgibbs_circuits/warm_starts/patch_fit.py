"""Fit the angles of Pauli rotations to the exact thermofield double of a few sites."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np
import scipy.optimize
from scipy.linalg.blas import zaxpy

from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.terms import PauliString, Term, operator_of

_DAMPING = 0.05  # a tenth of the curvature of the loss along a single angle
_FLAT_SLOPE = 1e-4  # a slope this small leaves about 5e-8 of the damped loss to gain
_MAX_ITERATIONS = 60
_CACHED_STRINGS = 512  # 50 MB on 6 sites, and more than the strings of a lattice's patches


class Patch(NamedTuple):
    """A few sites, numbered from 0, with all that decides their fit.

    Attributes:
        sites: How many there are.
        terms: The terms of H within them.
        strings: The rotations within them in order, as strings on the sites and then their copies.
        free: Whether each rotation is fitted here. The others belong to neighbouring patches.
    """

    sites: int
    terms: tuple[Term, ...]
    strings: tuple[PauliString, ...]
    free: tuple[bool, ...]


class PatchFit:
    """Minimises -ln|⟨TFD|rotations|Bell pairs⟩| over the free angles of a patch.

    Both methods take the angles of all its rotations, and return the free ones.
    """

    def __init__(self, patch: Patch, beta: float) -> None:
        self.free, self._patch = np.array(patch.free), patch
        hamiltonian = operator_of(patch.terms, patch.sites)
        self._goal = Spectrum.of(hamiltonian).tfd(beta)
        self._inverse_hessian = np.eye(sum(patch.free))

    def best_angles(self, angles: np.ndarray) -> np.ndarray:
        """The minimum that is reached from `angles`."""
        options = {"maxiter": _MAX_ITERATIONS, "ftol": 1e-7, "gtol": 1e-5}
        return self._minimise(angles, 0.0, "L-BFGS-B", options).x

    def nearby_angles(self, angles: np.ndarray) -> np.ndarray:
        """The minimum with a penalty on the square shift. Each call learns from the last."""
        options = {
            "maxiter": _MAX_ITERATIONS,
            "gtol": _FLAT_SLOPE,
            "hess_inv0": self._inverse_hessian,
        }
        best = self._minimise(angles, _DAMPING, "BFGS", options)
        learnt = (best.hess_inv + best.hess_inv.T) / 2
        if best.success:
            self._inverse_hessian = learnt
        return best.x

    def _minimise(
        self, angles: np.ndarray, damping: float, method: str, options: dict[str, Any]
    ) -> scipy.optimize.OptimizeResult:
        generators = [_generator(string, 2 * self._patch.sites) for string in self._patch.strings]
        first, last = np.flatnonzero(self.free)[[0, -1]]
        side = 2**self._patch.sites
        start, goal = np.eye(side, dtype=complex).ravel() / math.sqrt(side), self._goal
        for k in range(first):
            start = _rotate(start, generators[k], angles[k])[0]
        for k in range(len(angles) - 1, last, -1):
            goal = _rotate(goal, generators[k], -angles[k])[0]

        def loss(moving: np.ndarray) -> tuple[float, np.ndarray]:
            trial = angles.copy()
            trial[self.free] = moving
            state, back, tangents, slopes = start, goal, {}, []
            for k in range(first, last + 1):
                state, tangent = _rotate(state, generators[k], trial[k])
                if self._patch.free[k]:
                    tangents[k] = tangent
            for k in range(last, first - 1, -1):
                back = _rotate(back, generators[k], -trial[k])[0]
                if k in tangents:
                    slopes.append(np.vdot(back, tangents[k]))
            overlap, shift = np.vdot(goal, state), moving - angles[self.free]
            gradient = 2 * damping * shift - (np.array(slopes[::-1]) / overlap).real
            return damping * shift @ shift - math.log(abs(overlap)), gradient

        return scipy.optimize.minimize(
            loss, angles[self.free], jac=True, method=method, options=options
        )


@functools.lru_cache(_CACHED_STRINGS)
def _generator(string: PauliString, width: int) -> tuple[np.ndarray, np.ndarray]:
    """-i times a Pauli string, as the column and the value of the one entry in each row."""
    pauli = operator_of([Term(string, 1.0)], width)
    matrix = pauli.paulis[0].to_matrix(sparse=True)
    return matrix.indices.astype(np.intp), -1j * matrix.data


def _rotate(
    state: np.ndarray, generator: tuple[np.ndarray, np.ndarray], angle: float
) -> tuple[np.ndarray, np.ndarray]:
    """e^{angle G} and G, each applied to `state`."""
    columns, values = generator
    turned = state.take(columns)
    turned *= values
    return zaxpy(turned, math.cos(angle) * state, a=math.sin(angle)), turned
