"""Matrix product states (MPS) in the Pauli basis, and their contractions with an MPO.

An environment is the part of ⟨bra|operator|ket⟩ on one side of a bond, with the axes bra, ket and
operator. Every routine works from left to right, and is given mirrored chains for the other way.
"""

import numpy as np

from qgibbs_circuits.chains.operators import Operator
from qgibbs_circuits.networks.tensors import State, left_canonical, right_canonical

EDGE = np.ones((1, 1, 1))
"""The environment beyond the end of a chain."""

_PADDING = 1e-7  # the size of new entries: far above rounding, and harmless once squared


def bell_pairs(length: int) -> State:
    """The identity matrix, which is the thermofield double at β = 0."""
    return [np.eye(4)[0].reshape(1, 4, 1)] * length


def identity(length: int) -> Operator:
    """The MPO with which an environment is that of an overlap."""
    return [np.eye(4).reshape(1, 4, 4, 1)] * length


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
