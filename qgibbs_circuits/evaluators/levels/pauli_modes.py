"""𝔹†𝔹 on the operators X = σ^{1/4} O σ^{1/4}, for sums O of one-qubit Paulis.

These are its slowest modes at β = 0, and stay close to them while the system is warm.
"""

import numpy as np
import scipy.sparse
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.levels.basis import LevelBasis, in_single, product
from qgibbs_circuits.evaluators.levels.elements import Matrix
from qgibbs_circuits.hamiltonians.couplings import site_couplings

_BAND_RATIO = 8  # each band of levels is this much larger than the last, so 12 qubits have five
_PROBED_LEVELS = 1024  # a smaller system repeats its probes, for traces of the same accuracy
_DEPENDENT = 1e-8  # single precision cannot resolve a trial operator of smaller square norm


class PauliModes:
    """A space of such operators that holds σ^{1/2}, with inner products from random probes.

    The levels are cut into bands, which grow with the energy. Each probe has random phases on one
    band. Only matrices with symmetric |M[a, b]| are measured, so a pair of bands is counted twice
    from the lower one. The heavy levels, being few, are then summed almost exactly.

    Args:
        basis: That of H.
        beta: The inverse temperature.
        mixing: A column for each O, of its coefficients on I and on `site_couplings(n, "XYZ")`.
            None takes each of those alone.
    """

    def __init__(self, basis: LevelBasis, beta: float, mixing: np.ndarray | None = None) -> None:
        size = len(basis.energies)
        qubits = size.bit_length() - 1
        paulis = [SparsePauliOp("I" * qubits), *site_couplings(qubits, "XYZ")]
        matrices = [pauli.to_matrix(sparse=True, force_serial=True) for pauli in paulis]
        self._basis, self._paulis = basis, in_single(scipy.sparse.vstack(matrices, format="csr"))
        self._mixing = np.eye(len(paulis)) if mixing is None else mixing
        self._roots = in_single(np.sqrt(basis.thermal_amplitudes(beta)))[:, None]

        edges = _BAND_RATIO ** np.arange(qubits)
        bands = np.searchsorted(edges, np.argsort(basis.ascending), side="right")[:, None]
        probed = np.tile(np.unique(bands), max(_PROBED_LEVELS // size, 1))
        # Probes other than those that chose `mixing` keep their noise from lowering the bound.
        turns = np.random.RandomState(mixing is not None).random_sample((size, len(probed)))
        self._probes = in_single(np.exp(2j * np.pi * turns) * (bands == probed))
        self._row_weights = np.sqrt(1 + np.sign(bands - probed))[..., None]
        self._images = self._apply(self._probes)

    def form(self, coupling: Matrix, response: np.ndarray) -> np.ndarray:
        """The matrix of ½ ‖B♯ X - X B♭‖² for one coupling and a response in single precision."""
        images = self._images.reshape(len(response), -1)
        sharp_last, flat_first = np.zeros_like(images), np.zeros_like(self._probes)
        for rows, columns, entries in coupling.tiles():
            sharp = response[rows, columns] * entries
            sharp_last[rows] += product(sharp, images[columns])
            flat_first[columns] += product(sharp.T, self._probes[rows].conj()).conj()
        flat_first *= -1 if coupling.factor.imag else 1
        residuals = sharp_last.reshape(self._images.shape) - self._apply(flat_first)
        return abs(coupling.factor) ** 2 / 2 * self._inner_products(residuals)

    def slowest(self, form: np.ndarray, count: int) -> tuple[float, np.ndarray]:
        """The second eigenvalue of a sum of forms, and the `mixing` of I and `count` slow modes."""
        norms, directions = np.linalg.eigh(self._inner_products(self._images))
        kept = norms > _DEPENDENT * norms[-1]
        frame = directions[:, kept] / np.sqrt(norms[kept])
        values, modes = np.linalg.eigh(frame.T @ form @ frame)
        slow = self._mixing @ frame @ modes[:, 1 : count + 1]
        mixing = np.c_[self._mixing[:, 0], slow / np.linalg.norm(slow, axis=0)]
        return float(values[1:].min(initial=np.inf)), mixing

    def _apply(self, columns: np.ndarray) -> np.ndarray:
        """X times the columns, with a last axis for X."""
        turned = self._paulis @ self._basis.to_states(self._roots * columns)
        mixed = turned.reshape(-1, columns.size).T @ in_single(self._mixing)
        images = self._roots * self._basis.to_levels(mixed.reshape(len(columns), -1))
        return images.reshape(*columns.shape, -1)

    def _inner_products(self, images: np.ndarray) -> np.ndarray:
        rows = (images * self._row_weights).reshape(self._probes.size, -1)
        parts = np.r_[rows.real, rows.imag]
        return parts.T @ parts
