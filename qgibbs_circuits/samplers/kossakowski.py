"""A user's own Kossakowski matrix."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from qgibbs_circuits.arguments import numeric_array
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.samplers.base import Sampler

_Entries = ArrayLike | Callable[[np.ndarray], ArrayLike]


class Kossakowski(Sampler):
    """A sampler given by its matrix C, or by a factor Q with C = QQ†.

    Rows follow `qg.exact.bohr_frequencies(H)`. Either argument may also be a function that takes
    that array. C is checked when H and β are known. Circuits use a dense dilation, which is not
    scalable.

    Args:
        matrix: C, positive semidefinite, with C[-ν',-ν] = C[ν,ν'] e^{β(ν+ν')/2}.
        factor: Q, with one column for each jump operator.
    """

    def __init__(self, matrix: _Entries | None = None, *, factor: _Entries | None = None) -> None:
        if (matrix is None) == (factor is None):
            raise InputError("Pass either the Kossakowski matrix or its factor, and not both.")
        entries = factor if matrix is None else matrix
        self._is_factor = matrix is None
        self._entries = entries if callable(entries) else numeric_array("C or Q", entries)

    @property
    def name(self) -> str:
        return "kossakowski"

    def kossakowski(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        given = self._entries(frequencies.copy()) if callable(self._entries) else self._entries
        entries = numeric_array("C or Q", given)
        if not self._is_factor:
            return entries
        if entries.ndim not in (1, 2):
            raise InputError(f"The factor Q must be a matrix, not of shape {entries.shape}.")
        columns = entries[:, None] if entries.ndim == 1 else entries
        return columns @ columns.conj().T

    def __repr__(self) -> str:
        return f"Kossakowski({'factor' if self._is_factor else 'matrix'}=...)"
