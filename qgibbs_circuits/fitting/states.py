"""Sums, distances and compression of the matrix product states (MPS) that a fit aims at."""

import numpy as np
import scipy.linalg

from qgibbs_circuits.networks.tensors import (
    State,
    left_canonical,
    real_and_imaginary,
    right_overlaps,
)


def infidelity(one: State, other: State) -> float:
    """1 - |⟨one|other⟩|², for normalised states."""
    return float(-np.expm1(-right_overlaps(one, other)[1]))


def added(one: State, other: State, factor: complex) -> State:
    """one + factor · other."""
    sums = [
        np.stack([scipy.linalg.block_diag(a[:, p], b[:, p]) for p in range(4)], axis=1)
        for a, b in zip(one, other, strict=True)
    ]
    sums[0] = np.tensordot([[1, factor]], sums[0], 1)
    sums[-1] = sums[-1].sum(axis=-1, keepdims=True)
    return sums


def split(vector: np.ndarray) -> State:
    """An exact MPS of 4^n amplitudes, in which the first site is the most significant."""
    tensors, rest = [], vector.reshape(1, -1)
    while rest.shape[1] > 4:
        isometry, following = np.linalg.qr(rest.reshape(4 * len(rest), -1))
        tensors.append(isometry.reshape(len(rest), 4, -1))
        rest = following
    return [*tensors, rest[..., None]]


def compressed(state: State, weight: float, bond: int | None = None) -> State:
    """The normalised state, less up to `weight` at each bond, and with no bond above `bond`.

    Its tensors are isometries from the left bond.
    """
    tensors, carried = left_canonical(state), np.ones((1, 1))
    for k in reversed(range(len(tensors))):
        matrix = (tensors[k] @ carried).reshape(len(tensors[k]), -1)
        left, values, right = scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")
        tails = np.cumsum(values[::-1] ** 2)
        values = values[: max(np.count_nonzero(tails > weight * tails[-1]), 1)][:bond]
        tensors[k] = right[: len(values)].reshape(len(values), 4, -1)
        carried = left[:, : len(values)] * values / np.linalg.norm(values)
    tensors[0] = tensors[0] * carried
    return tensors


def real_part(state: State) -> State:
    """The real part of the state, at the global phase for which that is largest."""
    if not any(tensor.imag.any() for tensor in state):
        return [tensor.real for tensor in state]
    return real_and_imaginary(state)[0]
