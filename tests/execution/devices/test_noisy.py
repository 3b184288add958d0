import numpy as np
import pytest
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error

import qgibbs_circuits as qg
from qgibbs_circuits.errors import TooDeepError
from qgibbs_circuits.execution.devices import isa, noisy
from tests.execution.devices.backends import (
    ONE,
    STARTS,
    heralded_matrix,
    line,
    read_ancillas,
    small_program,
)
from tests.references import tfd


def assert_reports(result, matrix, beta):
    success, target = np.trace(matrix).real, tfd(ONE, beta)
    state = matrix / success
    assert result.success_probability == pytest.approx(success, abs=1e-7)
    assert result.fidelity == pytest.approx(np.vdot(target, state @ target).real, abs=1e-7)
    assert result.energy == pytest.approx(np.trace(np.kron(np.eye(2), ONE.to_matrix()) @ state))
    np.testing.assert_allclose(result.density_matrix.data, state, atol=1e-7)


def test_two_ising_sites_on_fake_boston():
    pytest.importorskip("qiskit_ibm_runtime")
    program = qg.compile_tfd(qg.models.tfim(2), 1.0, infidelity=0.1, warm_start="bell")
    result = program.simulate(backend="FakeBoston")
    assert 0.80 <= result.fidelity < program.simulate().fidelity
    assert "noisy: fake_boston, density matrix" in result.method


@pytest.mark.parametrize("idle_decay", [False, True])
def test_the_noise_is_that_of_aers_model_of_the_whole_device(idle_decay):
    backend = pytest.importorskip("qiskit_ibm_runtime.fake_provider").FakeOslo()
    program = small_program("dissipative")
    circuit = program.transpile(backend)
    places = circuit.layout.final_index_layout()
    if idle_decay:  # Aer's model lets a qubit relax during a delay
        target = backend.target
        target.pulse_alignment = target.acquire_alignment = target.granularity = 1
        circuit = PassManager([ALAPScheduleAnalysis(target=target), PadDelay(target=target)]).run(
            circuit
        )
    circuit.save_density_matrix(places)
    simulator = AerSimulator(method="density_matrix", noise_model=NoiseModel.from_backend(backend))
    matrix = simulator.run(circuit, shots=1).result().data()["density_matrix"].data
    misreads = [backend.target["measure"][place,].error for place in places[2:]]
    result = program.simulate(backend=backend, idle_decay=idle_decay)
    assert_reports(result, read_ancillas(matrix, misreads), STARTS["dissipative"][0])
    assert 1 - result.fidelity > program.plan.budget.requested  # and no FidelityError


def test_heralds_are_misread_both_midway_and_at_the_end():
    program = small_program("anneal")
    result = program.simulate(backend=line(6, measure=0.2))
    assert_reports(result, heralded_matrix(program.circuit, 2, misread=0.2), STARTS["anneal"][0])


def test_a_simulator_has_no_noise():
    result = small_program().simulate(backend=AerSimulator())
    assert_reports(result, heralded_matrix(small_program().circuit, 2), STARTS["bell"][0])


def test_trajectories_agree_with_the_density_matrix_within_their_error():
    program, backend = small_program("anneal"), line(6, cz=0.003, measure=0.08)
    exact, sampled = (
        program.simulate(backend=backend, trajectories=t, seed=1) for t in (None, 610)
    )
    assert "610 trajectories" in sampled.method
    assert exact.fidelity_error == exact.success_error == 0
    assert abs(sampled.fidelity - exact.fidelity) < 3 * sampled.fidelity_error < 0.15
    missed = abs(sampled.success_probability - exact.success_probability)
    assert missed < 3 * sampled.success_error < 0.07


def test_trajectories_take_over_where_memory_is_short(monkeypatch):
    monkeypatch.setattr(noisy, "available_memory", lambda: 10_000)
    monkeypatch.setattr(noisy, "_TRAJECTORIES", 20)
    first, again = (small_program().simulate(backend=AerSimulator(), seed=3) for _ in range(2))
    assert "20 trajectories" in first.method
    assert first.success_probability == again.success_probability
    assert first.fidelity_error > 0.01  # though every trajectory has the same fidelity


def test_too_few_heralded_trajectories():
    with pytest.raises(qg.QGibbsError, match="Only 0 of 2 trajectories"):
        small_program().simulate(backend=line(6, measure=0.95), trajectories=2, seed=1, max_error=1)


def test_a_hopeless_circuit_is_refused_before_routing(monkeypatch):
    monkeypatch.delattr(isa, "transpile_circuit")
    program, backend = small_program(), line(6, cz=0.15)
    for attempt in (program.run, lambda b: program.simulate(backend=b)):
        with pytest.raises(TooDeepError, match=r"unrouted.*max_error=1") as caught:
            attempt(backend)
        expected = 1 - 0.85 ** program.resources().two_qubit_gates
        assert caught.value.estimated_error == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore::qgibbs_circuits.errors.TooDeepWarning")
def test_routing_can_tip_the_balance_and_the_user_can_override():
    program, backend = small_program(), line(6, cz=0.09, measure=0.01)
    with pytest.raises(TooDeepError, match="once routed") as caught:
        program.simulate(backend=backend)
    expected = 1 - 0.91 ** program.transpile(backend).count_ops()["cz"] * 0.99**6
    result = program.simulate(backend=backend, max_error=1)
    assert result.estimated_error == caught.value.estimated_error == pytest.approx(expected)


def test_bad_requests():
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(0.1, 2), "cx")
    for options, message in [
        ({"trajectories": 100}, "pass backend="),
        ({"backend": line(6), "trajectories": 1}, "at least 2"),
        ({"backend": line(6), "max_error": 99}, "at most 1"),
        ({"backend": line(6), "seed": -1}, "seed must not be negative"),
        ({"backend": line(5)}, "does not fit"),
        ({"backend": AerSimulator(noise_model=model)}, "Use run"),
    ]:
        with pytest.raises(qg.InputError, match=message):
            small_program().simulate(**options)
