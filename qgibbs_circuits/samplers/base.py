"""A sampler in Kossakowski form, and its factorisation."""

from abc import ABC, abstractmethod

import numpy as np

from qgibbs_circuits.arguments import numeric_array
from qgibbs_circuits.errors import InputError, TooLargeError

MAX_FREQUENCIES = 4_200  # every Hamiltonian on 6 qubits has fewer

TOLERANCE = 1e-9
"""How far, against its largest entry, C may be from Hermitian, positive and balanced."""


class Sampler(ABC):
    """The dissipator Σ C[ν,ν'] (A_ν ρ A_ν'† - {A_ν'† A_ν, ρ}/2), for each coupling A.

    A subclass defines `kossakowski`. It then works in `qg.exact`, and in `compile_tfd` through a
    dense dilation.
    """

    @property
    def name(self) -> str:
        """What reports call this sampler."""
        return type(self).__name__

    @property
    def designed(self) -> bool:
        """Whether the planner chooses the sampler's weight."""
        return False

    @abstractmethod
    def kossakowski(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        """C on the distinct Bohr frequencies, which are ascending and symmetric about 0.

        It must be positive semidefinite and obey the KMS condition
        C[-ν',-ν] = C[ν,ν'] e^{β(ν+ν')/2}.
        """

    def responses(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        """Rows Q_r with C = Σ_r Q_r Q_r†, after checking C.

        Each row obeys Q_r(ν) = e^{-βν/2} conj(Q_r(-ν)) by itself. So with B♯_r = Σ_ν Q_r(ν) A_ν,
        B♭_r is its adjoint, and e^{βν/2} is never formed.
        """
        count = len(frequencies)
        if count > MAX_FREQUENCIES:
            raise TooLargeError(
                f"The Kossakowski matrix of {self.name} is factorised densely, on at most "
                f"{MAX_FREQUENCIES:,} Bohr frequencies, and H has {count:,}. Use a DLL sampler."
            )
        matrix = _checked(self.kossakowski(frequencies, beta), frequencies, beta)
        basis = _mirror_basis(count)
        scaled = _without_boltzmann_factors(matrix, beta * frequencies)
        values, vectors = np.linalg.eigh((basis.conj().T @ scaled @ basis).real)
        if values[0] < -TOLERANCE * np.abs(values).max():
            weights = np.abs(basis @ vectors[:, 0])
            worst = np.sort(frequencies[np.argsort(-weights)[: min(6, (weights > 1e-3).sum())]])
            raise InputError(
                "The Kossakowski matrix is not positive semidefinite: it is negative along a "
                f"vector on the Bohr frequencies {', '.join(f'{nu:.6g}' for nu in worst)}."
            )
        kept = values >= 1e-14 * values[-1]
        rows = (basis @ (vectors[:, kept] * np.sqrt(values[kept]))).T
        return rows * np.exp(-np.maximum(beta * frequencies, 0) / 2)


def _checked(given: np.ndarray, frequencies: np.ndarray, beta: float) -> np.ndarray:
    matrix = numeric_array("The Kossakowski matrix", given)
    if matrix.shape != (len(frequencies),) * 2:
        raise InputError(
            f"The Kossakowski matrix has the shape {matrix.shape}, but H has {len(frequencies)} "
            "distinct Bohr frequencies. qg.exact.bohr_frequencies(H) lists them."
        )

    def refuse(defects: np.ndarray, limit: float, fault: str) -> None:
        if defects.max() > limit:
            row, column = np.unravel_index(defects.argmax(), defects.shape)
            raise InputError(
                f"The Kossakowski matrix {fault} at the Bohr frequencies "
                f"ν = {frequencies[row]:.6g} and ν' = {frequencies[column]:.6g}."
            )

    refuse(~np.isfinite(matrix), 0, "is not finite")
    limit = TOLERANCE * np.abs(matrix).max()
    refuse(np.abs(matrix - matrix.conj().T), limit, "is not Hermitian, and so not positive,")
    uphill = beta * np.add.outer(frequencies, frequencies) / 2
    balanced = matrix[::-1, ::-1].T * np.exp(-np.abs(uphill))
    defects = np.abs(matrix - balanced) * (uphill >= 0)
    refuse(defects, limit, "breaks the KMS condition C[-ν',-ν] = C[ν,ν'] exp(β(ν+ν')/2)")
    return matrix


def _without_boltzmann_factors(matrix: np.ndarray, scaled: np.ndarray) -> np.ndarray:
    """C[ν,ν'] e^{β(ν₊+ν'₊)/2}, which the KMS condition makes symmetric under ν → -ν.

    Each entry is taken from whichever of its two mirror images needs the smaller exponent.
    """
    exponents = np.add.outer(*[np.maximum(scaled, 0) / 2] * 2)
    mirrored = exponents[::-1, ::-1]
    entries = np.where(exponents <= mirrored, matrix, matrix[::-1, ::-1].T)
    return entries * np.exp(np.minimum(np.minimum(exponents, mirrored), 700))


def _mirror_basis(count: int) -> np.ndarray:
    """Orthonormal columns v with v[::-1] = conj(v)."""
    identity = np.eye(count)
    return ((1 + 1j) * identity + (1 - 1j) * identity[::-1]) / 2
