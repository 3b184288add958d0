"""The mean number of particles in the grand-canonical Gibbs state of an H that conserves it."""

from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.hamiltonians.patches import InteractionGraph
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.hamiltonians.terms import Term, terms_of
from qgibbs_circuits.hamiltonians.validation import without_constant

MAX_COMPUTED_QUBITS = 12
"""Its sectors are diagonalised in about a second."""

_PATCH_SITES = (6, 8)
_MAX_PATCHES = 24  # distinct ones of each size, which take a second together
_MARGIN = 2.0  # on the difference between the two sizes


class MeanNumber(NamedTuple):
    """The mean, and how far it may be off. That is None unless it is an estimate."""

    value: float
    uncertainty: float | None = None


def mean_particles(hamiltonian: SparsePauliOp, beta: float) -> MeanNumber | None:
    """Computed on a few qubits, and otherwise from a patch about each. None if H is too dense."""
    qubits = hamiltonian.num_qubits
    if qubits <= MAX_COMPUTED_QUBITS:
        levels = [np.linalg.eigvalsh(block) for _, block in _blocks(hamiltonian)]
        numbers = np.repeat(np.arange(qubits + 1), list(map(len, levels)))
        return MeanNumber(float(_chances(levels, beta) @ numbers))
    graph = InteractionGraph(hamiltonian)
    if any(len(graph.pulls([site])) >= _PATCH_SITES[-1] for site in range(qubits)):
        return None
    (rough, _), (fine, scatter) = (_on_patches(graph, beta, size) for size in _PATCH_SITES)
    return MeanNumber(fine, _MARGIN * (abs(fine - rough) + scatter))


def _on_patches(graph: InteractionGraph, beta: float, size: int) -> tuple[float, float]:
    """The sum of each qubit's mean in its own patch, and its standard error if they are sampled."""
    known: dict[tuple[Term, ...], np.ndarray] = {}
    means, qubits = [], graph.num_qubits
    for site in np.random.RandomState(0).permutation(qubits).tolist():
        sites = graph.grow([site], size)
        patch = graph.restrict(sites)
        if (key := tuple(terms_of(patch))) not in known:
            if len(known) == _MAX_PATCHES:
                break
            known[key] = _occupations(patch, beta)
        means.append(known[key][sites.index(site)])
    scatter = np.std(means) * np.sqrt(qubits * (qubits - len(means)) / len(means))
    return qubits * float(np.mean(means)), float(scatter)


def _occupations(hamiltonian: SparsePauliOp, beta: float) -> np.ndarray:
    levels, means = [], []
    for sector, block in _blocks(hamiltonian):
        energies, vectors = np.linalg.eigh(block)
        levels.append(energies)
        means.append(np.abs(vectors.T) ** 2 @ sector.occupations)
    return _chances(levels, beta) @ np.concatenate(means)


def _chances(levels: list[np.ndarray], beta: float) -> np.ndarray:
    energies = np.concatenate(levels)
    with np.errstate(over="ignore"):  # an infinite exponent gives the weight 0, as it should
        weights = np.exp(-beta * (energies - energies.min()))
    return weights / weights.sum()


def _blocks(hamiltonian: SparsePauliOp) -> list[tuple[Sector, np.ndarray]]:
    qubits = hamiltonian.num_qubits
    matrix = without_constant(hamiltonian).to_matrix(sparse=True, force_serial=True)
    matrix = matrix if matrix.data.imag.any() else matrix.real
    sectors = [Sector((tuple(range(qubits)),), (count,)) for count in range(qubits + 1)]
    return [(sector, matrix[sector.indices][:, sector.indices].toarray()) for sector in sectors]
