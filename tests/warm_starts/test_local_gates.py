import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector

from qgibbs_circuits import models
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.warm_starts.base import UnitaryStart
from qgibbs_circuits.warm_starts.bell import bell_pairs
from qgibbs_circuits.warm_starts.clusters import clusters
from qgibbs_circuits.warm_starts.custom import custom_start
from qgibbs_circuits.warm_starts.rotations import Rotations
from tests.networks.references import bell_pairs_after
from tests.references import lowered, random_hamiltonian

H = random_hamiltonian(3, seed=2)
STARTS = {
    "rotations": lambda: Rotations(H, 1.0),
    "clusters": lambda: UnitaryStart("clusters", clusters(H, 1.0)),
    "custom": lambda: UnitaryStart("custom", custom_start(random_circuit(6, 5, seed=1), 3)),
    "empty": lambda: UnitaryStart("custom", custom_start(QuantumCircuit(6), 3)),
    "stored": lambda: UnitaryStart(
        "rotations", Block.from_circuit("stored", lowered(Rotations(H, 1.0).circuit()))
    ),
}


@pytest.mark.parametrize("name", STARTS)
def test_local_gates_take_bell_pairs_to_the_start(name):
    start = STARTS[name]()
    expected = Statevector(lowered(start.circuit())).data
    assert abs(np.vdot(expected, bell_pairs_after(start.local_gates, 3))) == pytest.approx(1)


def test_bell_pairs_need_no_gates_and_clusters_one_each():
    assert UnitaryStart("bell", bell_pairs(4)).local_gates == []
    gates = UnitaryStart("clusters", clusters(models.tfim(5), 1.0)).local_gates
    assert sorted(gate.sites for gate in gates) == [(0, 1), (2, 3), (4,)]
    assert sorted(gate.qubits for gate in gates) == [(0, 1, 5, 6), (2, 3, 7, 8), (4, 9)]
