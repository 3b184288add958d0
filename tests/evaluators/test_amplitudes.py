import numpy as np
import pytest

from qgibbs_circuits.evaluators.amplitudes import start_amplitudes
from qgibbs_circuits.plans.local_gates import Rotation
from tests.evaluators.starts import by_qiskit, random_gates


@pytest.mark.parametrize("sites", [1, 3, 8, 9])
def test_amplitudes_are_those_of_the_circuit(sites):
    gates = random_gates(sites, seed=sites)
    assert np.allclose(start_amplitudes(sites, gates), by_qiskit(sites, gates), atol=1e-12)


def test_real_gates_keep_the_state_real():
    gates = [Rotation(((0, "Z"), (3, "Y")), 0.3, ()), Rotation(((1, "Y"), (2, "X")), -0.7, ())]
    state = start_amplitudes(2, gates)
    assert np.isrealobj(state)
    assert np.allclose(state, by_qiskit(2, gates))
