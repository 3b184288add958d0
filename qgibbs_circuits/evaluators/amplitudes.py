"""The 4^n amplitudes of Bell pairs followed by local gates."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from qgibbs_circuits.hamiltonians.terms import PauliString
from qgibbs_circuits.memory import require_amplitudes
from qgibbs_circuits.plans.local_gates import LocalGate, Rotation, Unitary
from qgibbs_circuits.progress import tracked

_ROW_QUBITS = 14  # a row of so many qubits stays in the processor's cache during a rotation
_WATCHED_SITES = 9  # below this, a progress bar would cost more than the gates


def start_amplitudes(sites: int, gates: Sequence[LocalGate]) -> np.ndarray:
    """The state that `gates` make of Bell pairs, in Qiskit's order, with the system lowest.

    The array is real if every gate is, which halves the work.

    >>> start_amplitudes(1, [Rotation(((0, "X"), (1, "Y")), -math.pi / 4, (0,))]).round(9).tolist()
    [1.0, 0.0, 0.0, 0.0]
    """
    task, watched = f"The start's state on {sites} sites", sites >= _WATCHED_SITES
    require_amplitudes(2 * sites, copies=3, task=task, advice="Use a smaller system.")
    state = np.zeros(4**sites)
    state[:: 2**sites + 1] = 2 ** (-sites / 2)
    for gate in tracked(gates, "Applying the start", len(gates)) if watched else gates:
        state = _rotate(state, gate) if isinstance(gate, Rotation) else _multiply(state, gate)
    return state


def _rotate(state: np.ndarray, rotation: Rotation) -> np.ndarray:
    """(cos θ - i sin θ S) state, a pair of rows at a time. It may overwrite `state`."""
    flips, signs, phase = _masks(rotation.string)
    cosine, sine = math.cos(rotation.angle), math.sin(rotation.angle) * phase
    if isinstance(sine, complex):
        state = state.astype(complex, copy=False)
    width = min(len(state), 2**_ROW_QUBITS)
    rows = state.reshape(-1, width)
    (row_flips, flips), (row_signs, signs) = divmod(flips, width), divmod(signs, width)
    sources, factors = np.arange(width) ^ flips, sine * _parities(width, signs)
    for row in range(len(rows)):
        if row > row ^ row_flips:
            continue
        turned = {k: rows[k ^ row_flips].take(sources, mode="wrap") for k in {row, row ^ row_flips}}
        for k, image in turned.items():
            image *= factors
            target = rows[k]
            target *= cosine
            (np.subtract if (k & row_signs).bit_count() % 2 else np.add)(target, image, out=target)
    return state


def _masks(string: PauliString) -> tuple[int, int, complex]:
    """x, z and c for which (-iS ψ)[k] = c (-1)^{k·z} ψ[k ^ x]. If c is real, it is an integer."""
    flips = sum(1 << qubit for qubit, letter in string if letter != "Z")
    signs = sum(1 << qubit for qubit, letter in string if letter != "X")
    return flips, signs, (-1j, -1, 1j, 1)[(flips & signs).bit_count() % 4]


@lru_cache(maxsize=1024)
def _parities(size: int, mask: int) -> np.ndarray:
    """(-1)^{k·mask} for each k below `size`."""
    return 1 - 2 * (np.bitwise_count(np.arange(size) & mask) & 1).astype(np.int8)


def _multiply(state: np.ndarray, gate: Unitary) -> np.ndarray:
    qubits, count = len(state).bit_length() - 1, len(gate.qubits)
    axes = [qubits - 1 - qubit for qubit in reversed(gate.qubits)]
    matrix = gate.matrix if gate.matrix.imag.any() else gate.matrix.real
    image = np.tensordot(
        matrix.reshape(2 * count * [2]),
        state.reshape(qubits * [2]),
        (range(count, 2 * count), axes),
    )
    return np.moveaxis(image, range(count), axes).ravel()
