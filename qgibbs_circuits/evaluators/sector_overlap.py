"""The overlap of a start in a large sector, scaled up from the same start on patches.

Its loss, -ln(overlap), grows with Σ c² over the terms that tie qubits together, and with the chance
that two qubits differ.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.sector import SectorState
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.patches import InteractionGraph, binding, core_sites
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.hamiltonians.terms import support
from qgibbs_circuits.plans.quantity import Quantity, estimate_between

_SITES, _PATCHES = 10, 6  # a tenth of a second each
_MARGIN = 0.4  # on the loss, as a fraction; benchmarks/particles.py holds it to account
_TRUSTED_RANGE = 2.0  # of the loss, beyond which the estimate is in doubt


def estimated_overlap(
    graph: InteractionGraph, sector: Sector, beta: float, start: SectorState
) -> Quantity:
    """The range that the fillings just below and just above the system's give, with a margin."""
    patches, losses = list(itertools.islice(_tiles(graph), _PATCHES)), []
    for rounding in (math.floor, math.ceil):
        loss = weight = 0.0
        for sites in patches:
            hamiltonian, part = graph.restrict(sites), sector.on(sites, rounding)
            loss -= math.log(fidelity(hamiltonian, part, beta, start.on_patch(hamiltonian, part)))
            weight += _weight(graph, sites, part)
        losses.append(loss * _weight(graph, range(graph.num_qubits), sector) / (weight or math.inf))
    least, most = (1 - _MARGIN) * min(losses), (1 + _MARGIN) * max(losses)
    trusted = (weight > 0 or not graph.terms) and most - least <= _TRUSTED_RANGE
    # The middle of a vast range would say nothing of its lower end, on which the plan rests.
    low, high = math.exp(-most), math.exp(-max(least, most - _TRUSTED_RANGE))
    method = f"patches of {_SITES} qubits at the same filling"
    return estimate_between(low, high, method, trusted)


def fidelity(hamiltonian: SparsePauliOp, sector: Sector, beta: float, state: np.ndarray) -> float:
    """That of amplitudes in the sector with its TFD."""
    amplitude = np.vdot(Spectrum.of(hamiltonian, sector).tfd(beta), state)
    return float(np.clip(abs(amplitude) ** 2, 1e-300, 1))


def _tiles(graph: InteractionGraph) -> Iterator[tuple[int, ...]]:
    """A patch about each qubit that is not yet in one, the most bound first."""
    covered = set[int]()
    for site in np.argsort(-binding(graph), kind="stable").tolist():
        if site not in covered:
            yield (sites := core_sites(graph, _SITES, [site]))
            covered.update(sites)


def _weight(graph: InteractionGraph, sites: Sequence[int], sector: Sector) -> float:
    inside, ties = set(sites), [term for term in graph.terms if len(term.string) > 1]
    held = [c for string, c in ties or graph.terms if inside >= {*support(string)}]
    unlike = sum(k * (len(g) - k) / max(len(g) - 1, 1) for g, k in sector.particles.items())
    return math.hypot(*held) ** 2 * unlike / len(sites)
