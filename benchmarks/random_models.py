"""Seeded complex Hamiltonians without symmetry."""

import numpy as np
from qiskit.quantum_info import SparsePauliOp


def dense_chain(sites: int, seed: int) -> SparsePauliOp:
    """Each bond is a Gaussian sum of all 15 two-site strings, scaled to a norm of 1."""
    rng, terms = np.random.default_rng(seed), []
    labels = [a + b for a in "IXYZ" for b in "IXYZ"][1:]
    for site in range(sites - 1):
        values = rng.normal(size=15)
        values /= np.linalg.norm(SparsePauliOp(labels, values).to_matrix(), 2)
        terms += [(p, [site, site + 1], value) for p, value in zip(labels, values, strict=True)]
    return SparsePauliOp.from_sparse_list(terms, sites).simplify()


def sparse_chain(sites: int, seed: int) -> SparsePauliOp:
    """Three random strings on each bond and two on each site, uniform in [-1, 1]."""
    rng = np.random.default_rng(seed)
    supports = 3 * [[s, s + 1] for s in range(sites - 1)] + 2 * [[s] for s in range(sites)]
    terms = [("".join(rng.choice(list("XYZ"), len(s))), s, rng.uniform(-1, 1)) for s in supports]
    return SparsePauliOp.from_sparse_list(terms, sites).simplify()


def on_graph(bonds: list[tuple[int, int]], seed: int) -> SparsePauliOp:
    """Two random strings on each bond and one on each site, uniform in [-1, 1]."""
    rng, sites = np.random.default_rng(seed), max(map(max, bonds)) + 1
    supports = 2 * [list(bond) for bond in bonds] + [[site] for site in range(sites)]
    terms = [("".join(rng.choice(list("XYZ"), len(s))), s, rng.uniform(-1, 1)) for s in supports]
    return SparsePauliOp.from_sparse_list(terms, sites).simplify()


def tilted(sites: int, field: float = 0.5) -> SparsePauliOp:
    """The Ising chain with a longitudinal field too, which leaves it no symmetry to help."""
    terms = [("ZZ", [s, s + 1], -1.0) for s in range(sites - 1)]
    terms += [(p, [s], -size) for s in range(sites) for p, size in (("X", 1.0), ("Z", field))]
    return SparsePauliOp.from_sparse_list(terms, sites)
