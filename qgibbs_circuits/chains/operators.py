"""Maps on the matrices of a chain, as real matrix product operators (MPOs).

The state of a system and its copy is a 2^n × 2^n matrix X. Here it is expanded in Pauli strings,
so that a site has the four states I, X, Y and Z. A map that keeps X Hermitian is then real, even
if H is complex. An MPO is a list of tensors with the axes left, input, output and right.
"""

from typing import NamedTuple

import numpy as np

PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])

Operator = list[np.ndarray]

# [r, s, q, p] is the coefficient of the Pauli matrix p in the product r q s.
_PRODUCTS = np.einsum("pab,rbc,qcd,sda->rsqp", PAULIS, PAULIS, PAULIS, PAULIS) / 2

# Equal bonds of the two K in K X K act on Bell pairs with a mean of 1, and unequal ones with a mean
# of 0. Dropping the former shifts the energy in first order, so they are kept this much longer.
_DIAGONAL_BONUS = 30


class Truncation(NamedTuple):
    """Each bond keeps at most `bond` singular values, and none below `tolerance`."""

    tolerance: float
    bond: int

    def kept(self, values: np.ndarray) -> np.ndarray:
        """A mask of the values that stay, which always holds the largest."""
        ranked = np.sort(values, axis=None)[::-1]
        first_dropped = ranked[self.bond] if self.bond < len(ranked) else 0.0
        mask = values > max(self.tolerance, first_dropped)
        mask.flat[values.argmax()] = True
        return mask


def sandwich(matrix: np.ndarray, sign: float, truncation: Truncation) -> Operator:
    """X → sign · K X K for the Hermitian `matrix` K.

    A bond of the map is a pair of bonds of K, and its singular value is the product of theirs.
    Exchanging the two conjugates the tensor, so its real and imaginary parts fit in one real array.
    """
    size = float(np.linalg.norm(matrix)) / len(matrix) ** 0.5 or 1.0
    tensors, spectra = _pauli_train(
        matrix, truncation._replace(tolerance=truncation.tolerance / size)
    )
    return train_sandwich(tensors, spectra, sign, truncation)


def train_sandwich(
    tensors: list[np.ndarray], spectra: list[np.ndarray], sign: float, truncation: Truncation
) -> Operator:
    """`sandwich`, from K's Pauli coefficients as a product of tensors, and its singular values."""
    weights = (np.outer(s, s) + _DIAGONAL_BONUS * np.diag(s**2) for s in spectra)
    pairs = [np.nonzero(truncation.kept(weight)) for weight in weights]
    result = []
    for tensor, (a, b), (c, d) in zip(tensors, pairs, pairs[1:], strict=False):
        by_bonds = tensor.swapaxes(1, 2)
        real, imaginary = (
            np.tensordot(by_bonds[i][:, c, :, None] * by_bonds[j][:, d, None, :], products, 2)
            for i, j, products in ((a, b, _PRODUCTS.real), (b, a, _PRODUCTS.imag))
        )
        result.append((real + imaginary).transpose(0, 2, 3, 1))
    return [sign * result[0], *result[1:]]


def anticommutator(matrix: np.ndarray, truncation: Truncation) -> Operator:
    """X → D X + X D for the Hermitian `matrix` D, which is twice the real part of X → D X."""
    return train_anticommutator(_pauli_train(matrix, truncation)[0])


def left_product(tensors: list[np.ndarray]) -> Operator:
    """X → D X, from D's Pauli coefficients as a product of tensors. This MPO is complex."""
    return [np.einsum("arb,rqp->aqpb", tensor, _PRODUCTS[:, 0]) for tensor in tensors]


def train_anticommutator(tensors: list[np.ndarray]) -> Operator:
    """`anticommutator`, from D's Pauli coefficients as a product of tensors."""
    result = []
    for product in left_product(tensors):
        rows = ((product.real, product.imag), (-product.imag, product.real))
        result.append(np.concatenate([np.concatenate(row, axis=3) for row in rows]))
    result[0] = 2 * result[0][:1]
    result[-1] = result[-1][..., :1]
    return result


def _pauli_train(
    matrix: np.ndarray, truncation: Truncation
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """A Hermitian matrix's Pauli coefficients as a product of tensors, from qubit 0 up.

    Also the singular values of every bond, with a 1 for each end.
    """
    sites = len(matrix).bit_length() - 1
    axes = [axis for qubit in reversed(range(sites)) for axis in (qubit, sites + qubit)]
    rest = matrix.reshape((2,) * 2 * sites).transpose(axes)
    for _ in range(sites):
        rest = rest.reshape(4, -1).T @ PAULIS.reshape(4, 4).conj().T / 2
    rest, tensors, spectra = rest.real.reshape(1, -1), [], [np.ones(1)]
    for _ in range(sites - 1):
        rest = rest.reshape(4 * len(rest), -1)
        triangle = np.asarray(np.linalg.qr(rest.T, mode="r"))  # spares the long singular vectors
        columns, values, _ = np.linalg.svd(triangle.T, full_matrices=False)
        kept = truncation.kept(values)
        tensors.append(columns[:, kept].reshape(-1, 4, kept.sum()))
        spectra.append(values[kept])
        rest = columns[:, kept].T @ rest
    return [*tensors, rest.reshape(-1, 4, 1)], [*spectra, np.ones(1)]
