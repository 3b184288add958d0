"""The benchmarks' Hamiltonians beyond the built-in models. The random ones are seeded."""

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


def shuffled_chain(sites: int) -> SparsePauliOp:
    """Random ZZ bonds and fields along X and Y, with the qubits in a random order."""
    random = np.random.RandomState(1)
    line = random.permutation(sites).tolist()
    terms = [("ZZ", line[k : k + 2], -random.uniform(0.5, 1.2)) for k in range(sites - 1)]
    terms += [("X", [qubit], -random.uniform(0.5, 1.2)) for qubit in line]
    terms += [("Y", [qubit], random.uniform(-0.5, 0.5)) for qubit in line]
    return SparsePauliOp.from_sparse_list(terms, sites)


def twisted_chain(sites: int, twist: float) -> SparsePauliOp:
    """J and h uniform in [0.7, 1.3]. `twist` is the size of YZ - ZY, which makes H complex."""
    rng, bonds = np.random.default_rng(1), [[k, k + 1] for k in range(sites - 1)]
    terms = [("X", [site], -rng.uniform(0.7, 1.3)) for site in range(sites)]
    terms += [("ZZ", bond, -rng.uniform(0.7, 1.3)) for bond in bonds]
    terms += [(p, bond, c) for bond in bonds for p, c in (("YZ", twist), ("ZY", -twist)) if c]
    terms += [("Z", [site], rng.uniform(-twist, twist)) for site in range(sites) if twist]
    return SparsePauliOp.from_sparse_list(terms, sites)


def conserving_chain(sites: int, seed: int) -> SparsePauliOp:
    """Complex hopping, interactions and fields, all Gaussian, which keep the particle number."""
    rng, terms = np.random.default_rng(seed), []
    for site in range(sites - 1):
        real, imaginary, tie = 0.6 * rng.normal(size=3)
        values = {"XX": real, "YY": real, "XY": imaginary, "YX": -imaginary, "ZZ": tie}
        terms += [(letters, [site, site + 1], value) for letters, value in values.items()]
    terms += [("Z", [site], 0.6 * rng.normal()) for site in range(sites)]
    return SparsePauliOp.from_sparse_list(terms, sites)


def random_sum(qubits: int, seed: int) -> SparsePauliOp:
    """Ten Gaussian strings of any weight for each qubit."""
    rng = np.random.default_rng(seed)
    labels = ["".join(letters) for letters in rng.choice(list("IXYZ"), (10 * qubits, qubits))]
    return SparsePauliOp(labels, rng.normal(size=len(labels)) / 10**0.5)


def spin_glass(qubits: int, seed: int) -> SparsePauliOp:
    """The Sherrington-Kirkpatrick model in a transverse field of 0.4."""
    rng = np.random.default_rng(seed)
    bonds = [("ZZ", [a, b], rng.normal() / qubits**0.5) for a in range(qubits) for b in range(a)]
    return SparsePauliOp.from_sparse_list(bonds + [("X", [a], 0.4) for a in range(qubits)], qubits)
