"""Compress a sum of local MPOs into one MPO."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.linalg

from qgibbs_circuits.chains.operators import Operator, Truncation

PART_TOLERANCE = 0.3
"""Of a term, against that of the sum: many terms cross each bond, and their errors add."""

# Low-energy states are mostly I on each site, so errors on X, Y and Z count for less. On the Ising
# and Heisenberg chains, a half gives the same gap from about half the bond dimension.
_IMPORTANCE = np.array([1, 0.5, 0.5, 0.5])

# The error is the Frobenius norm of the tensors times these, which is 1 for the identity.
_WEIGHTS = np.outer(_IMPORTANCE, _IMPORTANCE)[:, :, None] / np.linalg.norm(_IMPORTANCE**2)


class Placed(NamedTuple):
    """An MPO that acts on the ascending `positions` of a longer chain."""

    positions: Sequence[int]
    tensors: Operator


class _Block(NamedTuple):
    """A nonzero part of one tensor of the exact sum, times `_WEIGHTS`."""

    rows: slice
    columns: slice
    tensor: np.ndarray


def summed(terms: Sequence[Placed], length: int, truncation: Truncation) -> Operator:
    """The MPO of the sum of `terms`, on a chain of `length` sites.

    A pass to the right finds the inner products of the operators to the left of each bond. A pass
    back keeps the largest singular vectors in that metric. Singular values are found from their
    squares, so those below about 1e-8 of the sum's norm are rounding error.
    """
    metric, roots = np.diag([1.0, 0.0]), []
    for site in range(length):
        roots.append(_root(metric))
        metric = _next_metric(metric, _blocks(terms, site))
    result, carried = [], np.array([[0.0], [1.0]])
    for site in reversed(range(length)):
        tensor = np.zeros((roots[site].shape[1], 16 * carried.shape[1]))
        for rows, columns, block in _blocks(terms, site):
            tensor[rows] += np.tensordot(block, carried[columns], 1).reshape(len(block), -1)
        kept = roots[site] @ tensor
        if site:
            squares, vectors = np.linalg.eigh(kept @ kept.T)
            largest = vectors[:, truncation.kept(np.sqrt(np.abs(squares)))][:, ::-1]
            kept = np.linalg.qr(kept.T @ largest)[0].T
            carried = tensor @ kept.T
        result.append(kept.reshape(len(kept), 4, 4, -1) / _WEIGHTS)
    return result[::-1]


def _blocks(terms: Sequence[Placed], site: int) -> list[_Block]:
    """On each bond, index 0 means that no term has begun, and index 1 that one has ended."""
    waiting, ended, unit = slice(0, 1), slice(1, 2), np.eye(4).reshape(1, 4, 4, 1)
    blocks = [_Block(waiting, waiting, unit * _WEIGHTS), _Block(ended, ended, unit * _WEIGHTS)]
    left = right = 2
    for positions, tensors in terms:
        if not positions[0] <= site <= positions[-1]:
            continue
        index = int(np.searchsorted(positions, site))
        tensor, rows, columns = tensors[index], waiting, ended
        if positions[index] != site:  # the term passes over this site
            tensor = np.eye(len(tensor))[:, None, None] * unit
        if site > positions[0]:
            rows = slice(left, left := left + tensor.shape[0])
        if site < positions[-1]:
            columns = slice(right, right := right + tensor.shape[3])
        blocks.append(_Block(rows, columns, np.multiply(tensor, _WEIGHTS, order="C")))
    return blocks


def _next_metric(metric: np.ndarray, blocks: Sequence[_Block]) -> np.ndarray:
    """Σ W_qpᵀ metric W_qp over the site's inputs q and outputs p."""
    size = max(block.columns.stop for block in blocks)
    half = np.zeros((size, size))
    for index, first in enumerate(blocks):
        for second in blocks[index:]:
            moved = np.tensordot(metric[first.rows, second.rows], second.tensor, 1)
            product = np.tensordot(first.tensor, moved, ((0, 1, 2), (0, 1, 2)))
            half[first.columns, second.columns] += product / 2 if second is first else product
    return half + half.T


def _root(metric: np.ndarray) -> np.ndarray:
    """A matrix R with RᵀR = `metric`, and as few rows as rounding allows."""
    sizes = np.sqrt(np.abs(np.diag(metric)))
    divisors = np.where(sizes > 0, sizes, 1.0)
    triangle, pivots, rank, _ = scipy.linalg.lapack.dpstrf(metric / np.outer(divisors, divisors))
    return np.triu(triangle)[:rank, np.argsort(pivots)] * sizes
