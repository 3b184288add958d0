"""𝔹†𝔹 as a map on 2^n × 2^n matrices, so that no 4^n × 4^n matrix is built."""

import copy
import math

import numpy as np

from qgibbs_circuits.memory import require_bytes

_ROUNDING = 1e-12  # an imaginary part this small comes from the phases of eigenvectors
_FLUSHED = 1e-12  # of the largest entry: products of smaller ones would be subnormal, and slow


class Gram:
    """X → D X + X D - Σ_j (S_j X S_j + S_j† X S_j†).

    With the default D = Σ S_j† S_j, this is 𝔹†𝔹 for the factors 𝔹_j X = S_j X - X S_j†. The map
    keeps X Hermitian, so it is real and symmetric on the vectors that `coordinates` gives.
    """

    def __init__(self, stack: np.ndarray, decay: np.ndarray | None = None) -> None:
        self._side = side = stack.shape[-1]
        stack = fewest_channels(stack) if len(stack) > 2 * side**2 else stack
        tall = stack.reshape(-1, side)
        self._decay = tall.conj().T @ tall if decay is None else decay
        self._wide = _side_by_side(stack)
        # For a real H each S_j is real or imaginary, and the map takes half the arithmetic.
        real, imaginary = (np.abs(part).max(axis=(1, 2)) for part in (stack.real, stack.imag))
        self._is_real = decay is None and bool(
            np.minimum(real, imaginary).max() <= _ROUNDING * max(real.max(), imaginary.max())
        )
        if self._is_real:
            signs = np.where(real >= imaginary, 1.0, -1.0)[:, None, None]
            plain = np.where(signs > 0, stack.real, stack.imag)
            both = np.concatenate([plain, plain.swapaxes(1, 2)])
            self._decay, self._wide = np.ascontiguousarray(self._decay.real), _side_by_side(both)
            self._signed = np.concatenate([signs, signs]) * both

    def in_single_precision(self) -> "Gram":
        """The same map, twice as fast, with rounding errors of about 1e-7 of its norm."""
        single = copy.copy(self)
        single._decay, single._wide = _single(self._decay), _single(self._wide)
        if self._is_real:
            single._signed = _single(self._signed)
        return single

    def __call__(self, vector: np.ndarray) -> np.ndarray:
        if np.iscomplexobj(vector):
            return self(vector.real) + 1j * self(vector.imag)
        if self._is_real:
            matrix = np.ascontiguousarray(vector, self._wide.dtype).reshape(self._side, -1)
            exchanged = self._wide @ (matrix @ self._signed).reshape(-1, self._side)
            result = self._decay @ matrix + matrix @ self._decay - exchanged
            return result.ravel().astype(float, copy=False)
        matrix = from_coordinates(vector.astype(self._wide.real.dtype, copy=False))
        products = matrix @ self._wide  # X S_j, side by side
        stacked = products.reshape(self._side, -1, self._side).swapaxes(0, 1)
        half = self._decay @ matrix - self._wide @ stacked.reshape(-1, self._side)
        result = half + half.conj().T
        return (result.real + result.imag).ravel().astype(float, copy=False)

    def equivalent(self, vector: np.ndarray) -> np.ndarray:
        """A vector with the same weight on each eigenvalue, and real if that can be had.

        A real map keeps symmetric and antisymmetric matrices apart, so the phase between the two
        parts is free. Overlaps with symmetric matrices, such as the TFD, do not change either.
        """
        if not (self._is_real and np.iscomplexobj(vector)):
            return vector
        matrix = from_coordinates(vector)
        return matrix.real.ravel() if np.abs(matrix.imag).max() <= _ROUNDING else vector


def _single(array: np.ndarray) -> np.ndarray:
    single = array.astype(np.complex64 if np.iscomplexobj(array) else np.float32, order="C")
    parts = single.view(np.float32)
    sizes = np.abs(parts)
    parts *= sizes > _FLUSHED * sizes.max()
    return single


def _side_by_side(stack: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(stack.swapaxes(0, 1)).reshape(stack.shape[-1], -1)


def coordinates(matrix: np.ndarray) -> np.ndarray:
    """A unitary map from matrices to vectors that takes Hermitian matrices to real vectors."""
    vector = ((1 - 1j) * matrix + (1 + 1j) * matrix.T).ravel() / 2
    return vector if np.abs(vector.imag).max() > 1e-14 else vector.real


def from_coordinates(vector: np.ndarray) -> np.ndarray:
    """The inverse of `coordinates`."""
    square = vector.reshape(math.isqrt(len(vector)), -1)
    return ((1 + 1j) * square + (1 - 1j) * square.T) / 2


def fewest_channels(stack: np.ndarray) -> np.ndarray:
    """Real orthogonal combinations of the S_j, which have the same 𝔹†𝔹, without the null ones."""
    rows = np.ascontiguousarray(stack, dtype=complex).reshape(len(stack), -1).view(float)
    _, values, directions = np.linalg.svd(np.linalg.qr(rows, mode="r"), full_matrices=False)
    kept = (values[:, None] * directions)[values >= 1e-11 * values[0]]
    return np.ascontiguousarray(kept).view(complex).reshape(-1, *stack.shape[1:])


def evolved_stack(
    stack: np.ndarray, bohr: np.ndarray, times: np.ndarray, masses: np.ndarray
) -> np.ndarray:
    """√masses[k] S_j(t_k) for each j and then each k, in the eigenbasis that has these `bohr`."""
    require_bytes(
        5 * stack.nbytes * len(times),
        task="Stacking the factors at every quadrature point",
        advice="Use a smaller system, or the lean construction.",
    )
    phases = np.sqrt(masses)[:, None, None] * np.exp(1j * np.multiply.outer(times, bohr))
    return (stack[:, None] * phases).reshape(-1, *bohr.shape)
