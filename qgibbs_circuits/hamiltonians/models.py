"""Built-in Hamiltonians. `shape` is a number of sites for a chain, or (rows, columns)."""

import itertools
import math
from collections.abc import Callable
from typing import ParamSpec

import numpy as np
from qiskit.quantum_info import Pauli, SparsePauliOp

from qgibbs_circuits.arguments import check_integer, check_real
from qgibbs_circuits.errors import InputError, TooLargeError
from qgibbs_circuits.hamiltonians.lattices import Shape, lattice
from qgibbs_circuits.hamiltonians.validation import hermitian_operator

MAX_MAJORANAS = 48  # 194,580 terms

MODELS: dict[str, Callable[..., SparsePauliOp]] = {}

_SparseTerm = tuple[str, list[int], float]
_Arguments = ParamSpec("_Arguments")


def _model(build: Callable[_Arguments, SparsePauliOp]) -> Callable[_Arguments, SparsePauliOp]:
    """List a model in `MODELS`, where the command finds it."""
    MODELS[build.__name__] = build
    return build


@_model
def tfim(shape: Shape, j: float = 1.0, h: float = 1.0, *, periodic: bool = False) -> SparsePauliOp:
    """The transverse-field Ising model, H = -j Σ Z_a Z_b - h Σ X_a.

    >>> tfim(2, h=0.5).to_list()
    [('ZZ', (-1+0j)), ('IX', (-0.5+0j)), ('XI', (-0.5+0j))]
    """
    sites, bonds = lattice(shape, periodic)
    j, h = check_real("j", j), check_real("h", h)
    terms: list[_SparseTerm] = [("ZZ", list(bond), -j) for bond in bonds]
    terms += [("X", [site], -h) for site in range(sites)]
    return _operator(terms, sites)


@_model
def xxz(
    shape: Shape, j: float = 1.0, delta: float = 1.0, h: float = 0.0, *, periodic: bool = False
) -> SparsePauliOp:
    """The XXZ model, H = j Σ (X_a X_b + Y_a Y_b + delta Z_a Z_b) - h Σ Z_a.

    These are Pauli matrices, not spin operators, and j > 0 is antiferromagnetic.
    """
    sites, bonds = lattice(shape, periodic)
    j, delta, h = check_real("j", j), check_real("delta", delta), check_real("h", h)
    exchange = {"XX": j, "YY": j, "ZZ": j * delta}
    terms = [(pair, list(bond), value) for bond in bonds for pair, value in exchange.items()]
    terms += [("Z", [site], -h) for site in range(sites)]
    return _operator(terms, sites)


@_model
def heisenberg(
    shape: Shape, j: float = 1.0, h: float = 0.0, *, periodic: bool = False
) -> SparsePauliOp:
    """The Heisenberg model, which is `xxz` with delta = 1."""
    return xxz(shape, j, 1.0, h, periodic=periodic)


@_model
def hubbard(
    shape: Shape, t: float = 1.0, u: float = 4.0, mu: float = 0.0, *, periodic: bool = False
) -> SparsePauliOp:
    """The Fermi-Hubbard model, H = -t Σ (c†_as c_bs + h.c.) + u Σ n_a↑ n_a↓ - mu Σ n_as.

    The Jordan-Wigner mapping puts spin up of site a on qubit a and spin down on qubit
    sites + a; |1> is occupied. The Gibbs state is grand-canonical, and mu = u/2 is half filling.
    """
    sites, bonds = lattice(shape, periodic)
    t, u, mu = check_real("t", t), check_real("u", u), check_real("mu", mu)
    terms: list[_SparseTerm] = []
    for spin, (a, b), letter in itertools.product((0, sites), bonds, "XY"):
        string = letter + "Z" * (b - a - 1) + letter
        terms.append((string, list(range(spin + a, spin + b + 1)), -t / 2))
    terms += [("ZZ", [site, sites + site], u / 4) for site in range(sites)]
    terms += [("Z", [mode], mu / 2 - u / 4) for mode in range(2 * sites)]
    terms.append(("", [], sites * (u / 4 - mu)))
    return _operator(terms, 2 * sites)


@_model
def syk(majoranas: int, j: float = 1.0, *, seed: int = 0) -> SparsePauliOp:
    """The Sachdev-Ye-Kitaev model on N = `majoranas` fermions, which take N/2 qubits.

    H = Σ_{a<b<c<d} J_abcd χ_a χ_b χ_c χ_d with {χ_a, χ_b} = δ_ab. The J_abcd are Gaussian with
    variance 6 j²/N³. √2 χ_2k and √2 χ_2k+1 are X and Y on qubit k, after Z on the lower qubits.
    """
    count = check_integer("The number of Majorana fermions", majoranas, minimum=4)
    if count % 2:
        raise InputError(f"The number of Majorana fermions must be even, but is {count}.")
    if count > MAX_MAJORANAS:
        raise TooLargeError(f"SYK can have at most {MAX_MAJORANAS} Majoranas, not {count}.")
    if check_integer("seed", seed, minimum=0) >= 2**32:
        raise InputError(f"seed must be below 2^32, but is {seed}.")
    chi = _majoranas(count // 2)
    products = [a @ b @ c @ d for a, b, c, d in itertools.combinations(chi, 4)]
    # NumPy freezes RandomState's stream, so a seed names the same model in every release.
    draws = np.random.RandomState(seed).standard_normal(len(products))
    deviation = check_real("j", j) * math.sqrt(6 / count**3)
    return hermitian_operator(SparsePauliOp(products, draws * deviation / 4))


def doubled_majoranas(qubits: int) -> tuple[list[SparsePauliOp], list[SparsePauliOp]]:
    """The Majorana operators (left, right) of a system of n = `qubits` qubits and of its copy.

    Each list has 2n Pauli strings on 2n qubits. Each squares to 1, all anticommute, and
    left[k] + i right[k] annihilates the TFD at β = 0. left[k] is γ_k = √2 χ_k of `syk`, on the
    system. right[k] is (iPγ_k)ᵀ on the copy times P on the system, for the parity P = Z ⋯ Z.

    >>> [[each.to_list() for each in side] for side in doubled_majoranas(1)]
    [[[('IX', (1+0j))], [('IY', (1+0j))]], [[('YZ', (1+0j))], [('XZ', (1+0j))]]]
    """
    count = check_integer("The number of qubits", qubits, minimum=1)
    gammas, parity = _majoranas(count), Pauli("Z" * count)
    left = [Pauli("I" * count).tensor(gamma) for gamma in gammas]
    right = [(1j * parity.dot(gamma)).transpose().tensor(parity) for gamma in gammas]
    return [*map(hermitian_operator, left)], [*map(hermitian_operator, right)]


def _majoranas(qubits: int) -> list[Pauli]:
    return [Pauli("I" * (qubits - k - 1) + p + "Z" * k) for k in range(qubits) for p in "XY"]


def _operator(terms: list[_SparseTerm], qubits: int) -> SparsePauliOp:
    return hermitian_operator(SparsePauliOp.from_sparse_list(terms, qubits))
