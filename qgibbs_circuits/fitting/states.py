"""Matrix product states (MPS) as lists of arrays with the axes left, site and right."""

from collections.abc import Sequence

import numpy as np
import scipy.linalg

Tensors = Sequence[np.ndarray]


def right_overlaps(bra: Tensors, ket: Tensors) -> tuple[list[np.ndarray], float]:
    """The part of ⟨bra|ket⟩ to the right of each bond, scaled to norm 1, and -ln |⟨bra|ket⟩|².

    Each part has the axes ket and bra. The logarithm is what fits minimise, and is called the loss.
    """
    parts, loss = [np.ones((1, 1))], 0.0
    for one, other in zip(reversed(bra), reversed(ket), strict=True):
        absorbed = (other.reshape(-1, other.shape[2]) @ parts[-1]).reshape(len(other), -1)
        part = absorbed @ one.reshape(len(one), -1).conj().T
        norm = max(float(np.linalg.norm(part)), np.finfo(float).tiny)
        parts.append(part / norm)
        loss -= 2 * np.log(norm)
    return parts[::-1], max(float(loss), 0.0)


def infidelity(one: Tensors, other: Tensors) -> float:
    """1 - |⟨one|other⟩|², for normalised states."""
    return float(-np.expm1(-right_overlaps(one, other)[1]))


def added(one: Tensors, other: Tensors, factor: complex) -> list[np.ndarray]:
    """one + factor · other."""
    sums = [
        np.stack([scipy.linalg.block_diag(a[:, p], b[:, p]) for p in range(4)], axis=1)
        for a, b in zip(one, other, strict=True)
    ]
    sums[0] = np.tensordot([[1, factor]], sums[0], 1)
    sums[-1] = sums[-1].sum(axis=-1, keepdims=True)
    return sums


def split(vector: np.ndarray) -> list[np.ndarray]:
    """An exact MPS of 4^n amplitudes, in which the first site is the most significant."""
    tensors, rest = [], vector.reshape(1, -1)
    while rest.shape[1] > 4:
        isometry, following = np.linalg.qr(rest.reshape(4 * len(rest), -1))
        tensors.append(isometry.reshape(len(rest), 4, -1))
        rest = following
    return [*tensors, rest[..., None]]


def compressed(state: Tensors, weight: float, bond: int | None = None) -> list[np.ndarray]:
    """The normalised state, less up to `weight` at each bond, and with no bond above `bond`.

    Its tensors are isometries from the left bond.
    """
    tensors, carried = list(state), np.ones((1, 1))
    for k, tensor in enumerate(state):
        isometry, rest = np.linalg.qr(
            np.tensordot(carried, tensor, 1).reshape(4 * len(carried), -1)
        )
        tensors[k] = isometry.reshape(len(carried), 4, -1)
        carried = rest / np.linalg.norm(rest)
    for k in reversed(range(len(tensors))):
        matrix = (tensors[k] @ carried).reshape(len(tensors[k]), -1)
        left, values, right = scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")
        tails = np.cumsum(values[::-1] ** 2)
        values = values[: max(np.count_nonzero(tails > weight * tails[-1]), 1)][:bond]
        tensors[k] = right[: len(values)].reshape(len(values), 4, -1)
        carried = left[:, : len(values)] * values / np.linalg.norm(values)
    tensors[0] = tensors[0] * carried
    return tensors


def real_part(state: Tensors) -> list[np.ndarray]:
    """The real part of the state, at the global phase for which that is largest."""
    if not any(tensor.imag.any() for tensor in state):
        return [tensor.real for tensor in state]
    square = right_overlaps([tensor.conj() for tensor in state], state)[0][0].item()
    turned = [np.exp(-0.5j * np.angle(square)) * state[0], *state[1:]]
    parts = [np.block([[[t.real, t.imag]], [[-t.imag, t.real]]]) for t in turned]
    parts[0] = parts[0][:1]
    parts[-1] = parts[-1][..., :1]
    return parts
