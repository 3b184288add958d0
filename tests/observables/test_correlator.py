import functools
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.primitives import BackendSamplerV2, StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer.primitives import SamplerV2
from scipy.linalg import expm

import qgibbs_circuits as qg
from qgibbs_circuits.observables import evolution
from tests.references import pauli_sums, random_hamiltonian, tfd, unitary

H, BETA = random_hamiltonian(2, seed=3), 0.7
QUBIT = SparsePauliOp(["X", "Y", "Z"], [0.3, 0.5, -0.7])
FORMS = ["ordinary", "two-sided", "otoc", "two-sided-otoc"]
LOWERING, X, Z = SparsePauliOp(["X", "Y"], [0.5, 0.5j]), SparsePauliOp("X"), SparsePauliOp("Z")


def traces(hamiltonian, beta, a, b, times, form="ordinary"):
    matrix, a, b = hamiltonian.to_matrix(), a.to_matrix(), b.to_matrix()
    root = expm(-beta * matrix / 2) / np.trace(expm(-beta * matrix)) ** 0.5
    values = []
    for time in times:
        at = expm(1j * time * matrix) @ a @ expm(-1j * time * matrix)
        products = {
            "ordinary": root @ root @ at @ b,
            "two-sided": root @ at @ root @ b,
            "otoc": root @ root @ at @ b @ at @ b,
            "two-sided-otoc": root @ at @ b @ root @ at @ b,
        }
        values.append(np.trace(products[form]))
    return np.array(values)


@functools.cache
def accurate():
    return qg.compile_tfd(H, BETA, infidelity=1e-8, construction="lean")


@functools.cache
def qubit(warm_start):
    beta = 5.0 if warm_start == "anneal" else 1.0  # cold enough for it to measure heralds
    return qg.compile_tfd(QUBIT, beta, infidelity=1e-4, warm_start=warm_start, construction="lean")


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=3)
@given(a=pauli_sums(2, 3), b=pauli_sums(2, 2), phase=st.sampled_from([1, 1j, 0.6 - 0.8j]))
def test_every_form_matches_its_trace(form, a, b, phase):
    a = SparsePauliOp(a.paulis, a.coeffs * phase ** np.arange(1, len(a) + 1))
    times = [0.0, 0.9, -1.7]
    expected = traces(H, BETA, a, b, times, form)
    found = accurate().correlator(a, b, times, 0.01, form=form, method="emulate")
    assert (abs(found.values - expected) <= found.errors).all()
    assert found.trotter_errors.max() <= 0.01
    assert qg.exact.correlator(H, BETA, a, b, times, form=form) == pytest.approx(expected)


def test_a_coarse_trotter_error_is_inside_the_interval():
    a, b, times = SparsePauliOp("IX"), SparsePauliOp("YZ"), np.linspace(0.5, 3, 6)
    found = accurate().correlator(a, b, times, 2.0, method="emulate")
    misses = abs(found.values - traces(H, BETA, a, b, times))
    assert misses.max() > 10 * found.bias
    assert (misses <= found.errors).all()


def test_drawn_shots_scatter_as_real_ones_and_follow_the_seed():
    found = qubit("bell").correlator(X, Z, [0.6] * 40, seed=1)
    exact = traces(QUBIT, 1.0, X, Z, [0.6])[0]
    low, high = found.intervals.T
    assert ((low.real < exact.real) & (exact.real < high.real)).all()
    assert ((low.imag < exact.imag) & (exact.imag < high.imag)).all()
    heralded = found.shots * qubit("bell").plan.success_probability / 80
    assert found.values.real.std() == pytest.approx(
        ((1 - exact.real**2) / heralded) ** 0.5, rel=0.3
    )
    assert qubit("bell").correlator(X, Z, [0.6], seed=1).values[0] == found.values[0]


@pytest.mark.parametrize("start", ["bell", "anneal", "dissipative"])
def test_any_start_with_and_without_a_sampler(start):
    expected = traces(QUBIT, qubit(start).plan.beta, LOWERING, X, [1.1])
    exact = qubit(start).correlator(LOWERING, X, [1.1], method="exact")
    assert abs(exact.values - expected) <= exact.errors < 0.03
    if start != "dissipative":  # whose resets make Aer run every shot by itself
        options = {"backend_options": {"shot_branching_enable": True}}
        sampler = SamplerV2(seed=2, options=options)
        sampled = qubit(start).correlator(LOWERING, X, [1.1], 0.25, sampler=sampler)
        assert abs(sampled.values - expected) <= sampled.errors < 0.3 < abs(expected)


def test_a_program_without_ancillas_on_a_routed_device():
    program = qg.compile_tfd(QUBIT, 1.0, construction="shallow", infidelity=1e-6)
    line = [[k, k + 1] for k in range(3)] + [[k + 1, k] for k in range(3)]
    backend = GenericBackendV2(4, coupling_map=line, noise_info=False, seed=1)
    sampler = BackendSamplerV2(backend=backend, options={"seed_simulator": 1})
    found = program.correlator(X, Z, [0.4], 0.1, form="two-sided", sampler=sampler)
    assert abs(found.values - traces(QUBIT, 1.0, X, Z, [0.4], "two-sided")) <= found.errors


@settings(max_examples=10)
@given(hamiltonian=pauli_sums(3, 6), time=st.floats(-3, 3), products=st.sampled_from([1, 10**6]))
def test_the_commutator_bound_holds_for_the_gates(hamiltonian, time, products):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(evolution, "MAX_DENSE_QUBITS", 0)
        patch.setattr(evolution, "_MAX_PRODUCTS", products)
        grid, bound = evolution.Evolutions(hamiltonian).within(time, 0.3)
    matrix = hamiltonian.to_matrix()
    wanted = expm(1j * time * (matrix - np.trace(matrix) / 8 * np.eye(8)))
    assert np.linalg.norm(unitary(qg.select(hamiltonian, grid)) - wanted, 2) <= bound + 1e-9
    assert bound <= 0.3


@pytest.mark.parametrize("qubits", [1, 2, 3])
def test_doubled_majoranas_anticommute_and_annihilate_bell_pairs(qubits):
    left, right = ([each.to_matrix() for each in side] for side in qg.doubled_majoranas(qubits))
    assert len(left) == len(right) == 2 * qubits
    for (j, one), (k, other) in itertools.product(enumerate(left + right), repeat=2):
        assert np.allclose(one @ other + other @ one, 2 * (j == k) * np.eye(4**qubits))
    for one, other in zip(left, right, strict=True):
        assert np.allclose((one + 1j * other) @ np.eye(2**qubits).flatten(), 0)


def test_the_left_right_correlator_of_syk():
    syk, (left, right) = qg.models.syk(6), qg.doubled_majoranas(3)
    gamma, state = SparsePauliOp("IYZ"), tfd(syk, 4.0)
    expected = traces(syk, 4.0, gamma, gamma, [0.0, 2.0], "two-sided")
    assert state.conj() @ (-1j * left[3].dot(right[3])).to_matrix() @ state == pytest.approx(
        expected[0]
    )
    assert qg.exact.correlator(syk, 4.0, left[3], -1j * right[3], [0, 2]) == pytest.approx(expected)
    program = qg.compile_tfd(syk, 4.0, construction="lean")
    found = program.correlator(left[3], -1j * right[3], [0.0, 2.0], method="emulate")
    assert (abs(found.values - expected) <= found.errors).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"times": []}, "times is empty"),
        ({"times": [1j]}, "Each of times"),
        ({"form": "two_sided"}, "Did you mean 'two-sided'"),
        ({"a": SparsePauliOp("XXX")}, "A acts on 3 qubits"),
        ({"b": SparsePauliOp("XX"), "form": "two-sided"}, "B acts on 2 qubits"),
        ({"a": X - X}, "neither may be zero"),
        ({"b": SparsePauliOp("X", np.nan)}, "not finite"),
        ({"seed": -1}, "seed must not be negative"),
        ({"precision": 0}, "precision must be positive"),
        ({"method": "exact", "sampler": StatevectorSampler()}, "takes no shots"),
        ({"precision": 1e-5, "sampler": StatevectorSampler()}, "shots for each time"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(qg.QGibbsError, match=message):
        qubit("bell").correlator(**{"a": X, "b": Z, "times": [1.0], **changes})
