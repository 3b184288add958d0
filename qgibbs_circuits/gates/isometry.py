"""Gates for a dense matrix, by cosine-sine decompositions. The cost is exponential.

Qiskit's `Isometry` has no way to give the complex conjugate on a branch, or a cheap control.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import cossin

from qgibbs_circuits.gates.block import Multiplexed, Step
from qgibbs_circuits.gates.multiplexers import diagonal, multiplexed_rotation
from qgibbs_circuits.gates.roles import DENSE_DILATION


def dilation(stack: np.ndarray, *, branch: bool = False) -> Multiplexed:
    """A gate that takes |0>|0>|ψ> to |0> Σ_j |j> stack[j] |ψ>, and a rest in which the flag is 1.

    The qubits are the system, j, and the flag. The stack must have a norm of at most 1 and a
    length that is a power of two. With `branch`, one more qubit conjugates the stack where it is 1.
    """
    side = stack.shape[-1]
    system = list(range(side.bit_length() - 1))
    flag = len(system) + len(stack).bit_length() - 1
    conjugating = [flag + 1] if branch else []

    isometry, cosines, right = np.linalg.svd(stack.reshape(-1, side), full_matrices=False)
    steps = _unitaries(right[None], system, [], conjugating)
    steps += multiplexed_rotation("Y", 2 * np.arccos(np.minimum(cosines, 1)), system, flag)
    # Each qubit of j, from the highest, splits every remaining isometry in two.
    blocks, decided = isometry[None], list[int]()
    for qubit in reversed(range(len(system), flag)):
        halves, angles, rights = map(np.array, zip(*map(_split, blocks), strict=True))
        steps += _unitaries(rights, system, decided, conjugating)
        steps += multiplexed_rotation("Y", 2 * angles.ravel(), [*system, *decided], qubit)
        blocks, decided = halves.reshape(2 * len(blocks), -1, side), [qubit, *decided]
    steps += _unitaries(blocks, system, decided, conjugating)
    return Multiplexed(
        "dense_dilation", flag + 1 + branch, steps, label="dense, not scalable", role=DENSE_DILATION
    )


def _split(isometry: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """U_0, U_1, θ and W with `isometry` = [U_0 cos θ; U_1 sin θ] W."""
    side = isometry.shape[1]
    bases, triangles = np.linalg.qr(isometry.reshape(2, -1, side))
    columns = triangles.reshape(-1, side)
    unitary = np.c_[columns, np.linalg.qr(columns, mode="complete")[0][:, side:]]
    lefts, angles, (right, _) = cossin(unitary, p=side, q=side, separate=True)
    return bases @ np.array(lefts), angles, right


def _unitaries(
    blocks: np.ndarray, targets: Sequence[int], controls: Sequence[int], conjugating: list[int]
) -> list[Step]:
    """Apply `blocks[k]` to the targets where the controls hold k."""
    if not targets:
        phases = np.angle(blocks.ravel())
        gate = diagonal(np.r_[phases, -phases] if conjugating else phases)
        return [(gate, [*controls, *conjugating])]
    *lower, top = targets
    half = blocks.shape[1] // 2
    parts = (cossin(block, p=half, q=half, separate=True) for block in blocks)
    lefts, angles, rights = map(np.array, zip(*parts, strict=True))
    return [
        *_unitaries(rights.reshape(-1, half, half), lower, [top, *controls], conjugating),
        *multiplexed_rotation("Y", 2 * angles.ravel(), [*lower, *controls], top),
        *_unitaries(lefts.reshape(-1, half, half), lower, [top, *controls], conjugating),
    ]
