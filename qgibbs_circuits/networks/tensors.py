"""Matrix product states (MPS) as lists of arrays with the axes left, site and right."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from tenpy.networks.mps import MPS

State = list[np.ndarray]


def tensors_of(state: "MPS") -> State:
    """The arrays of a TeNPy state."""
    return [state.get_B(k).transpose(["vL", "p", "vR"]).to_ndarray() for k in range(state.L)]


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


def right_overlaps(bra: State, ket: State) -> tuple[list[np.ndarray], float]:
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


def real_and_imaginary(state: State) -> tuple[State, State]:
    """Real states a and b for which the state is a + ib, at the global phase that makes b least."""
    square = right_overlaps([tensor.conj() for tensor in state], state)[0][0].item()
    turned = [np.exp(-0.5j * np.angle(square)) * state[0], *state[1:]]
    first, *rest = (np.block([[[t.real, t.imag]], [[-t.imag, t.real]]]) for t in turned)
    *body, last = [first[:1], *rest]
    return [*body, last[..., :1]], [*body, last[..., 1:]]
