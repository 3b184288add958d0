"""Rotations that move particles between qubits: as gates, and on the states of a sector."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.optimize
from qiskit.circuit.library import CXGate, CZGate, PhaseGate

from qgibbs_circuits.gates.block import Step, conjugate
from qgibbs_circuits.gates.multiplexers import multiplexed_rotation
from qgibbs_circuits.hamiltonians.sectors import Sector

_MAX_ITERATIONS = 150


class Exchange(NamedTuple):
    """|a> → cos θ |a> + e^{i phase} sin θ |b>, where b has on `target` the ones of a's `source`.

    It acts where the qubits `when` are 1, and θ is `angle` times the product of Z on `signs`.
    All its qubits but `signs` lie in one register: the system or its copy.
    """

    source: tuple[int, ...]
    target: tuple[int, ...]
    angle: float
    when: tuple[int, ...] = ()
    signs: tuple[int, ...] = ()
    phase: float = 0.0

    @property
    def cx_count(self) -> int:
        """That of `steps`."""
        others = len(self.source) + len(self.target) - 1
        return 2 * (others + len(self.signs)) + 2 ** (others + len(self.when))

    def steps(self) -> list[Step]:
        """CX gates leave a and b differing in one qubit, which the others then control."""
        pivot, *others = (*self.source, *self.target)
        frame: list[Step] = [(CXGate(), (pivot, qubit)) for qubit in others]
        frame += [(CZGate(), (qubit, pivot)) for qubit in self.signs]
        frame += [(PhaseGate(self.phase), (pivot,))] if self.phase else []
        controls = [*others, *self.when]
        chosen = np.zeros(2 ** len(controls))
        chosen[len(chosen) - 2 ** (len(self.source) - 1)] = 1
        turn = multiplexed_rotation("Y", chosen, controls, pivot, scale=-2 * self.angle)
        return conjugate(frame, turn)


class Recipe(NamedTuple):
    """Ones on the qubits `filled`; `loading` on the system; CX to the copy; and then `mixing`."""

    filled: tuple[int, ...]
    loading: Sequence[Exchange]
    mixing: Sequence[Exchange] = ()

    def amplitudes(self, sector: Sector) -> np.ndarray:
        """The state, as `Sector.confine` gives it."""
        state = self._first(sector)
        for index, gate in enumerate((*self.loading, *self.mixing)):
            _rotate(state, _pairs(gate, sector, index < len(self.loading)), gate.angle)
        return state

    def fitted(self, sector: Sector, goal: np.ndarray) -> "Recipe":
        """With the nearest angles that maximise the overlap with `goal`."""
        gates, loads = [*self.loading, *self.mixing], len(self.loading)
        if not gates:
            return self
        pairs = [_pairs(gate, sector, index < loads) for index, gate in enumerate(gates)]

        def loss(angles: np.ndarray) -> tuple[float, np.ndarray]:
            state, back, slopes = self._first(sector), goal.astype(complex), []
            for pair, angle in zip(pairs, angles, strict=True):
                _rotate(state, pair, angle)
            overlap = np.vdot(goal, state) or 1e-300
            for (a, b, factor), angle in zip(pairs[::-1], angles[::-1], strict=True):
                forth = np.vdot(back[b], factor * state[a])
                slopes.append(forth - np.vdot(back[a], factor.conj() * state[b]))
                _rotate(state, (a, b, factor), -angle)
                _rotate(back, (a, b, factor), -angle)
            return -math.log(abs(overlap)), -(np.array(slopes[::-1]) / overlap).real

        options = {"maxiter": _MAX_ITERATIONS, "ftol": 1e-8, "gtol": 1e-5}
        guess = [gate.angle for gate in gates]
        best = scipy.optimize.minimize(loss, guess, jac=True, method="L-BFGS-B", options=options).x
        gates = [gate._replace(angle=a) for gate, a in zip(gates, best.tolist(), strict=True)]
        return Recipe(self.filled, gates[:loads], gates[loads:])

    def _first(self, sector: Sector) -> np.ndarray:
        return np.diag(sector.occupations[:, list(self.filled)].all(axis=1) + 0j).ravel()


_Pairs = tuple[np.ndarray, np.ndarray, np.ndarray]


def _pairs(gate: Exchange, sector: Sector, is_loading: bool) -> _Pairs:
    """The amplitudes a and b that the gate mixes, and each pair's sign and phase."""
    qubits, side, ones = sector.num_qubits, sector.dimension, sector.occupations
    register = gate.source[0] // qubits

    def within(chosen: Sequence[int], wanted: int = register) -> list[int]:
        return [qubit % qubits for qubit in chosen if qubit // qubits == wanted]

    def signs(wanted: int) -> np.ndarray:
        return 1 - 2 * (ones[:, within(gate.signs, wanted)].sum(axis=1) % 2)

    before, after = sector.moved(within(gate.source + gate.target))
    acts = ones[before][:, within(gate.source + gate.when)].all(axis=1)
    acts &= ~ones[before][:, within(gate.target)].any(axis=1)
    before, after = before[acts], after[acts]
    factor = cmath.exp(1j * gate.phase) * signs(register)[before]
    if is_loading:  # the copy will follow the system
        return before * (side + 1), after * (side + 1), factor
    idle = np.arange(side) * side ** (1 - register)
    a, b = (np.add.outer(rows * side**register, idle).ravel() for rows in (before, after))
    return a, b, np.outer(factor, signs(1 - register)).ravel()


def _rotate(state: np.ndarray, pairs: _Pairs, angle: float) -> None:
    a, b, factor = pairs
    first, second, cosine, sine = state[a], state[b], math.cos(angle), math.sin(angle) * factor
    state[a], state[b] = cosine * first - sine.conj() * second, cosine * second + sine * first
