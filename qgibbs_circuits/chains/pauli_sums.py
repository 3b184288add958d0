"""MPOs of Pauli sums, built from their strings without any dense matrix."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np
from qiskit.quantum_info import PauliList, SparsePauliOp

from qgibbs_circuits.chains.operators import (
    Operator,
    Truncation,
    left_product,
    train_anticommutator,
    train_sandwich,
)
from qgibbs_circuits.chains.parent import Scaled
from qgibbs_circuits.chains.sums import PART_TOLERANCE, Placed, summed
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.progress import tracked

_ROUNDING = 1e-13  # against the largest singular value

_Strings = tuple[tuple[str, complex], ...]
"""A Pauli sum in a hashable form, which `SparsePauliOp.from_list` reads."""


def on_system(hamiltonian: SparsePauliOp, order: Sequence[int]) -> Operator:
    """The exact, complex MPO of X → H X, where `order` has the qubit at each site."""
    tensors, _ = _train(_on_qubits(hamiltonian, order), Truncation(0.0, len(hamiltonian)))
    return left_product(tensors)


def local_parent(factors: LocalFactors, order: Sequence[int], truncation: Truncation) -> Scaled:
    """𝔹†𝔹 of the local construction, with a tolerance that is relative to the result's scale.

    Factors that cover the same sites are taken together, and equal groups are computed once.
    """
    groups: dict[tuple[int, ...], list[_Strings]] = defaultdict(list)
    scale = max(float(np.linalg.norm(sharp.coeffs)) ** 2 for sharp in factors.sharps) or 1.0
    for sharp in factors.sharps:
        sites = np.flatnonzero((sharp.paulis.x | sharp.paulis.z).any(axis=0)[list(order)]).tolist()
        if sites:  # a multiple of the identity commutes with every state
            within = _on_qubits(sharp, [order[site] for site in sites]) / scale**0.5
            groups[tuple(sites)].append(tuple(sorted(within.to_list(), key=lambda term: term[0])))
    fine = truncation._replace(tolerance=PART_TOLERANCE * truncation.tolerance)

    @cache
    def part(group: tuple[_Strings, ...]) -> Operator:
        return _part([SparsePauliOp.from_list(strings) for strings in group], fine)

    terms = [
        Placed(sites, part(tuple(groups[sites])))
        for sites in tracked(sorted(groups), "Local factors", len(groups))
    ]
    return Scaled(summed(terms, len(order), truncation), scale)


def _part(sharps: Sequence[SparsePauliOp], truncation: Truncation) -> Operator:
    """X → Σ D X + X D - P X P + Q X Q, for each B♯ = P + iQ and its D = B♯†B♯/2."""
    decay = SparsePauliOp.sum([sharp.adjoint() @ sharp / 2 for sharp in sharps])
    maps = [train_anticommutator(_train(decay, truncation)[0])]
    for sharp in sharps:
        for sign, coefficients in ((-1, sharp.coeffs.real), (1, sharp.coeffs.imag)):
            if coefficients.any():
                train = _train(SparsePauliOp(sharp.paulis, coefficients), truncation)
                maps.append(train_sandwich(*train, sign, truncation))
    size = len(maps[0])
    return summed([Placed(range(size), tensors) for tensors in maps], size, truncation)


def _train(
    operator: SparsePauliOp, truncation: Truncation
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The real parts of the coefficients as a product of tensors, from qubit 0 up.

    Also the singular values of every bond, with a 1 for each end. The matrix that is split at a
    bond has a column only for each ending that some string has, not for all 4^k.
    """
    letters = np.array([[0, 3], [1, 2]])[
        operator.paulis.x.astype(int), operator.paulis.z.astype(int)
    ]
    endings, labels = [], np.zeros(len(letters), dtype=int)
    for column in letters.T[::-1]:  # an ending is its first letter and a shorter ending
        codes, labels = np.unique(4 * labels + column, return_inverse=True)
        endings.append(codes)
    tensors: list[np.ndarray] = []
    rest, spectra = np.bincount(labels, operator.coeffs.real)[None], [np.ones(1)]
    for codes in endings[::-1]:
        split = np.zeros((len(rest), 4, codes[-1] // 4 + 1))
        split[:, codes % 4, codes // 4] = rest
        if len(tensors) == len(endings) - 1:
            break
        columns, values, rows = np.linalg.svd(split.reshape(4 * len(rest), -1), full_matrices=False)
        kept = truncation.kept(values) & (values >= _ROUNDING * values[0])
        tensors.append(columns[:, kept].reshape(len(rest), 4, -1))
        spectra.append(values[kept])
        rest = values[kept, None] * rows[kept]
    return [*tensors, split], [*spectra, np.ones(1)]


def _on_qubits(operator: SparsePauliOp, qubits: Sequence[int]) -> SparsePauliOp:
    """The operator with `qubits`, outside which it is the identity, renamed 0, 1 and so on."""
    z, x = operator.paulis.z[:, list(qubits)], operator.paulis.x[:, list(qubits)]
    return SparsePauliOp(PauliList.from_symplectic(z, x), operator.coeffs)
