"""The Bohr lines of a set of couplings, from the transitions out of a sample of levels."""

import numpy as np

from qgibbs_circuits.evaluators.bohr import _BINS, BohrLines
from qgibbs_circuits.evaluators.levels.basis import LevelBasis, in_single
from qgibbs_circuits.evaluators.levels.elements import coupling_matrix
from qgibbs_circuits.evaluators.levels.sampling import sample_levels
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.couplings import stack_norm
from qgibbs_circuits.progress import tracked

_TRANSITIONS = 2**20  # all of them on 10 qubits, and those out of 256 levels on 12
_ROUNDING = 1e-13  # a squared matrix element below this is the error of single precision
_FINE_BINS = 2**22  # lines that fall apart at this resolution stay apart, if they are few


def sampled_lines(basis: LevelBasis, dynamics: Dynamics) -> BohrLines:
    """What `BohrLines.of` gives. Half of the sample follows the Gibbs weights, and half is even."""
    size, norm = len(basis.energies), stack_norm(dynamics.couplings)
    gibbs = size * basis.thermal_amplitudes(dynamics.beta) ** 2
    levels, chances = sample_levels(basis, gibbs + 1, _TRANSITIONS // size)
    vectors = in_single(basis.eigenvectors(levels))
    strengths = np.zeros(vectors.shape)
    for coupling in tracked(dynamics.couplings, "Bohr lines", len(dynamics.couplings)):
        factor, matrix = coupling_matrix(coupling)
        strengths += abs(factor / norm) ** 2 * np.abs(basis.to_levels(matrix @ vectors)) ** 2
    reached = strengths > _ROUNDING
    strengths /= chances
    strengths /= strengths.sum()
    rises = np.subtract.outer(basis.energies, basis.energies[levels])
    # A pair of levels is counted twice from its lower end, which is the likelier to be sampled.
    thermal = strengths * gibbs[levels] * (1 + np.sign(rises))
    return _merged(np.abs(rises[reached]), strengths[reached], thermal[reached])


def _merged(frequencies: np.ndarray, strengths: np.ndarray, thermal: np.ndarray) -> BohrLines:
    positions = frequencies / (frequencies.max() or 1.0)
    lines = np.rint(positions * _FINE_BINS).astype(int)
    if np.count_nonzero(np.bincount(lines)) > _BINS:
        lines = np.rint(positions * _BINS).astype(int)
    sums = np.array(
        [np.bincount(lines, w) for w in ((strengths + thermal) * frequencies, strengths, thermal)]
    )
    moments, strengths, thermal = sums[:, sums[1] > 0]
    return BohrLines(moments / (strengths + thermal), strengths, thermal)
