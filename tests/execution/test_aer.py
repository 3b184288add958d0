import numpy as np
import pytest
from qiskit_aer import AerSimulator
from scipy.linalg import expm

import qgibbs_circuits as qg
from qgibbs_circuits import memory
from qgibbs_circuits.execution import aer
from qgibbs_circuits.warm_starts.base import UnitaryStart
from qgibbs_circuits.warm_starts.bell import bell_pairs
from qgibbs_circuits.warm_starts.preparation import Preparation
from tests.references import heralded, random_hamiltonian, tfd

H = random_hamiltonian(2, 9)


@pytest.fixture(scope="module")
def program():
    return qg.compile_tfd(H, 1.0)


def test_simulate_agrees_with_plain_qiskit(program):
    result, kept = program.simulate(), heralded(program.circuit, 2)
    np.testing.assert_allclose(
        result.state.data * np.sqrt(result.success_probability), kept, atol=1e-9
    )
    assert result.fidelity == pytest.approx(abs(tfd(H, 1.0).conj() @ result.state.data) ** 2)
    state = result.state.data
    assert result.energy == pytest.approx(state.conj() @ np.kron(np.eye(4), H.to_matrix()) @ state)
    gibbs = expm(-H.to_matrix())
    assert result.energy == pytest.approx(np.trace(gibbs @ H.to_matrix()) / gibbs.trace(), abs=0.05)


def test_a_state_that_misses_the_fidelity_is_an_error(program):
    unsuitable = Preparation(program.plan, UnitaryStart("bell", bell_pairs(2)))
    with pytest.raises(qg.FidelityError, match="above the requested") as raised:
        aer.simulate_on_aer(unsuitable)
    assert raised.value.result.fidelity < 0.999


def test_a_simulation_too_large_is_refused_before_it_starts(program, monkeypatch):
    monkeypatch.setattr(memory, "_UNCHECKED_BYTES", 0)
    monkeypatch.setattr(
        memory, "available_memory", lambda: 16 * 2 ** program.resources().qubits - 1
    )
    monkeypatch.setattr(aer, "final_amplitudes", lambda *_: pytest.fail("Aer was started"))
    with pytest.raises(qg.TooLargeError, match="memory"):
        program.simulate()


def test_a_users_simulator_and_its_options_are_used(program):
    exact = program.simulate().state.data
    single = program.simulate(simulator=AerSimulator(precision="single")).state.data
    assert 1e-9 < np.abs(single - exact).max() < 1e-4
    chunked = AerSimulator(method="statevector", blocking_enable=True, blocking_qubits=8)
    np.testing.assert_allclose(program.simulate(simulator=chunked).state.data, exact, atol=1e-12)
    for simulator, message in [
        (AerSimulator(method="stabilizer"), "method"),
        ("aer", "AerSimulator"),
    ]:
        with pytest.raises(qg.InputError, match=message):
            program.simulate(simulator=simulator)


def test_changing_a_result_does_not_change_a_later_estimate(program):
    result = program.simulate()
    result.state.data[:] = 0
    assert program.estimate(H, method="exact").value == pytest.approx(result.energy)
