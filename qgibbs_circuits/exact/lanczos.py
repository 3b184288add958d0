"""The low end of a spectrum, by the Lanczos method.

ARPACK restarts from random vectors that it draws itself, so the last digits of the gap, and with
them the circuit, could differ between calls. It also discards the Krylov space, which gives the
output of every polynomial filter here at no further cost.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.linalg

from qgibbs_circuits.errors import PlanningError

ROUNDING = 1e-15
"""The rounding error of one product with an operator of norm 1."""

_MAX_VECTORS = 2048
_CHECK_EVERY = 6


class Modes(NamedTuple):
    """Eigenpairs that span a start. Mode i is the vector `mixing[:, i] @ basis`.

    `start` has a row for each mode, and a column for each component of a mixed state.
    """

    values: np.ndarray
    start: np.ndarray
    mixing: np.ndarray
    basis: np.ndarray


class Eigenbasis:
    """What `Krylov` offers, for a mixed start MM† and a real operator that is small enough."""

    def __init__(self, operator: Callable[[np.ndarray], np.ndarray], start: np.ndarray) -> None:
        identity = np.eye(len(start))
        values, vectors = np.linalg.eigh([operator(row) for row in identity])
        self._modes = Modes(values, vectors.T @ start, vectors, identity)

    def lowest(self, *, absolute: float) -> tuple[float, np.ndarray]:
        """The lowest eigenvalue and its vector."""
        return float(self._modes.values[0]), self._modes.mixing[:, 0]

    def modes(self, degree: int) -> Modes:
        """All eigenpairs."""
        return self._modes


class Krylov:
    """The Krylov space of a Hermitian `operator` of norm at most 1, from `start`.

    With `without`, a unit vector, the operator is restricted to its orthogonal complement.
    """

    def __init__(
        self,
        operator: Callable[[np.ndarray], np.ndarray],
        start: np.ndarray,
        without: np.ndarray | None = None,
    ) -> None:
        self._operator = operator
        self._vectors = np.empty((32, len(start)), dtype=start.dtype)
        self._skipped = self._count = 0
        self._diagonal: list[float] = []
        self._off_diagonal: list[float] = []
        if without is not None:
            self._store(without)
            self._skipped = 1
        start, norm = self._orthogonalise(start)
        self._next: np.ndarray | None = start / norm

    @property
    def basis(self) -> np.ndarray:
        """Orthonormal rows, of which the first is the start."""
        return self._vectors[self._skipped : self._count]

    def grow(self, size: int) -> None:
        """Reach `size` vectors, or all that there are."""
        while self._next is not None and len(self._diagonal) < size:
            if self._count == _MAX_VECTORS:
                raise PlanningError(
                    f"The gap is too small to find in {_MAX_VECTORS} Lanczos steps. "
                    "Lower beta, or pass couplings that connect the low-energy states."
                )
            self._store(self._next)
            image = self._operator(self._next)
            self._diagonal.append(np.vdot(self._next, image).real)
            image = image - self._diagonal[-1] * self._next
            if self._off_diagonal:
                image -= self._off_diagonal[-1] * self._vectors[self._count - 2]
            image, norm = self._orthogonalise(image)
            self._off_diagonal.append(norm)
            exhausted = norm < ROUNDING or self._count == len(image)
            self._next = None if exhausted else image / norm

    def lowest(
        self, *, relative: float = 0.0, absolute: float = 0.0, above: float = -np.inf
    ) -> tuple[float, np.ndarray]:
        """The lowest eigenvalue and its vector, to a residual within either tolerance.

        It stops early at a value below `above`, which then only bounds the eigenvalue.
        """
        while True:
            self.grow(len(self._diagonal) + max(_CHECK_EVERY, len(self._diagonal) // 10))
            (value,), vector = self._solve(select="i", select_range=(0, 0))
            residual = abs(self._off_diagonal[-1] * vector[-1, 0])
            found = self._next is None or residual <= max(relative * value, absolute, ROUNDING)
            if found or value < above:
                return float(value), vector[:, 0] @ self.basis

    def modes(self, degree: int) -> Modes:
        """Ritz pairs, with which polynomials up to `degree` act exactly on the start."""
        self.grow(degree + 1)
        values, vectors = self._solve()
        return Modes(values, vectors[0][:, None], vectors, self.basis)

    def _solve(self, **selection: object) -> tuple[np.ndarray, np.ndarray]:
        return scipy.linalg.eigh_tridiagonal(self._diagonal, self._off_diagonal[:-1], **selection)

    def _store(self, vector: np.ndarray) -> None:
        if self._count == len(self._vectors):
            self._vectors = np.concatenate([self._vectors, np.empty_like(self._vectors)])
        self._vectors[self._count] = vector
        self._count += 1

    def _orthogonalise(self, vector: np.ndarray) -> tuple[np.ndarray, float]:
        """The part of `vector` outside the known ones, and its norm."""
        known = self._vectors[: self._count]
        for _ in range(2):
            components = (known @ vector.conj()).conj()
            vector = vector - components @ known
            square = np.vdot(vector, vector).real
            if square > np.vdot(components, components).real:  # too little cancelled to leave error
                break
        return vector, float(square) ** 0.5


def lowest_beside(
    operator: Callable[[np.ndarray], np.ndarray],
    vector: np.ndarray,
    guess: np.ndarray | None = None,
    tolerance: float = 1e-5,
    above: float = -np.inf,
) -> tuple[float, np.ndarray]:
    """The lowest eigenpair of a real operator on the complement of `vector`, as in `lowest`."""
    if guess is None:
        guess = np.random.RandomState(0).standard_normal(len(vector))
    return Krylov(operator, guess, without=vector).lowest(relative=tolerance, above=above)
