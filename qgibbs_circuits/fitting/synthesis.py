"""A fitted circuit in CX gates and rotations, on the system and its copy."""

import itertools
import math

import numpy as np
from qiskit.circuit.library import CXGate, RYGate, UGate
from qiskit.synthesis import OneQubitEulerDecomposer, TwoQubitBasisDecomposer

from qgibbs_circuits.fitting.ansatz import Ansatz
from qgibbs_circuits.fitting.tangents import GENERATORS
from qgibbs_circuits.fitting.target import Target
from qgibbs_circuits.gates.block import Block, Step
from qgibbs_circuits.gates.composition import moved

# The generators are two commuting triples. Each with the identity multiplies like the quaternions.
_FIRST, _SECOND = (np.array([np.eye(4), a, b, a @ b]) for a, b in (GENERATORS[:2], GENERATORS[3:5]))
_PRODUCTS = _FIRST[:, None] @ _SECOND / 4
_DECOMPOSER = TwoQubitBasisDecomposer(CXGate(), euler_basis="U")


def line_qubits(target: Target) -> list[int]:
    """The qubit at each place of the line. Every gate acts on two that are neighbours there."""
    sites = len(target.order.qubits)
    return [qubit for site in target.order.qubits for qubit in (sites + site, site)]


def fitted_block(ansatz: Ansatz, target: Target) -> Block:
    """The gates that take |0…0⟩ to the ansatz's state, up to a phase.

    A real gate is Y rotations around two CX, or around one if its input is |00⟩. If the target has
    its own basis, the last gate of each site also leaves that basis, and takes a third CX.
    """
    steps, line = list[Step](), line_qubits(target)
    waiting = np.zeros(len(line))  # the angle of the Y rotation that each place is owed
    ends = set(itertools.accumulate(map(len, ansatz.offsets)))

    def flush(*places: int) -> None:
        steps.extend((RYGate(float(waiting[p])), [p]) for p in places if waiting[p])
        waiting[list(places)] = 0

    for index, (place, gate) in enumerate(zip(ansatz.places, ansatz.gates, strict=True)):
        pair, fresh = slice(place, place + 2), ansatz.fresh[index]
        if target.basis is not None and index + 1 in ends:
            owed = np.kron(*(RYGate(angle).to_matrix() for angle in waiting[pair]))
            waiting[pair] = 0
            steps += moved(_complex_steps(target.basis @ gate @ owed, fresh), [place + 1, place])
            continue
        first, *later = _state_layers(gate[:, 0]) if fresh else _gate_layers(gate)
        waiting[pair] += first
        for layer in later:
            flush(place, place + 1)
            steps.append((CXGate(), [place, place + 1]))
            waiting[pair] = layer
    flush(*range(len(line)))
    return Block("fitted", len(line), moved(steps, line), label="fitted to the TFD")


def _gate_layers(gate: np.ndarray) -> list[tuple[float, float]]:
    """The Y rotations of both qubits, before, between and after two CX.

    The gate is a product of two unit quaternions, each with three Euler angles. The outer ones
    turn about YI and IY, and the middle ones about ZY and YX, which a CX makes of IY and YI.
    """
    left, _, right = np.linalg.svd(np.tensordot(_PRODUCTS, gate, 2))
    (after, middle, before), (after_2, middle_2, before_2) = _euler(left[:, 0]), _euler(right[0])
    return [(before, before_2), (middle_2, middle), (after, after_2)]


def _euler(quaternion: np.ndarray) -> tuple[float, float, float]:
    """The a, b and c for which it is e^{ia/2} e^{jb/2} e^{ic/2}."""
    w, x, y, z = quaternion.tolist()
    total, difference = math.atan2(x, w), math.atan2(z, y)
    middle = 2 * math.atan2(math.hypot(y, z), math.hypot(w, x))
    return total + difference, middle, total - difference


def _state_layers(state: np.ndarray) -> list[tuple[float, float]]:
    """The Y rotations before and after one CX that prepare a real state: its Schmidt form."""
    a, b, c, d = state.tolist()
    difference, total = math.atan2(c - b, a + d), math.atan2(c + b, a - d)
    weight = 2 * math.atan2(math.hypot(a + d, c - b), math.hypot(a - d, c + b)) - math.pi / 2
    return [(weight, 0.0), (total + difference, total - difference)]


def _complex_steps(gate: np.ndarray, fresh: bool) -> list[Step]:
    """CX and U gates for any matrix on two qubits, or for its first column if they are `fresh`."""
    if fresh:
        left, values, right = np.linalg.svd(gate[:, 0].reshape(2, 2))
        euler = OneQubitEulerDecomposer("U")
        weight = RYGate(2 * math.atan2(values[1], values[0]))
        bases = [(UGate(*euler.angles(u)), [qubit]) for qubit, u in enumerate((right.T, left))]
        return [(weight, [0]), (CXGate(), [0, 1]), *bases]
    return list(Block.from_circuit("pair", _DECOMPOSER(gate, approximate=False)).steps)
