import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.primitives import BackendSamplerV2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer.primitives import SamplerV2

import qgibbs_circuits as qg
from qgibbs_circuits.observables.iterative import estimate_probability
from tests.references import random_hamiltonian, tfd

H, BETA = random_hamiltonian(2, 3), 1.5
ONE = random_hamiltonian(1, 3)
OBSERVABLES = [
    SparsePauliOp(["XY", "IZ", "YI", "II", "ZX"], [0.5, -0.4, 0.3, 7.0, 0.2]),
    SparsePauliOp(["IYIY", "XIIZ"], [0.8, -0.3]),
    SparsePauliOp("IY", -1.0),
]


def thermal(observable, hamiltonian=H, beta=BETA):
    state = tfd(hamiltonian, beta)
    matrix = np.kron(np.eye(len(state) // 2**observable.num_qubits), observable.to_matrix())
    return (state.conj() @ matrix @ state).real


@pytest.fixture(scope="module")
def program():
    return qg.compile_tfd(H, BETA, infidelity=1e-2, warm_start="bell")


@pytest.mark.parametrize("method", ["exact", "sampling", "amplitude"])
@pytest.mark.parametrize("observable", OBSERVABLES)
def test_every_method(program, observable, method):
    found = program.estimate(observable, precision=0.02, method=method, seed=1)
    state = program.simulate().state
    prepared = state.expectation_value(observable, list(range(observable.num_qubits))).real
    assert abs(found.value - prepared) <= found.statistical_error + 1e-12
    assert found.statistical_error <= 0.02
    assert abs(prepared - thermal(observable)) <= found.bias
    reach = found.statistical_error + found.bias
    assert found.interval == pytest.approx((found.value - reach, found.value + reach))


@pytest.mark.parametrize("method", ["sampling", "amplitude"])
def test_seeds(method):
    program = qg.compile_tfd(ONE, BETA)
    first, again, other = (program.estimate(ONE, method=method, seed=s) for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("method", ["sampling", "amplitude"])
@pytest.mark.filterwarnings("ignore:Qiskit backend .* has no")
@pytest.mark.parametrize("on_device", [False, True])
def test_every_circuit_runs_on_a_users_sampler(method, on_device):
    program = qg.compile_tfd(ONE, BETA, infidelity=1e-4, warm_start="bell", amplify=on_device)
    backend = GenericBackendV2(10, seed=1, noise_info=False)
    sampler = (
        BackendSamplerV2(backend=backend, options={"seed_simulator": 1})
        if on_device
        else SamplerV2(seed=1)
    )
    found = program.estimate(
        SparsePauliOp("Y"), 0.1, method=method, confidence=0.9999, sampler=sampler
    )
    assert found.interval[0] <= thermal(SparsePauliOp("Y"), ONE) <= found.interval[1]
    assert found.source == type(sampler).__name__
    assert (found.queries > found.shots) == (method == "amplitude")


def test_sampling_after_an_anneal():
    program = qg.compile_tfd(ONE, 20.0, infidelity=1e-4, warm_start="anneal")
    assert program.plan.stages
    found = program.estimate(ONE, 0.15, method="sampling", seed=1)
    assert found.interval[0] <= thermal(ONE, ONE, 20.0) <= found.interval[1]


@pytest.mark.parametrize("method", ["sampling", "amplitude"])
def test_certain_outcomes_and_constants(method):
    program = qg.compile_tfd(SparsePauliOp("Z"), 0.0)
    assert program.estimate(SparsePauliOp("YY"), method=method, seed=1).value == pytest.approx(
        -1, abs=0.02
    )
    assert program.estimate(SparsePauliOp("I", 3), method=method).interval == (3, 3)


def ideal_counts(probability, seed):
    rng, angle = np.random.default_rng(seed), np.arcsin(np.sqrt(probability))
    return lambda k, shots: (rng.binomial(shots, np.sin((2 * k + 1) * angle) ** 2), shots)


@given(st.floats(0, 1) | st.sampled_from([0.25, 0.5]), st.sampled_from([0.1, 1e-3, 1e-5]))
def test_iterative_estimation_reaches_any_precision(probability, precision):
    found = estimate_probability(ideal_counts(probability, 0), precision, risk=1e-4)
    assert found.low - 1e-12 <= probability <= found.high + 1e-12
    assert found.high - found.low <= 2 * precision


def test_iterative_estimation_covers_and_needs_queries_in_one_over_precision():
    queries = []
    for precision in (1e-2, 1e-4):
        runs = [estimate_probability(ideal_counts(0.3, s), precision, risk=0.2) for s in range(200)]
        assert np.mean([run.low <= 0.3 <= run.high for run in runs]) >= 0.8
        queries.append(np.median([run.queries for run in runs]))
    assert 50 < queries[1] / queries[0] < 200


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"observable": SparsePauliOp("XXX")}, "acts on 3 qubits"),
        ({"observable": SparsePauliOp("XX", 1j)}, "observable is not Hermitian"),
        ({"precision": 0}, "precision must be positive"),
        ({"precision": 1e-12}, "too fine"),
        ({"precision": 1e-6, "method": "sampling"}, "above the limit"),
        ({"method": "sample"}, "Did you mean 'sampling'"),
        ({"confidence": 95}, "between 0 and 1"),
        ({"sampler": "dll"}, "SamplerV2 primitive"),
        ({"sampler": BackendSamplerV2(backend=GenericBackendV2(3))}, "does not fit"),
    ],
)
def test_bad_requests(program, options, message):
    with pytest.raises(qg.QGibbsError, match=message):
        program.estimate(**{"observable": SparsePauliOp("ZZ"), **options})
