"""What the caller asks for, with the dense references that plans are checked against."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import NoOverlapError
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import coordinates
from qgibbs_circuits.exact.jumps import Jumps
from qgibbs_circuits.exact.spectrum import BOHR_TOLERANCE, Spectrum
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.time_weights import TimeWeight

MIN_INFIDELITY = 1e-10
MIN_OVERLAP = 1e-10

SUCCESS_TOLERANCE = 0.04
"""The success probability stays within this fraction of the start's overlap."""

WEIGHT_TOLERANCE = 4e-3
"""The quadrature error, against the weight's mass, where the lemma does not set it."""


def check_overlap(overlap: float, minimum: float = MIN_OVERLAP) -> float:
    """Return `overlap`, unless it is as good as zero."""
    if overlap < minimum:
        raise NoOverlapError(
            f"The start has no overlap with the thermofield double ({overlap:.1e}, below "
            f"{minimum:g}), so the filter would never succeed. Use warm_start='auto', 'anneal' or "
            "another circuit. The copy, on qubits n to 2n-1, is the complex conjugate."
        )
    return overlap


@dataclass(frozen=True, eq=False)
class Request:
    """A validated request for one filter.

    Attributes:
        hamiltonian: H, in canonical form.
        trotter: Its dense matrices.
        beta: The inverse temperature.
        infidelity: The bound to meet.
        sampler: The sampler.
        weight: That of the paper's quadrature, or None for the lean construction.
        amplitudes: The 4^n amplitudes of the start, or a matrix M for the mixed start MM†.
    """

    hamiltonian: SparsePauliOp
    trotter: DenseTrotter
    beta: float
    infidelity: float
    sampler: Sampler
    weight: TimeWeight | None
    amplitudes: np.ndarray

    @cached_property
    def start(self) -> np.ndarray:
        """The start, in the coordinates of `Gram`."""
        side = 2**self.hamiltonian.num_qubits
        if self.amplitudes.ndim == 1:
            return coordinates(self.amplitudes.reshape(side, side).T)
        return np.transpose([coordinates(c.reshape(side, side).T) for c in self.amplitudes.T])

    @cached_property
    def tfd(self) -> np.ndarray:
        """The thermofield double, in the coordinates of `Gram`."""
        return self.tfd_of(self.trotter.spectrum)

    @cached_property
    def overlap(self) -> float:
        """The fidelity of the start."""
        return min(float(np.linalg.norm(np.atleast_1d(self.tfd @ self.start)) ** 2), 1.0)

    @cached_property
    def jumps(self) -> Jumps:
        """The sampler's exact jump operators."""
        return Jumps(self.trotter.spectrum, self.beta, self.sampler, BOHR_TOLERANCE)

    def tfd_of(self, spectrum: Spectrum) -> np.ndarray:
        """The thermofield double of `spectrum`."""
        return coordinates(spectrum.sqrt_gibbs(self.beta)).real


def infidelity(real: np.ndarray, other: np.ndarray) -> float:
    """1 - |<real|other>|² for unit vectors, without the cancellation of that formula."""
    return float(np.linalg.norm(other - (real @ other) * real) ** 2)
