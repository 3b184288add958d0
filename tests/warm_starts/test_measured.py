"""The starts with measurements and resets, checked against plain Aer's trajectories."""

import numpy as np
import pytest
from qiskit import transpile
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer import AerSimulator

import qgibbs_circuits as qg
from qgibbs_circuits.warm_starts.dissipative import DissipativeStart, plan_dissipation
from tests.references import random_hamiltonian, tfd

BASIS = ["cx", "u", "measure", "reset"]
H = random_hamiltonian(1, 3)


def trajectories(circuit, qubits, shots):
    """For each shot whose heralds read 0, the amplitudes in which every ancilla is 0."""
    plain = transpile(circuit, basis_gates=BASIS, optimization_level=1)
    plain.save_statevector(pershot=True, conditional=True)
    states = AerSimulator(seed_simulator=1).run(plain, shots=shots).result().data()["statevector"]
    heralded = [s for key, group in states.items() if not int(key or "0", 16) for s in group]
    return np.array([np.asarray(state)[: 4**qubits] for state in heralded])


def test_anneal_on_plain_aer():
    hamiltonian = random_hamiltonian(2, 7)
    program = qg.compile_tfd(hamiltonian, 8.0, warm_start="anneal", infidelity=1e-2)
    plan, result, circuit = program.plan, program.simulate(), program.circuit
    betas = [stage.factors.beta for stage in plan.stages]
    assert 0 < betas[0] < 8.0
    assert abs(np.eye(4).ravel() / 2 @ tfd(hamiltonian, 8.0)) ** 2 < 0.5 <= plan.success_probability
    assert result.success_probability == pytest.approx(plan.success_probability)
    assert [register.name for register in circuit.cregs] == ["herald"]
    lowered = transpile(circuit, basis_gates=BASIS, optimization_level=0).count_ops()
    assert lowered["cx"] == program.resources().two_qubit_gates
    assert lowered["measure"] == program.warm_start.count_ops()["measure"] == circuit.num_clbits

    kept = trajectories(circuit, 2, shots=30)
    assert np.linalg.norm(kept) ** 2 / 30 == pytest.approx(plan.success_probability, abs=0.2)
    assert abs(result.state.data.conj() @ kept[0]) / np.linalg.norm(kept[0]) == pytest.approx(1)
    assert abs(tfd(hamiltonian, 8.0).conj() @ result.state.data) ** 2 >= 0.99


@pytest.mark.parametrize("beta", [0, 1e4])
def test_anneal_at_the_ends_of_the_temperature_range(beta):
    program = qg.compile_tfd(random_hamiltonian(2, 7), beta, warm_start="anneal", infidelity=0.05)
    assert program.plan.success_probability >= 0.5


@pytest.mark.parametrize("dressed", [True, False])
def test_the_dissipative_state_converges_as_the_step_shrinks(dressed):
    exact = qg.exact.auxiliary_evolution(H, 2.0, 0.4, dressed=dressed).data
    errors = []
    for step in (0.02, 0.01, 0.005):
        options = qg.Dissipative(time=0.4, step=step, dressed=dressed, error=1e-5)
        start = DissipativeStart(plan_dissipation(H, 2.0, None, options)).output
        errors.append(np.linalg.norm(start @ start.conj().T - exact))
    assert errors[0] < 0.02
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx([2, 2], rel=0.1)


def test_the_dissipative_start_on_plain_aer():
    program = qg.compile_tfd(H, 2.0, warm_start=qg.Dissipative(time=0.5, error=0.05))
    assert program.circuit.count_ops()["reset"] > 0
    lowered = transpile(program.circuit, basis_gates=BASIS, optimization_level=0)
    assert lowered.count_ops()["cx"] == program.resources().two_qubit_gates
    target, shots = tfd(H, 2.0), 150
    overlaps = np.abs(trajectories(program.warm_start, 1, shots) @ target.conj()) ** 2
    assert overlaps.mean() == pytest.approx(
        program.plan.overlap, abs=3 * overlaps.std() / shots**0.5
    )
    # Rare trajectories carry most of the filter's error, so a few shots cannot measure it.
    plain = transpile(program.circuit, basis_gates=BASIS, optimization_level=1)
    plain.save_density_matrix()
    result = AerSimulator(method="density_matrix").run(plain, shots=1).result()
    kept = result.data()["density_matrix"].data[:4, :4]
    infidelity = 1 - (target.conj() @ kept @ target).real / kept.trace().real
    assert infidelity == pytest.approx(program.plan.budget.total, rel=1e-3)
    assert infidelity <= 1e-3


@pytest.mark.parametrize("infidelity", [1e-2, 1e-6])
def test_the_filter_purifies_the_dissipative_start(infidelity):
    hamiltonian = random_hamiltonian(2, 1)
    program = qg.compile_tfd(hamiltonian, 1.0, warm_start="dissipative", infidelity=infidelity)
    result, target = program.simulate(), tfd(hamiltonian, 1.0)
    found = 1 - (target.conj() @ result.density_matrix.data @ target).real
    assert found == pytest.approx(program.plan.budget.total, rel=1e-3)
    assert found <= infidelity
    assert result.success_probability == pytest.approx(program.plan.overlap, rel=0.04)
    assert program.plan.overlap > abs(np.eye(4).ravel() / 2 @ target) ** 2


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: qg.Dissipative(step=0), "step must be positive"),
        (lambda: qg.Dissipative(time=-1), "time must not be negative"),
        (lambda: qg.compile_tfd(qg.models.tfim(4), 0.1, warm_start="dissipative"), "at most 3"),
        (lambda: qg.compile_tfd(H, 1.0, warm_start="anneal", amplify=True), "not unitary"),
        (lambda: qg.compile_tfd(H, 1.0, warm_start=qg.Dissipative(), amplify=True), "not unitary"),
        (
            lambda: qg.compile_tfd(H, 0.1, warm_start="dissipative").estimate(SparsePauliOp("Z")),
            "not unitary",
        ),
    ],
)
def test_what_these_starts_cannot_do(build, message):
    with pytest.raises(qg.QGibbsError, match=message):
        build()
