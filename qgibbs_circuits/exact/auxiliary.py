"""The paper's auxiliary dynamics on the system and its copy.

Its jump operators are U_j (I ⊗ B♯_j - (B♭_j)ᵀ ⊗ I), where U_j is the `dressing` of coupling j on
the system, or the identity if `dressed` is False. The thermofield double is stationary.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from qiskit.quantum_info import DensityMatrix, SparsePauliOp, Statevector
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigs

from qgibbs_circuits.arguments import check_real, numeric_array
from qgibbs_circuits.errors import InputError, QGibbsError
from qgibbs_circuits.exact.gram import coordinates, from_coordinates
from qgibbs_circuits.exact.jumps import Dynamics, check_dynamics, jumps_of
from qgibbs_circuits.exact.spectrum import BOHR_TOLERANCE
from qgibbs_circuits.hamiltonians.couplings import coupling_matrices, dressing
from qgibbs_circuits.memory import require_amplitudes
from qgibbs_circuits.samplers.base import Sampler


def auxiliary_lindbladian(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    dressed: bool = True,
) -> np.ndarray:
    """The dense generator, of size 16^n × 16^n, which acts on `rho.flatten("F")`."""
    return _Auxiliary(check_dynamics(hamiltonian, beta, sampler, couplings), dressed).dense()


def auxiliary_gap(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    dressed: bool = True,
) -> float:
    """The least decay rate, -max Re λ over all eigenvalues but the thermofield double's.

    It is 0, up to rounding, if other states are stationary too. Above 2 qubits nothing larger
    than a density matrix is built.
    """
    sampled = check_dynamics(hamiltonian, beta, sampler, couplings)
    dynamics = _Auxiliary(sampled, dressed)
    if sampled.hamiltonian.num_qubits <= 2:
        return max(float(np.sort(-np.linalg.eigvals(dynamics.dense()).real)[1]), 0.0)

    stationary = np.outer(dynamics.tfd, dynamics.tfd.conj())
    scale = float(np.linalg.norm(dynamics.decay, 2)) or 1.0

    def shifted(vector: np.ndarray) -> np.ndarray:
        """1 + 𝓛/scale, with the stationary eigenvalue moved from 1 to -1."""
        rho = from_coordinates(vector)
        return coordinates(rho + dynamics(rho) / scale - 2 * np.trace(rho) * stationary).real

    operator = LinearOperator((stationary.size,) * 2, matvec=shifted, dtype=float)
    # The slowest modes are a positive matrix, or coherences with the stationary state.
    noise = np.random.RandomState(0).standard_normal(stationary.shape)
    guess = np.eye(len(noise)) + noise / math.sqrt(len(noise))
    try:
        (value,), _ = eigs(
            operator, k=1, which="LR", v0=guess.ravel(), ncv=48, tol=1e-9, maxiter=200
        )
    except ArpackNoConvergence as error:
        raise QGibbsError("The auxiliary gap is too small to resolve. Lower beta.") from error
    return max(scale * float(1 - value.real), 0.0)


def auxiliary_evolution(
    hamiltonian: SparsePauliOp,
    beta: float,
    time: float,
    *,
    state: Statevector | DensityMatrix | ArrayLike | None = None,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    dressed: bool = True,
) -> DensityMatrix:
    """e^{t𝓛} applied to `state`, on 2n qubits. None means Bell pairs.

    Nothing larger than a density matrix is built. Entries are accurate to about 1e-9.
    """
    from scipy.integrate import solve_ivp  # here, because few callers need this slow import

    time = check_real("time", time, minimum=0)
    dynamics = _Auxiliary(check_dynamics(hamiltonian, beta, sampler, couplings), dressed)
    side = len(dynamics.tfd)
    bell = np.eye(math.isqrt(side)).ravel() / side**0.25
    rho = numeric_array("state", bell if state is None else state)
    rho = np.outer(rho, rho.conj()) if rho.ndim == 1 else rho
    if rho.shape != (side, side) or not np.allclose(rho, rho.conj().T, atol=1e-10):
        raise InputError(f"state must be a vector or a Hermitian matrix of dimension {side}.")
    if time == 0:
        return DensityMatrix(rho)
    solution = solve_ivp(
        lambda _, vector: coordinates(dynamics(from_coordinates(vector))).real,
        (0, time),
        coordinates(rho).real,
        method="DOP853",
        t_eval=[time],
        rtol=1e-9,
        atol=1e-11,
    )
    return DensityMatrix(from_coordinates(solution.y[:, -1]))


class _Auxiliary:
    """The generator as a map on Hermitian matrices."""

    def __init__(self, dynamics: Dynamics, dressed: bool) -> None:
        self._qubits = dynamics.hamiltonian.num_qubits
        require_amplitudes(
            4 * self._qubits, copies=40, task="The auxiliary dynamics", advice="Use fewer qubits."
        )
        jumps = jumps_of(dynamics, BOHR_TOLERANCE)
        self._sharp = jumps.spectrum.from_eigenbasis(jumps.sharp(dynamics.couplings))
        identity = SparsePauliOp("I" * self._qubits)
        unitaries = tuple(dressing(a) if dressed else identity for a in dynamics.couplings)
        self._dressings = np.repeat(coupling_matrices(unitaries), len(jumps.responses), axis=0)
        self.tfd = jumps.spectrum.tfd(dynamics.beta)
        one = np.eye(len(self.tfd))
        self.decay = sum(_factor(s.conj().T, _factor(s, one)) for s in self._sharp)

    def __call__(self, rho: np.ndarray) -> np.ndarray:
        result = -(self.decay @ rho)
        result = (result + result.conj().T) / 2
        for sharp, unitary in zip(self._sharp, self._dressings, strict=True):
            half = _on_system(unitary, _factor(sharp, rho))
            result += _on_system(unitary, _factor(sharp, np.ascontiguousarray(half.conj().T)))
        return result

    def dense(self) -> np.ndarray:
        require_amplitudes(
            8 * self._qubits,
            copies=3,
            task="The dense auxiliary Lindbladian",
            advice="auxiliary_gap and auxiliary_evolution do not need it.",
        )
        one = np.eye(len(self.tfd))
        generator = -(np.kron(one, self.decay) + np.kron(np.conj(self.decay), one)) / 2
        for sharp, unitary in zip(self._sharp, self._dressings, strict=True):
            jump = _on_system(unitary, _factor(sharp, one))
            generator += np.kron(jump.conj(), jump)
        return generator


def _on_system(operator: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return (operator @ columns.reshape(*operator.shape, -1)).reshape(columns.shape)


def _factor(sharp: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """(I ⊗ S - conj(S) ⊗ I) times each column."""
    on_copy = sharp.conj() @ columns.reshape(len(sharp), -1)
    return _on_system(sharp, columns) - on_copy.reshape(columns.shape)
