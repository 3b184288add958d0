import dataclasses
import sys
from unittest import mock

import numpy as np
import pytest
from qiskit.exceptions import QiskitError
from qiskit.providers.exceptions import QiskitBackendNotFoundError
from qiskit_aer import AerSimulator

import qgibbs_circuits as qg
from qgibbs_circuits.errors import MissingExtraError
from qgibbs_circuits.execution.devices.backends import get_backend
from tests.execution.devices.backends import heralded_matrix, line, small_program


@pytest.fixture
def runtime(monkeypatch):
    """The runtime, with a mock in place of its service, so that nothing can reach IBM."""
    module = pytest.importorskip("qiskit_ibm_runtime")
    monkeypatch.setattr(module, "QiskitRuntimeService", mock.Mock())
    return module


def assert_frequencies(result, probabilities):
    """Each outcome, with the heralds, within four standard errors."""
    found = np.array([result.counts.get(f"{k:02b}", 0) for k in range(4)]) / result.shots
    errors = np.sqrt(np.abs(probabilities) / result.shots)  # rounding can leave a 0 negative
    assert (np.abs(found - probabilities) <= 4 * errors).all()
    assert result.success_probability == pytest.approx(found.sum())


def test_the_runtimes_sampler_on_a_fake_backend(runtime, monkeypatch):
    sampler = mock.Mock(wraps=runtime.SamplerV2)
    monkeypatch.setattr(runtime, "SamplerV2", sampler)
    program, backend = small_program(), get_backend("fake_oslo")
    result, again = (program.run(backend, shots=4000, seed=5) for _ in range(2))
    sampler.assert_called_with(mode=backend)
    assert result == again
    assert (result.backend, result.shots) == ("fake_oslo", 4000)
    simulated = program.simulate(backend=backend, idle_decay=False)
    expected = simulated.success_probability * simulated.density_matrix.probabilities()
    low, high = program.transpile(backend).layout.final_index_layout()[:2]
    errors = [backend.target["measure"][place,].error for place in (high, low)]
    assert_frequencies(result, np.kron(*([[1 - e, e], [e, 1 - e]] for e in errors)) @ expected)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.shots = 1


@pytest.mark.parametrize("start", ["anneal", "dissipative"])
def test_the_runtime_takes_starts_that_measure_or_reset(runtime, start):
    result = small_program(start).run("FakeOslo", shots=30, seed=1)
    assert 0 < sum(result.counts.values()) < 30


def test_shots_that_fail_an_earlier_herald_are_dropped():
    program = small_program("anneal")
    result = program.run(line(6), shots=600, seed=2)
    assert_frequencies(result, heralded_matrix(program.circuit, 2).diagonal().real)


def test_other_backends_run_the_job_themselves_without_the_extra(monkeypatch):
    for name in ("qiskit_ibm_runtime", "qiskit_ibm_runtime.fake_provider"):
        monkeypatch.setitem(sys.modules, name, None)
    backend = AerSimulator()
    result = small_program().run(backend, shots=4000, seed=1)
    assert_frequencies(result, heralded_matrix(small_program().circuit, 2).diagonal().real)
    monkeypatch.setattr(backend, "run", mock.Mock(side_effect=QiskitError("offline")))
    with pytest.raises(qg.JobError, match=r"offline.*Job .* may still run"):
        small_program().run(backend)
    for name in ("fake_oslo", "ibm_boston"):
        with pytest.raises(MissingExtraError, match=r"\[ibm\]"):
            get_backend(name)


@pytest.mark.parametrize("name", ["FakeManilaV2", "fake_manila", "FAKE_MANILA", "FakeManila"])
def test_names_of_fake_backends(runtime, name):
    assert type(get_backend(name)).__name__ == "FakeManilaV2"
    runtime.QiskitRuntimeService.assert_not_called()


def test_a_real_name_goes_to_the_saved_account(runtime):
    service = runtime.QiskitRuntimeService
    service.return_value.backend.return_value = line(6)
    assert small_program().transpile("IBM_Boston").num_qubits == 6
    assert service.mock_calls == [mock.call(), mock.call().backend("ibm_boston")]
    service.return_value.backend.side_effect = QiskitBackendNotFoundError("No backend matches.")
    with pytest.raises(qg.InputError, match="No backend matches"):
        get_backend("ibm_bostn")
    service.side_effect = runtime.accounts.AccountNotFoundError("No account.")
    with pytest.raises(qg.InputError, match=r"No account.*save_account"):
        get_backend("ibm_boston")


def test_bad_requests(runtime):
    for backend, message in [
        ("FakeBostn", "Did you mean 'fake_boston'"),
        (AerSimulator, r"Call it: AerSimulator\(\)"),
        (None, "BackendV2 or a name"),
    ]:
        with pytest.raises(qg.InputError, match=message):
            small_program().run(backend)
    with pytest.raises(qg.InputError, match="shots must be at least 1"):
        small_program().run(line(6), shots=0)
    runtime.QiskitRuntimeService.assert_not_called()
