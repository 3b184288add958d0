"""e^{K} P e^{-K} by nested commutators, for Pauli strings that are packed into integers.

A string on up to `MAX_SITES` qubits is one uint64. Bit k is set for X or Y on qubit k, and bit
`MAX_SITES` + k for Z or Y.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

MAX_SITES = 32

LETTER_BITS = {"X": 1, "Z": 1 << MAX_SITES, "Y": 1 | 1 << MAX_SITES}
"""Each letter on qubit 0. Shift it left by k for qubit k."""

MAX_PAIRS = 4_000_000  # of a string and a term, in one commutator: about 0.1 s and 100 MB
MAX_ENTRIES = 3_000_000  # coefficients in all orders of all images: about 0.5 s and 200 MB
MAX_COEFFICIENT = 1e4  # a series that grows further cancels away the digits that a fit needs

_FULL_SPEEDUP = 30  # of a multiplication in full arrays over one in sparse arrays
_HALF = np.uint64(MAX_SITES)


class SeriesTooLongError(Exception):
    """The series passes one of this module's limits."""


class PackedSum(NamedTuple):
    """Σ coefficients[k] strings[k]."""

    strings: np.ndarray
    coefficients: np.ndarray


class _Commutator(NamedTuple):
    """[K, P] = i Σ weights[e] strings[rows[e]], over the e for which P is number parents[e].

    `lost` has, for each P, the sum of the squares of the weights that were left out.
    """

    strings: np.ndarray
    rows: np.ndarray
    parents: np.ndarray
    weights: np.ndarray
    lost: np.ndarray


@dataclass(frozen=True, eq=False)
class Conjugation:
    """The map P → e^{K} P e^{-K}, for a Hermitian Pauli sum K.

    Attributes:
        exponent: K, with real coefficients.
        crossing: For each term, whether it also acts on qubits that are not packed. Whatever such
            a term produces counts as lost.
    """

    exponent: PackedSum
    crossing: np.ndarray

    def of_sum(self, operator: PackedSum, cutoff: float) -> tuple[PackedSum, float]:
        """The image of a sum, and the sum of the squares of the contributions below `cutoff`."""
        strings, values = operator.strings, operator.coefficients.astype(complex)
        orders, lost = [(strings, values)], 0.0
        while len(strings):
            sizes = np.abs(values)
            step = self._commute(strings, sizes, len(orders), cutoff)
            lost += float(step.lost @ sizes**2)
            strings = step.strings
            values = _add_up(step.rows, 1j * step.weights * values[step.parents])
            orders.append((strings, values))
        strings, rows = np.unique(np.concatenate([s for s, _ in orders]), return_inverse=True)
        return PackedSum(strings, _add_up(rows, np.concatenate([v for _, v in orders]))), lost

    def of_each(
        self, strings: np.ndarray, cutoffs: np.ndarray
    ) -> tuple[sparse.csc_array, np.ndarray]:
        """The images of strings, each with its own cutoff, and the squares that each one lost.

        Of m strings, number k has the real part of its image in column k of the matrix, and the
        imaginary part in column m + k. The rows stand for distinct strings.
        """
        count = len(strings)
        lost, entries = np.zeros(count), 0
        term = sparse.csr_array(sparse.diags_array(1 / cutoffs))  # so that every cutoff is 1
        orders: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        while len(strings):
            order, lengths = len(orders), np.diff(term.indptr)
            values = term.data * cutoffs[term.indices]
            entries += term.nnz
            if entries > MAX_ENTRIES or np.abs(values).max() > MAX_COEFFICIENT:
                raise SeriesTooLongError
            columns, sign = term.indices + order % 2 * count, (-1) ** (order // 2)
            orders.append((np.repeat(strings, lengths), columns, sign * values))
            peaks = np.maximum.reduceat(np.abs(term.data), term.indptr[:-1])
            step = self._commute(strings, peaks, order + 1, 1.0, ceiling=np.inf)
            lost += np.bincount(term.indices, np.repeat(step.lost, lengths) * values**2, count)
            shape = (len(step.strings), len(strings))
            term = _multiply(
                sparse.csr_array((step.weights, (step.rows, step.parents)), shape), term
            )
            small = np.abs(term.data) < 1
            lost += np.bincount(term.indices, small * term.data**2, count) * cutoffs**2
            term.data[small] = 0
            term.eliminate_zeros()
            occupied = np.flatnonzero(np.diff(term.indptr))
            strings, term = step.strings[occupied], term[occupied]
        labels, columns, values = map(np.concatenate, zip(*orders, strict=True))
        distinct, rows = np.unique(labels, return_inverse=True)
        return sparse.csc_array((values, (rows, columns)), (len(distinct), 2 * count)), lost

    def _commute(
        self,
        strings: np.ndarray,
        sizes: np.ndarray,
        order: int,
        cutoff: float,
        ceiling: float = MAX_COEFFICIENT,
    ) -> _Commutator:
        """[K, P]/order for each string P, without products that are below `cutoff` at its size."""
        mirrored = strings << _HALF | strings >> _HALF
        near = np.flatnonzero(self.exponent.strings & np.bitwise_or.reduce(mirrored))
        if len(strings) * len(near) > MAX_PAIRS or sizes.max() > ceiling:
            raise SeriesTooLongError
        odd = (np.bitwise_count(mirrored[:, None] & self.exponent.strings[near]) & 1).view(bool)
        weights = self.exponent.coefficients[near] * (2 / order)
        large = odd & (np.abs(weights) * ~self.crossing[near] >= cutoff / (sizes[:, None] + 1e-200))
        parents, terms = np.nonzero(large)
        left, right = self.exponent.strings[near[terms]], strings[parents]
        products, rows = np.unique(left ^ right, return_inverse=True)
        signed = weights[terms] * _product_signs(left, right)
        return _Commutator(products, rows, parents, signed, (odd ^ large) @ weights**2)


def _multiply(left: sparse.csr_array, right: sparse.csr_array) -> sparse.csr_array:
    """left @ right, as full arrays if that is quicker."""
    sparse_work = np.diff(right.indptr)[left.indices].sum()
    if left.shape[0] * left.shape[1] * right.shape[1] < _FULL_SPEEDUP * sparse_work:
        return sparse.csr_array(left.toarray() @ right.toarray())
    return left @ right


def _product_signs(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The sign in PQ = ±iR, for strings that anticommute. Each Y is iXZ."""
    left_ys, right_ys, product_ys = (
        np.bitwise_count(string & string >> _HALF) for string in (left, right, left ^ right)
    )
    power = left_ys + right_ys + 3 * product_ys + 2 * np.bitwise_count(left >> _HALF & right)
    return 2.0 - (power & 3)


def _add_up(rows: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(rows, values.real) + 1j * np.bincount(rows, values.imag)
