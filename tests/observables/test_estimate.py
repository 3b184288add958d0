from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.primitives import BackendSamplerV2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit_aer.primitives import SamplerV2

import qgibbs_circuits as qg
from qgibbs_circuits.observables.hadamard import HadamardTest, heralded_state, outcome_probabilities
from qgibbs_circuits.observables.iterative import estimate_probability, most_iterates
from tests.references import lowered, random_hamiltonian, tfd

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
def test_an_amplified_program_runs_on_a_users_sampler(method):
    program = qg.compile_tfd(ONE, BETA, infidelity=1e-4, warm_start="bell", amplify=True)
    sampler = SamplerV2(seed=1)
    found = program.estimate(SparsePauliOp("Y"), 0.2, method=method, sampler=sampler)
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


@pytest.mark.parametrize("method", ["exact", "sampling", "amplitude"])
def test_a_list_of_observables(program, method):
    listed = [*OBSERVABLES, SparsePauliOp("II", 2.0)]
    found = program.estimate(listed, 0.05, method=method, seed=1)
    for each, observable in zip(found, listed, strict=True):
        assert each.interval[0] - 1e-12 <= thermal(observable) <= each.interval[1] + 1e-12
        assert each.statistical_error <= 0.05
    assert program.estimate([], method=method) == []


def test_observables_share_their_shots(program):
    listed = [SparsePauliOp(label) for label in ("ZI", "IZ", "ZZ", "ZIIZ")]
    together, alone = (program.preview(o, method="sampling") for o in (listed, listed[0]))
    assert (together.jobs, together.shots) == (1, alone.shots)
    hoeffding = 2 * np.log(2 / 0.05) / 0.02**2
    assert alone.shots * program.plan.success_probability == pytest.approx(hoeffding, rel=0.02)


@pytest.mark.parametrize("outcome", [0, 1])
def test_the_gates_of_the_grover_iterates_follow_the_formula(outcome):
    preparation = qg.compile_tfd(ONE, BETA, infidelity=0.05, warm_start="bell")._preparation
    observable = SparsePauliOp(["XY", "IZ"], [0.5, -0.4])
    test = HadamardTest(preparation, observable, outcome)
    angle = np.arcsin(
        outcome_probabilities(heralded_state(preparation), observable)[outcome] ** 0.5
    )
    for iterates in (0, 2):
        circuit = lowered(test.circuit(iterates).remove_final_measurements(inplace=False))
        assert circuit.count_ops()["cx"] == test.cx_count(iterates)
        good = Statevector(circuit).probabilities(test.good)[0]
        assert good == pytest.approx(np.sin((2 * iterates + 1) * angle) ** 2, abs=1e-9)


@given(st.floats(0, 1), st.floats(1e-4, 0.2), st.integers(0, 9))
def test_no_circuit_is_deeper_than_the_guard_expects(probability, precision, seed):
    counter = mock.Mock(wraps=ideal_counts(probability, seed))
    found = estimate_probability(counter, precision, risk=0.05)
    assert max(call.args[0] for call in counter.call_args_list) <= most_iterates(precision)
    assert found.jobs == counter.call_count
