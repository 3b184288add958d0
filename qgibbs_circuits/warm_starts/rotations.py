"""Bell pairs, then a few Pauli rotations for each term of H."""

from functools import cached_property

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.exact.spectrum import MAX_DENSE_QUBITS
from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.multiplexers import ROTATIONS
from qgibbs_circuits.gates.paulis import gather
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.plans.local_gates import Rotation
from qgibbs_circuits.warm_starts.angles import choose_rotations, fit_angles
from qgibbs_circuits.warm_starts.base import UnitaryStart
from qgibbs_circuits.warm_starts.bell import bell_pairs


class Rotations(UnitaryStart):
    """Within a budget for each site. A large system is counted without fitting the angles."""

    def __init__(self, hamiltonian: SparsePauliOp, beta: float, objective: Objective = CX) -> None:
        self._hamiltonian, self._beta = hamiltonian, beta
        self._chosen = choose_rotations(hamiltonian, beta, objective)
        if hamiltonian.num_qubits <= MAX_DENSE_QUBITS:
            outline = self.gate
        else:
            outline = self._build([rotation._replace(angle=1.0) for rotation in self._chosen])
        super().__init__("rotations", outline)

    @cached_property
    def gate(self) -> Block:
        return self._build(self.local_gates)

    @cached_property
    def local_gates(self) -> list[Rotation]:
        return fit_angles(self._hamiltonian, self._beta, self._chosen)

    def _build(self, rotations: list[Rotation]) -> Block:
        bell = bell_pairs(self._hamiltonian.num_qubits)
        steps: list[Step] = [(bell, range(bell.num_qubits))]
        for rotation in rotations:
            cliffords, qubit, axis = gather(rotation.string)
            steps += conjugate(cliffords, [(ROTATIONS[axis](2 * rotation.angle), [qubit])])
        return Block("rotations", bell.num_qubits, steps, label="rotations")
