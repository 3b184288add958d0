"""Each way of estimating, on each primitive that Qiskit, Aer and the runtime ship."""

import copy
from functools import cache
from unittest import mock

import numpy as np
import pytest
from qiskit import QuantumCircuit, primitives
from qiskit.primitives.containers import DataBin
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit_aer import primitives as aer

import qgibbs_circuits as qg
from qgibbs_circuits.execution import shots
from qgibbs_circuits.warm_starts.base import UnitaryStart
from tests.execution.devices.backends import line, small_program
from tests.execution.devices.service import RemoteSampler, Service

pytestmark = pytest.mark.filterwarnings(
    "ignore:.*no effect in local testing mode",
    "ignore:Qiskit backend .* has no",
    "ignore::DeprecationWarning",
)

FIELD = SparsePauliOp("Y", 0.85)
Y = -np.tanh(0.85)


@cache
def spin():
    return qg.compile_tfd(FIELD, 1.0, infidelity=0.02)


@cache
def device():
    """It has no noise, but takes only its own gates on its own couplers."""
    backend = line(8)
    backend.target.qubit_properties = None
    return backend


def from_runtime(name, module="qiskit_ibm_runtime", **options):
    kind = getattr(pytest.importorskip(module), name)
    return kind(mode=device(), options={"simulator": {"seed_simulator": 1}, **options})


SERVER_SIDE = "qiskit_ibm_runtime.server_side"
SEEDED = {"seed_simulator": 1}
TWIRLED = {"enable_gates": False, "enable_measure": True}
SAMPLERS = {
    "statevector": lambda: primitives.StatevectorSampler(seed=1),
    "backend": lambda: primitives.BackendSamplerV2(backend=device(), options=SEEDED),
    "aer": lambda: aer.SamplerV2(seed=1),
    "aer from a backend": lambda: aer.SamplerV2.from_backend(device(), seed=1),
    "runtime": lambda: from_runtime("SamplerV2"),
    "runtime, twirling": lambda: from_runtime("SamplerV2", twirling=TWIRLED),
    "runtime, server side": lambda: from_runtime("SamplerV2", SERVER_SIDE),
}
ESTIMATORS = {
    "statevector": lambda: primitives.StatevectorEstimator(seed=1),
    "backend": lambda: primitives.BackendEstimatorV2(backend=device(), options=SEEDED),
    "aer": lambda: aer.EstimatorV2(options={"run_options": SEEDED}),
    "aer from a backend": lambda: aer.EstimatorV2.from_backend(
        device(), options={"run_options": SEEDED}
    ),
    "runtime": lambda: from_runtime("EstimatorV2"),
    "runtime, extrapolating": lambda: from_runtime("EstimatorV2", resilience_level=2),
    "runtime, server side": lambda: from_runtime("EstimatorV2", SERVER_SIDE),
}


@pytest.mark.parametrize("method", ["sampling", "amplitude"])
@pytest.mark.parametrize("name", SAMPLERS)
def test_every_sampler(name, method):
    found = spin().estimate(SparsePauliOp("Y"), 0.4, method=method, sampler=SAMPLERS[name]())
    assert abs(found.value - Y) <= found.statistical_error <= 0.4


def test_amplitude_estimation_counts_the_shots_it_gets_and_routes_each_circuit_once(monkeypatch):
    routing = mock.Mock(wraps=shots.transpile_circuit)
    monkeypatch.setattr(shots, "transpile_circuit", routing)
    service = Service(copy.copy(device()))
    sampler, observable = RemoteSampler(service.device, batch=48), SparsePauliOp("Y")
    found = spin().estimate(observable, 0.2, sampler=sampler)
    jobs = service.jobs.values()
    assert abs(found.value - Y) <= found.statistical_error <= 0.2
    assert found.shots == sum(job.shots for job in jobs) < found.queries
    assert routing.call_count == len({id(job.circuit) for job in jobs}) < len(jobs)
    preview = spin().preview(observable, 0.2, sampler=sampler)
    assert preview.two_qubit_gates >= max(job.circuit.count_ops()["cz"] for job in jobs)
    assert len(jobs) / 2 <= preview.jobs <= 2 * len(jobs)


@pytest.mark.parametrize("start", ["anneal", "dissipative"])
def test_a_sampler_that_would_get_a_mixed_start_wrong_is_refused(start):
    with pytest.raises(qg.InputError, match="measures or resets"):
        small_program(start).estimate(FIELD, method="sampling", sampler=SAMPLERS["statevector"]())


class Plain:
    """A preparation that is one circuit on the system and its copy, with no ancilla."""

    def __init__(self):
        circuit = QuantumCircuit(4)
        for qubit in range(4):
            circuit.u(0.4 + 0.5 * qubit, 0.9 * qubit + 0.5, 0, qubit)
        for pair in [(0, 2), (1, 3), (0, 3), (0, 1), (2, 3)]:  # which needs swaps on a line
            circuit.cx(*pair)
        self.circuit, self.num_qubits, self.cx_count = circuit.copy, 4, 5
        self.plan = small_program().plan
        self.start = mock.Mock(UnitaryStart, sites=2, heralds=0, circuit=circuit.copy)


OBSERVABLES = [
    SparsePauliOp(["IZ", "ZI", "II"], [3.0, -1.0, 5.0]),
    SparsePauliOp("II", 2.0),
    SparsePauliOp(["XYIX", "ZIIZ", "IZIZ"], [1.5, 0.8, -1.0]),
]


def assert_estimates(found, plain):
    state = Statevector(plain.circuit())
    for each, observable in zip(found, OBSERVABLES, strict=True):
        exact = state.expectation_value(observable, range(observable.num_qubits)).real
        assert abs(each.value - exact) <= each.statistical_error + 1e-12


@pytest.mark.parametrize("name", ESTIMATORS)
def test_every_estimator(name):
    plain, estimator = Plain(), ESTIMATORS[name]()
    found = qg.Program(plain).estimate(OBSERVABLES, 0.3, confidence=0.999, estimator=estimator)
    assert_estimates(found, plain)
    assert 0.3 - 1e-9 < found[0].statistical_error < (1.0 if "extrapolating" in name else 0.45)
    assert (found[0].method, found[0].job_id.count(",")) == ("estimator", 0)


def test_shots_of_a_program_with_no_ancilla():
    program = qg.Program(plain := Plain())
    assert_estimates(program.estimate(OBSERVABLES, 0.2, method="sampling", seed=1), plain)
    assert program.run(device(), shots=20).success_probability == 1


def test_a_shallow_program_goes_through_an_estimator():
    program = qg.compile_tfd(FIELD, 1.0, construction="shallow")
    found = program.estimate(SparsePauliOp("Y"), estimator=ESTIMATORS["backend"]())
    assert found.interval[0] < Y < found.interval[1] < found.interval[0] + 0.2
    sampled = program.simulate(backend=device(), trajectories=5)
    assert (sampled.success_probability, sampled.success_error) == (1, 0)


def test_the_error_that_an_estimator_reports_widens_the_interval():
    estimator = mock.Mock(primitives.BaseEstimatorV2)
    job = estimator.run.return_value
    job.job_id.return_value = "abc"
    job.result.return_value = [mock.Mock(data=DataBin(evs=np.array([0.5]), stds=np.array([0.2])))]
    found = qg.Program(Plain()).estimate(SparsePauliOp("ZZ", 2), estimator=estimator)
    assert (found.value, found.statistical_error) == pytest.approx((1, 2 * 0.2 * 1.96), rel=1e-3)
    job.result.return_value[0].data.evs[0] = np.nan
    with pytest.raises(qg.QGibbsError, match=r"not finite.*Job abc"):
        qg.Program(Plain()).estimate(SparsePauliOp("ZZ", 2), estimator=estimator)


def test_requests_that_an_estimator_cannot_serve():
    estimator = primitives.StatevectorEstimator()
    for options, message in [
        ({"estimator": estimator}, "heralded.*construction='shallow'"),
        ({"estimator": estimator, "method": "sampling"}, "leave out method="),
        ({"estimator": aer.SamplerV2()}, "EstimatorV2 primitive"),
        ({"method": "estimator"}, "needs a Qiskit EstimatorV2"),
        ({"sampler": aer.SamplerV2(), "resume": "abc"}, "IBM's devices"),
    ]:
        with pytest.raises(qg.InputError, match=message):
            spin().estimate(FIELD, **options)
