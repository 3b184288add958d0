"""Standard gates as Clifford gates and rotations about Z, and which of those cost T gates."""

import math

from qiskit.circuit import Gate
from qiskit.circuit.library import CXGate, HGate, RZGate, SdgGate, SGate

from qgibbs_circuits.gates.block import GateCost, Step, conjugate
from qgibbs_circuits.gates.composition import moved

CLIFFORDS = frozenset({"h", "s", "sdg", "x", "y", "z", "cx", "cy", "cz"})
"""The Clifford gates that are left as they are."""

EIGHTH_TURN = round(math.pi / 4, 14)
"""What `reduced_angle` gives for a T gate."""

_TOLERANCE = 1e-12  # rounding, in an angle that is meant to be a multiple of π/4
_TO_Z: dict[str, list[Step]] = {
    "rx": [(HGate(), (0,))],
    "ry": [(SdgGate(), (0,)), (HGate(), (0,))],
    "rz": [],
}
_FIXED: dict[str, list[float]] = {}


def rotations_are_dear(cost: GateCost) -> bool:
    """Whether a rotation costs more than a CX, so that logic and work qubits should replace it."""
    return cost(RZGate(1.0)) > abs(cost(CXGate())) + abs(cost(SGate()))


def reduced_angle(angle: float) -> float:
    """The distance to the nearest multiple of π/2. Rotations that share it share their T gates."""
    distance = abs(math.remainder(angle, math.pi / 2))
    if distance < _TOLERANCE:
        return 0.0
    return EIGHTH_TURN if math.pi / 4 - distance < _TOLERANCE else round(distance, 14)


def non_clifford_angles(gate: Gate) -> list[float]:
    """The `reduced_angle` of each rotation and each T gate within a standard gate."""
    name = gate.name
    if name in _TO_Z:
        return [angle] if (angle := reduced_angle(float(gate.params[0]))) else []
    if name in _FIXED:
        return _FIXED[name]
    steps, _ = z_rotations(gate)
    angles = [angle for g, _ in steps if g.name == "rz" for angle in non_clifford_angles(g)]
    return angles if gate.params else _FIXED.setdefault(name, angles)


def z_rotations(gate: Gate) -> tuple[list[Step], float]:
    """A standard gate as `CLIFFORDS` and RZ gates, and a global phase."""
    if gate.name in CLIFFORDS:
        return [(gate, range(gate.num_qubits))], 0.0
    if gate.name == "id":
        return [], 0.0
    angles = [float(angle) for angle in gate.params]
    if gate.name in _TO_Z:
        return _about(gate.name, angles[0]), 0.0
    if gate.name == "p":
        return _about("rz", angles[0]), angles[0] / 2
    if gate.name == "u":
        theta, phi, lam = angles
        phase = (phi + lam) / 2
        if abs(math.remainder(theta, math.pi)) < _TOLERANCE:  # the two Z rotations merge
            phi, lam = phi + math.copysign(1, math.cos(theta)) * lam, 0.0
        return [*_about("rz", lam), *_about("ry", theta), *_about("rz", phi)], phase
    steps, circuit = list[Step](), gate.definition
    phase = float(circuit.global_phase)
    for instruction in circuit.data:
        inner, shift = z_rotations(instruction.operation)
        steps += moved(inner, [circuit.find_bit(qubit).index for qubit in instruction.qubits])
        phase += shift
    return steps, phase


def _about(axis: str, angle: float) -> list[Step]:
    return conjugate(_TO_Z[axis], [(RZGate(angle), (0,))]) if angle else []
