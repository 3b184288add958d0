import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Statevector, state_fidelity
from qiskit.transpiler import CouplingMap

import qgibbs_circuits as qg
from qgibbs_circuits.execution.devices.device import Device
from qgibbs_circuits.execution.devices.lines import line_placement
from tests.execution.devices.backends import line, on_final_places, set_error


def device(couplers, seed=1):
    return GenericBackendV2(couplers.size(), ["rz", "sx", "cz"], coupling_map=couplers, seed=seed)


def joining(size, pairs):
    circuit = QuantumCircuit(size)
    for pair in pairs:
        circuit.cx(*pair)
    return circuit


@given(st.permutations(range(4)), st.lists(st.integers(1, 30), min_size=3, max_size=3))
@settings(max_examples=8)
def test_the_path_has_the_least_error_of_all(order, counts):
    grid = Device(device(CouplingMap.from_grid(2, 3), seed=sum(counts)))
    pairs = [order[k : k + 2] for k, count in enumerate(counts) for _ in range(count)]

    def error(places):
        gates = [grid.couplers[places[a], places[b]] or np.inf for a, b in pairs]
        return sum(gates) + sum(map(grid.readout, places))

    least = min(map(error, itertools.permutations(range(6), 4)))
    assert error(line_placement(joining(4, pairs), grid)) == pytest.approx(least)


@pytest.mark.parametrize("pairs", [[(0, 1), (1, 2), (2, 0)], [(0, 1), (0, 2), (0, 3)]])
def test_a_ring_or_a_star_is_left_to_the_router(pairs):
    assert line_placement(joining(4, pairs), Device(line(6))) is None


def test_a_dead_coupler_ends_a_path():
    backend = line(6)
    set_error(backend, "cz", (1, 2), 1.0)
    assert sorted(line_placement(joining(4, [(0, 1), (2, 3)]), Device(backend))) == [2, 3, 4, 5]
    assert line_placement(joining(5, [(0, 1)]), Device(backend)) is None


def test_a_shallow_circuit_needs_no_swap_on_heavy_hex():
    program = qg.compile_tfd(qg.models.tfim(4), 1.0, infidelity=0.05, construction="shallow")
    circuit = program.transpile(device(CouplingMap.from_heavy_hex(3)))
    assert circuit.count_ops()["cz"] <= program.resources().two_qubit_gates
    assert circuit.layout.final_index_layout() == circuit.layout.initial_index_layout(True)
    states = (Statevector(each) for each in (on_final_places(circuit), program.circuit))
    assert state_fidelity(*states) == pytest.approx(1)
