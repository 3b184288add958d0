"""The gap of the lean 𝔹†𝔹, from upper bounds in three subspaces and a measured allowance."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.levels.basis import in_single
from qgibbs_circuits.evaluators.levels.elements import Elements, key_of
from qgibbs_circuits.evaluators.levels.level_modes import low_level_bound, population_bound
from qgibbs_circuits.evaluators.levels.pauli_modes import PauliModes
from qgibbs_circuits.evaluators.levels.responses import BuiltResponses, ideal_response
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.couplings import Couplings, stack_norm
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.quantity import Quantity, estimate_between
from qgibbs_circuits.progress import tracked

METHOD = "variational bounds from H's levels, calibrated on 6 to 8 qubits"

_SLOW_PAULIS = 8  # so many of the ideal response's slowest modes span those of a filter near it
_LOW_SHARE = 16  # one level in so many is low. A fixed number would flatter the small systems.
_LOW_WORK = 128**3  # bounds the multiplications in a Lanczos step, for each coupling
_ROUGH_LOW_LEVELS = 32  # few enough to cost nothing
_RESOLVED = 1e-9  # against the rate of jumps on a qubit, a smaller gap may be rounding error

# The least bound exceeds the gap by up to excess × slowdown^power, where the slowdown is the rate
# of jumps on a qubit over that bound. benchmarks/dense_gaps.py holds these constants to account.
_DESIGNED_EXCESS = 1.2  # a designed filter is broad, and its warm modes are nearly Paulis
_GIVEN_EXCESS = 1.8  # under a narrow one, they lie between Paulis and populations
_EXCESS_POWER = 0.35  # cold SYK and random sums need 0.23, and the worst random chain 0.3
_TRUSTED_SLOWDOWN = 200.0  # beyond it a barrier may set the gap, and barriers grow with the size
_NOISE = 1.2  # sampled traces may put the bound below the gap, by 8% in the worst case seen


class Bounds(NamedTuple):
    """Upper bounds on the gap, and the rate of jumps on a qubit if all were as fast as most."""

    paulis: float
    populations: float
    low_levels: float
    rate: float


class GapEstimator:
    """Gaps for one Hamiltonian. What depends only on one coupling and the sampler is kept."""

    def __init__(self, elements: Elements) -> None:
        self._elements, self._basis = elements, elements.basis
        self._forms: dict[Hashable, np.ndarray] = {}

    def rough(self, dynamics: Dynamics) -> float:
        """The least bound for the sampler's ideal response, or 0 if it is not resolved."""
        if _has_conserved_pauli(dynamics):
            return 0.0
        responses = [ideal_response(self._basis.energies, dynamics.beta, dynamics.sampler)]
        paulis, _ = self._ideal_modes(dynamics)
        *bounds, rate = self._bounds(dynamics, responses, paulis, _ROUGH_LOW_LEVELS)
        return stack_norm(dynamics.couplings) ** 2 * min(bounds) * (min(bounds) > _RESOLVED * rate)

    def estimate(self, factors: Factors) -> Quantity:
        """The gap of `factors` under H itself. It is 0, and not converged, if unresolved."""
        *bounds, rate = self.bounds(factors)
        bound = min(bounds)
        if bound <= _RESOLVED * rate or _has_conserved_pauli(factors):
            return Quantity(0.0, 0.0, "estimated", METHOD, converged=False)
        slowdown = max(rate / bound, 1.0)
        excess = _DESIGNED_EXCESS if factors.sampler.designed else _GIVEN_EXCESS
        low, high = bound / (excess * slowdown**_EXCESS_POWER), _NOISE * bound
        trusted = slowdown <= _TRUSTED_SLOWDOWN and _turns_every_qubit(factors.couplings)
        return estimate_between(low, high, METHOD, trusted)

    def bounds(self, factors: Factors) -> Bounds:
        """Those of `factors`, on the scale of `Plan.gap`."""
        responses = BuiltResponses(self._basis.energies, factors)
        modes = PauliModes(self._basis, factors.beta, self._ideal_modes(factors)[1])
        form = sum(
            modes.form(self._elements.matrix(coupling), response)
            for response in map(in_single, responses)
            for coupling in tracked(factors.couplings, "Gap", len(factors.couplings))
        )
        paulis, _ = modes.slowest(np.divide(form, stack_norm(factors.couplings) ** 2), 0)
        bounds = self._bounds(
            factors, responses, paulis, round(np.cbrt(_LOW_WORK / len(responses)))
        )
        return Bounds(*(responses.scale * bound for bound in bounds))

    def _ideal_modes(self, dynamics: Dynamics) -> tuple[float, np.ndarray]:
        """The bound from all one-qubit Paulis for the ideal response, and the slowest of them."""
        beta, sampler, couplings = dynamics.beta, dynamics.sampler, dynamics.couplings
        modes = PauliModes(self._basis, beta)
        keyed = [((beta, sampler, key_of(coupling)), coupling) for coupling in couplings]
        if missing := [(key, coupling) for key, coupling in keyed if key not in self._forms]:
            response = in_single(ideal_response(self._basis.energies, beta, sampler))
            for key, coupling in tracked(missing, "Slowest Paulis", len(missing)):
                self._forms[key] = modes.form(self._elements.matrix(coupling), response)
        form = np.sum([self._forms[key] for key, _ in keyed], axis=0)
        return modes.slowest(form / stack_norm(couplings) ** 2, _SLOW_PAULIS)

    def _bounds(
        self,
        dynamics: Dynamics,
        responses: BuiltResponses | list[np.ndarray],
        paulis: float,
        most_levels: int,
    ) -> Bounds:
        energies, couplings = self._basis.energies, dynamics.couplings
        amplitudes = self._basis.thermal_amplitudes(dynamics.beta)
        strengths = self._elements.strengths(couplings)
        count = max(min(len(energies) // _LOW_SHARE, most_levels), 2)
        squares = sum(np.abs(in_single(response)) ** 2 for response in responses)
        rates = strengths * squares
        speed = float(np.sum(rates * squares) / (rates.sum() or 1.0))
        return Bounds(
            paulis,
            population_bound(strengths, responses, amplitudes),
            low_level_bound(self._elements, couplings, responses, amplitudes, count),
            speed / dynamics.hamiltonian.num_qubits,
        )


def _has_conserved_pauli(dynamics: Dynamics) -> bool:
    """Whether a string commutes with each term of the couplings and of H, doubling the kernel."""
    paulis = SparsePauliOp.sum([dynamics.hamiltonian, *dynamics.couplings]).paulis
    rows = np.c_[paulis.x, paulis.z]
    for column in rows.T:  # elimination over the integers modulo 2
        if not column.any():
            return True
        rows[column.copy()] ^= rows[column.argmax()].copy()
    return False


def _turns_every_qubit(couplings: Couplings) -> bool:
    """Whether two different Paulis on each qubit are couplings, as in the calibration."""
    strings = {terms_of(coupling)[0].string for coupling in couplings if len(coupling) == 1}
    qubits = [string[0][0] for string in strings if len(string) == 1]
    return all(qubits.count(qubit) >= 2 for qubit in range(couplings[0].num_qubits))
