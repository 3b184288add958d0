"""Matrix product states (MPS) in the Pauli basis, and their contractions with an MPO.

A state is a list of tensors with the axes left, site and right. An environment is the part of
⟨bra|operator|ket⟩ on one side of a bond, with the axes bra, ket and operator. Every routine works
from left to right, and is given mirrored chains to work from right to left.
"""

import numpy as np

from qgibbs_circuits.chains.operators import Operator

State = list[np.ndarray]

EDGE = np.ones((1, 1, 1))
"""The environment beyond the end of a chain."""

_PADDING = 1e-7  # the size of new entries: far above rounding, and harmless once squared


def bell_pairs(length: int) -> State:
    """The identity matrix, which is the thermofield double at β = 0."""
    return [np.eye(4)[0].reshape(1, 4, 1)] * length


def identity(length: int) -> Operator:
    """The MPO with which an environment is that of an overlap."""
    return [np.eye(4).reshape(1, 4, 4, 1)] * length


def mirrored(tensors: list[np.ndarray]) -> list[np.ndarray]:
    """The same state or operator, read from the other end."""
    return [np.ascontiguousarray(tensor.swapaxes(0, -1)) for tensor in reversed(tensors)]


def isometry(tensor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A tensor that is an isometry from its right bond, and the matrix that is left over."""
    columns, rest = np.linalg.qr(tensor.reshape(-1, tensor.shape[2]))
    return columns.reshape(len(tensor), 4, -1), rest


def left_canonical(state: State) -> State:
    """The normalised state, with every tensor an `isometry`."""
    result, rest = [], np.ones((1, 1))
    for tensor in state:
        columns, rest = isometry(np.tensordot(rest, tensor, 1))
        result.append(columns)
        rest = rest / np.linalg.norm(rest)
    return [*result[:-1], result[-1] * rest[0, 0]]


def right_canonical(state: State) -> State:
    """The mirror image of `left_canonical`."""
    return mirrored(left_canonical(mirrored(state)))


def widened(state: State, bond: int) -> State:
    """Nearly the same state, normalised and right-canonical, with its bonds padded to `bond`."""
    random, result = np.random.RandomState(0), []
    for site, tensor in enumerate(left_canonical(state)):
        left = max(bond, tensor.shape[0]) if site else 1
        right = max(bond, tensor.shape[2]) if site < len(state) - 1 else 1
        wide = _PADDING * random.standard_normal((left, 4, right))
        wide[: tensor.shape[0], :, : tensor.shape[2]] = tensor
        result.append(wide)
    return right_canonical(left_canonical(result))


def absorb(left: np.ndarray, operator: np.ndarray, ket: np.ndarray) -> np.ndarray:
    """An environment with one more site of the ket and the operator, but not yet of the bra."""
    return np.tensordot(np.tensordot(left, ket, (1, 0)), operator, ((1, 2), (0, 1)))


def extend(absorbed: np.ndarray, bra: np.ndarray) -> np.ndarray:
    """The next environment, from the result of `absorb`."""
    return np.tensordot(bra.conj(), absorbed, ((0, 1), (0, 2)))


def close(absorbed: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The tensor of operator|ket⟩ in the bra's bases on both sides, from the result of `absorb`."""
    return np.tensordot(absorbed, right, ((1, 3), (1, 2)))


def environments(bra: State, operator: Operator, ket: State) -> list[np.ndarray]:
    """The environment to the left of each bond, from `EDGE` to the whole ⟨bra|operator|ket⟩."""
    result = [EDGE]
    for bra_tensor, tensor, ket_tensor in zip(bra, operator, ket, strict=True):
        result.append(extend(absorb(result[-1], tensor, ket_tensor), bra_tensor))
    return result
