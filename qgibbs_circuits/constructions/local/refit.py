"""Choose the strings of one B♯, and their coefficients, for a given price of a string.

B♯ annihilates the thermofield double if M = e^{βH/4} B♯ e^{-βH/4} is Hermitian. The residual of a
fit is the sum of the squares of the imaginary parts of M's Pauli coefficients.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from qgibbs_circuits.constructions.local.surroundings import Surrounding
from qgibbs_circuits.hamiltonians.commutators import PackedSum, SeriesTooLongError

# These three are in units of √price, the coefficient at which a string just pays for itself.
CANDIDATE_SIZE = 10.0  # the refit makes up for smaller strings by moving the larger ones
SERIES_CUTOFF = 0.04  # leaves the truncation a small part of the residual
ROUNDING = 1 / 64  # costs no accuracy, and makes mirror images exactly equal

# These four are in units of the price.
NORM_PRICE = 20.0  # for a unit of ‖c‖₁, to which the filter's degree is proportional
DRIFT_PRICE = 5.0  # for moving towards an operator that commutes with H and so opens no gap
SITE_PRICE = 4.0  # for a site of the window, whose swaps the couplings of a site share
NEW_STRING_PRICE = 8.0  # a string that no other site uses lengthens the LCU that all sites share

MANY_STRINGS = 128  # a longer fit has a larger residual, and so can afford a coarser cutoff
MAX_COARSENING = 3.0  # beyond this the truncation outweighs the rest of the residual

_FILLED = 0.1  # the share of nonzero entries from which a full row is quicker
_TIE = 1e-5  # in prices: above the rounding of a profit, and far below its usual spacing


class SharpFit(NamedTuple):
    """A B♯ for a coupling of unit norm, and its residual with the truncation's."""

    sharp: PackedSum
    residual: float


def residual_of(sharp: PackedSum, surrounding: Surrounding, price: float) -> float:
    """The residual of any B♯ in this surrounding, by one expansion."""
    image, lost = surrounding.region.conjugation.of_sum(sharp, SERIES_CUTOFF * math.sqrt(price))
    return float(np.sum(image.coefficients.imag**2)) + lost


class Elimination:
    """Backward elimination from the largest strings of e^{-βH/4} A e^{βH/4}.

    The unknowns are the real and imaginary parts of the coefficients, but the real parts on A's
    own strings stay those of A. Each call of `fit` goes on from the strings that the last one
    kept, so prices must rise from `lowest_price`.
    """

    def __init__(self, surrounding: Surrounding, lowest_price: float, max_strings: int) -> None:
        unit, coupling = math.sqrt(lowest_price), surrounding.coupling
        self._region = surrounding.region
        self.strings, guess = _candidates(surrounding, unit)
        if len(self.strings) > max_strings:
            raise SeriesTooLongError
        count, sizes = len(self.strings), np.abs(guess)
        cutoff = SERIES_CUTOFF * unit * min(max(1, count / MANY_STRINGS), MAX_COARSENING)
        images, self._lost = self._region.conjugation.of_each(
            self.strings, cutoff / np.maximum(sizes, unit)
        )
        # The imaginary parts come first, because they multiply the real parts of the images.
        self._values = np.r_[guess.imag, coupling.coefficients, guess.real[len(coupling.strings) :]]
        self._fixed = count + np.arange(len(coupling.strings))
        free = np.abs(self._values) > unit * CANDIDATE_SIZE / 4
        free[self._fixed] = False
        self._free = np.flatnonzero(free)
        self._images = images
        columns = images[:, self._free]
        # What an image lost counts too, so that the fit does not lean on a crudely known string.
        self._gram = _gram(columns.tocsr()) + np.diag(self._lost[self._free % count])
        self._pull = -(columns.T @ (images[:, self._fixed] @ coupling.coefficients))

    def fit(self, price: float, shared: np.ndarray) -> SharpFit:
        """The fit that minimises residual + price × (strings + penalties), locally.

        Args:
            price: The residual that one string is worth.
            shared: For each of `strings`, whether the LCU has it anyway.
        """
        prices = price * np.where(shared, 1, NEW_STRING_PRICE)
        prices[: len(self._fixed)] = -np.inf
        while len(self._free):
            root = self._solve(price)
            # The parabola misses half of what ‖c‖₁ gains when a coefficient goes to 0.
            gains = prices + price * NORM_PRICE * self._sizes() / 2
            spare = self._spare_strings(root, gains, price)
            if not len(spare):
                spare = self._spare_shell(root, gains, price)
            if not len(spare):
                break
            self._keep(np.delete(np.arange(len(self._free)), spare))
        return self._rounded(2.0 ** math.floor(math.log2(ROUNDING * math.sqrt(price))))

    def _solve(self, price: float) -> np.ndarray:
        """Refit the free unknowns, and return R such that RᵀR inverts the normal equations.

        ‖c‖₁ is replaced by the parabola that touches it at the previous coefficients.
        """
        count, free = len(self.strings), self._free
        sizes = self._sizes() + ROUNDING * math.sqrt(price)
        ridge = price * (NORM_PRICE / (2 * sizes[free % count]) + DRIFT_PRICE * (free >= count))
        matrix = self._gram.copy()
        matrix.flat[:: len(free) + 1] += ridge
        root = _inverse_root(matrix)
        self._values[free] = root.T @ (root @ self._pull)
        return root

    def _spare_strings(self, root: np.ndarray, gains: np.ndarray, price: float) -> np.ndarray:
        """The places in `_free` of the strings that cost more than their removal would."""
        count, values = len(self.strings), self._values[self._free]
        owners = self._free % count
        alone = np.bincount(owners, values**2 / np.einsum("ij,ij->j", root, root), count)
        profits = (gains - alone)[owners]
        places = np.argsort(-profits, kind="stable")[: np.count_nonzero(profits > 0)]
        if not len(places):
            return places
        # Two strings may each be spare while the other stays, so remove them in turn. Mirror
        # images have equal profits, and go or stay together.
        in_turn = self._losses(root, places)
        groups = np.r_[0, np.cumsum(-np.diff(profits[places]) > _TIE * price)]
        shares = (gains / np.maximum(np.bincount(owners, minlength=count), 1))[owners[places]]
        return places[np.bincount(groups, shares - in_turn)[groups] > 0]

    def _spare_shell(self, root: np.ndarray, gains: np.ndarray, price: float) -> np.ndarray:
        """The places in `_free` that reach the window's outer shell, if it costs too much."""
        owners = self._free % len(self.strings)
        outer, sites = self._region.outermost(self.strings[owners])
        places = np.flatnonzero(outer)
        gain = gains[np.unique(owners[places])].sum() + SITE_PRICE * price * sites
        return places if sites and self._losses(root, places).sum() < gain else places[:0]

    def _losses(self, root: np.ndarray, places: np.ndarray) -> np.ndarray:
        """How the objective grows as each unknown in turn is set to 0 and the rest are refitted."""
        block = root[:, places]
        return (_inverse_root(block.T @ block) @ self._values[self._free[places]]) ** 2

    def _sizes(self) -> np.ndarray:
        return np.hypot(*self._values.reshape(2, -1))

    def _keep(self, places: np.ndarray) -> None:
        self._free, self._pull = self._free[places], self._pull[places]
        self._gram = self._gram[places][:, places]

    def _rounded(self, step: float) -> SharpFit:
        values = np.zeros_like(self._values)
        values[self._fixed] = self._values[self._fixed]
        values[self._free] = np.rint(self._values[self._free] / step) * step
        imaginary, real = values.reshape(2, -1)
        coefficients = real + 1j * imaginary
        residual = np.sum((self._images @ values) ** 2) + self._lost @ np.abs(coefficients) ** 2
        used = coefficients != 0
        return SharpFit(PackedSum(self.strings[used], coefficients[used]), float(residual))


def _candidates(surrounding: Surrounding, unit: float) -> PackedSum:
    """A's strings and then the largest others of e^{-βH/4} A e^{βH/4}, at about A's scale."""
    coupling = surrounding.coupling
    image, _ = surrounding.region.conjugation.of_sum(coupling, CANDIDATE_SIZE * unit / 4)
    own = np.searchsorted(image.strings, coupling.strings)
    series = image.coefficients.conj() / (image.coefficients[own].real @ coupling.coefficients)
    large = np.abs(series) > CANDIDATE_SIZE * unit
    large[own] = False
    chosen = np.r_[own, np.flatnonzero(large)]
    return PackedSum(image.strings[chosen], series[chosen])


def _gram(matrix: sparse.csr_array) -> np.ndarray:
    """MᵀM. The few rows that are well filled hold most of the work, and go to BLAS."""
    filled = np.diff(matrix.indptr) > _FILLED * matrix.shape[1]
    full, rest = matrix[filled].toarray(), matrix[~filled]
    return full.T @ full + (rest.T @ rest).toarray()


def _inverse_root(matrix: np.ndarray) -> np.ndarray:
    """The inverse of the lower Cholesky factor. `matrix` is overwritten."""
    lower, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
    if failed:
        raise SeriesTooLongError
    return lapack.dtrtri(lower, lower=True, overwrite_c=True)[0]
