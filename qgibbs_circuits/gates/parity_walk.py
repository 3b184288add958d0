"""A multiplexer that is prescribed on N values of its controls, in about N two-qubit gates.

Each two-qubit gate adds one control to the parity that sets the sign of the next rotation. Any N
parities serve if they are independent on the prescribed values, so they are taken along a walk.
"""

import itertools
from functools import lru_cache

import numpy as np

_LEAST_NEW = 0.03
"""A parity is taken only if this much of its norm is independent of the earlier ones. Less would
need large angles, whose rounding errors show."""


@lru_cache(maxsize=64)  # a planner prices many factors with the same strings
def parity_walk(keys: tuple[int, ...], bits: int) -> tuple[list[int], np.ndarray] | None:
    """Masks from 0 on, and the matrix (-1)^{key·mask}, which is invertible; or None."""
    size, column = len(keys), np.array(keys)[:, None]
    signs = 1.0 - 2 * (column >> np.arange(bits) & 1)
    basis, parities = np.empty((size, size)), np.ones((size, size))
    basis[0], masks = size**-0.5, [0]
    for count in range(1, size):
        for distance in range(1, bits + 1):
            flips = _flips(bits, distance)
            options = parities[count - 1] * signs.T[flips].prod(axis=1)
            new = options - options @ basis[:count].T @ basis[:count]
            norms = np.sqrt(np.einsum("ij,ij->i", new, new))
            choice = int(norms.round(9).argmax())  # rounding errors must not break ties
            if norms[choice] > _LEAST_NEW * size**0.5:
                break
        else:
            return None
        basis[count], parities[count] = new[choice] / norms[choice], options[choice]
        masks.append(masks[-1] ^ sum(1 << bit for bit in flips[choice].tolist()))
    return masks, parities.T


@lru_cache(maxsize=64)
def _flips(bits: int, distance: int) -> np.ndarray:
    return np.array(list(itertools.combinations(range(bits), distance)))
