"""Couplings that conserve the number of particles, and connect all states that have it.

Hops between neighbours leave a density wave to diffuse, so their gap falls as 1/length². Hops
between one qubit, the hub, and every other are as few, and their gap does not fall.
"""

import itertools
from collections.abc import Iterable

import numpy as np
from qiskit.quantum_info import SparsePauliOp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import laplacian, minimum_spanning_tree

from qgibbs_circuits.hamiltonians.couplings import Couplings
from qgibbs_circuits.hamiltonians.patches import InteractionGraph, binding, core_sites
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.hamiltonians.terms import places_of, terms_of

_CORE_SITES = 6  # the least patch on which a gap is computed, which must hold the hubs
_DEPHASING = 0.5  # at β = 0, so much of Z damps coherences as fast as a hub's hops move particles

Pair = tuple[int, int]


def hopping_couplings(pairs: Iterable[Pair], qubits: int) -> Couplings:
    """(XX + YY)/2 on each pair, and then Z/2 on every qubit."""
    hops = [[("XX", pair, 0.5), ("YY", pair, 0.5)] for pair in pairs]
    fields = [[("Z", [site], _DEPHASING)] for site in range(qubits)]
    return tuple(SparsePauliOp.from_sparse_list(terms, qubits) for terms in (*hops, *fields))


def hub_pairs(hamiltonian: SparsePauliOp, sector: Sector) -> list[Pair]:
    """From a hub in each group. It is the least bound qubit near the most bound of all."""
    graph = InteractionGraph(hamiltonian)
    strengths = binding(graph)
    core, pairs = set(core_sites(graph, _CORE_SITES)), list[Pair]()
    for group in _mobile(sector):
        hub = min(group, key=lambda site: (site not in core, strengths[site], site))
        pairs += [(hub, site) for site in group if site != hub]
    return pairs


def neighbour_pairs(hamiltonian: SparsePauliOp, sector: Sector) -> list[Pair]:
    """A tree in each group, along the strongest ties of H as far as they reach."""
    graph, pairs = InteractionGraph(hamiltonian), list[Pair]()
    for group in _mobile(sector):
        places = places_of(group)
        lengths = dict.fromkeys(itertools.pairwise(range(len(group))), 2.0)
        for site, place in places.items():
            for other, pull in graph.pulls([site]).items():
                if places.get(other, -1) > place:
                    lengths[place, places[other]] = 1 / (1 + round(pull, 9))
        ties = coo_array((list(lengths.values()), np.transpose(list(lengths))), (len(group),) * 2)
        ends = minimum_spanning_tree(ties.toarray()).nonzero()
        pairs += sorted((group[a], group[b]) for a, b in zip(*ends, strict=True))
    return pairs


def all_pairs(sector: Sector) -> list[Pair]:
    """Every pair within a group."""
    return [pair for group in _mobile(sector) for pair in itertools.combinations(group, 2)]


def diffusion_rate(couplings: Couplings, sector: Sector) -> float:
    """The gap of a random walk along the couplings that flip two qubits, in its slowest group."""
    rates = np.zeros((sector.num_qubits,) * 2)
    for string, coefficient in itertools.chain(*map(terms_of, couplings)):
        if len(flipped := [site for site, letter in string if letter != "Z"]) == 2:
            rates[flipped, flipped[::-1]] += coefficient**2
    blocks = (laplacian(rates[np.ix_(group, group)]) for group in _mobile(sector))
    return min((float(np.linalg.eigvalsh(block)[1]) for block in blocks), default=1.0)


def _mobile(sector: Sector) -> list[tuple[int, ...]]:
    return [group for group, count in sector.particles.items() if 0 < count < len(group)]
