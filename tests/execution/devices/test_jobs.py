"""No job is lost, against a stand-in for IBM's service."""

import json
import math
from collections import Counter
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.cli import main
from qgibbs_circuits.execution.devices import isa, primitives
from qgibbs_circuits.execution.devices.runtime import _counts
from tests.execution.devices.backends import ONE, line, small_program
from tests.execution.devices.service import RemoteSampler, install

runtime = pytest.importorskip("qiskit_ibm_runtime")


@pytest.fixture
def service(monkeypatch):
    return install(monkeypatch, runtime, cz=0.001)


@pytest.fixture
def saved(tmp_path):
    small_program().save(tmp_path / "plan.json")
    return str(tmp_path / "plan.json")


def test_an_id_and_a_saved_program_give_the_result_later(service, saved):
    job = small_program().submit("ibm_device", shots=200)
    assert (job.job_id, job.status()) == ("job0", "QUEUED")
    later = qg.load_program(saved).retrieve("job0").result()
    assert later == job.result() == small_program().retrieve("job0", service=service).result()
    assert (later.shots, later.backend, job.status()) == (200, service.device.name, "DONE")
    gates = service.jobs["job0"].circuit.count_ops()["cz"]
    assert later.estimated_error == pytest.approx(1 - 0.999**gates)
    assert len(service.jobs) == 1


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError("reset"), LookupError("state")])
def test_every_failure_after_submission_names_the_job(service, failure):
    service.failures["job0"] = failure
    kind = KeyboardInterrupt if isinstance(failure, KeyboardInterrupt) else qg.JobError
    with pytest.raises(kind, match=r"Job job0 .* may still run.*retrieve\('job0'\)") as caught:
        small_program().run(service.device, shots=50)
    assert kind is KeyboardInterrupt or caught.value.job_id == "job0"
    assert small_program().retrieve("job0").result().shots == 50


def test_shots_are_split_at_the_limit_and_all_sent_before_waiting(service, monkeypatch):
    job = small_program().submit(service.device, shots=25_000_000)
    assert [each.shots for each in service.jobs.values()] == [10**7, 10**7, 5 * 10**6]
    job.cancel()
    assert {each.state for each in service.jobs.values()} == {job.status()} == {"CANCELLED"}
    with pytest.raises(qg.JobError, match=r"CANCELLED.*job0,job1,job2"):
        job.result()

    monkeypatch.setattr(primitives, "SERVICE_SHOTS", 40)
    whole = small_program().run(service.device, shots=70)
    parts = [small_program().retrieve(name).result() for name in ("job3", "job4")]
    assert (whole.job_id, whole.shots) == ("job3,job4", 70)
    assert whole.counts == Counter(parts[0].counts) + Counter(parts[1].counts)
    service.failures["submit6"] = OSError("reset")
    with pytest.raises(qg.JobError, match=r"Sending .* Job job5 .* list of jobs"):
        small_program().run(service.device, shots=70)


def test_a_job_of_another_program_or_purpose_is_refused(service):
    small_program().submit(service.device, shots=10)
    other = qg.compile_tfd(-ONE, 1.5, infidelity=0.05, warm_start="bell")
    assert other.resources().qubits == small_program().resources().qubits
    sampler = RemoteSampler(service.device)
    small_program().estimate(SparsePauliOp("X"), 0.9, method="sampling", sampler=sampler)
    for program, job_id in ((other, "job0"), (small_program(), "job1")):
        with pytest.raises(qg.InputError, match=f"not the shots of this program.*{job_id}"):
            program.retrieve(job_id).result()
    with pytest.raises(qg.JobError, match="Cannot look up job absent"):
        small_program().retrieve("absent")
    for bad in (7, "", "job0,job0"):
        with pytest.raises(qg.InputError, match="must be a string"):
            small_program().retrieve(bad)


def test_a_job_from_a_users_own_sampler_can_be_retrieved(service):
    circuit = small_program().transpile(service.device, measure=True)
    circuit.metadata = {}
    job_id = RemoteSampler(service.device).run([circuit], shots=30).job_id()
    result = small_program().retrieve(job_id).result()
    assert result.shots == 30
    assert math.isnan(result.estimated_error)


@pytest.mark.parametrize("ends", [False, True])
def test_an_interrupted_estimate_resumes_without_paying_again(service, ends):
    options = {"method": "sampling", "sampler": RemoteSampler(service.device)}
    service.failures["job1"] = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt, match=r"may still run.*resume='job0,job1'"):
        small_program().estimate(ONE, 0.2, **options)
    if ends:
        service.jobs["job1"].state = "ERROR"
    with pytest.raises(qg.InputError, match="job0 ran another circuit"):
        small_program("bell").estimate(SparsePauliOp("Z" * 2), 0.2, resume="job0", **options)
    found = small_program().estimate(ONE, 0.2, resume="job0,job1", **options)
    assert found.job_id == ("job0,job2,job3" if ends else "job0,job1,job2")
    assert found.value == pytest.approx(small_program().simulate().energy, abs=0.2)


def test_sampling_routes_once_and_takes_what_its_preview_says(service, monkeypatch):
    routing = mock.Mock(wraps=isa.transpile_circuit)
    monkeypatch.setattr(isa, "transpile_circuit", routing)
    monkeypatch.setattr(primitives, "SERVICE_SHOTS", 10**6)
    program = small_program.__wrapped__()
    options = {"method": "sampling", "sampler": RemoteSampler(service.device)}
    fine, preview = (program.preview(ONE, precision, **options) for precision in (1e-3, 0.1))
    assert not service.jobs
    assert fine.shots / 10**6 <= fine.jobs < fine.shots / 10**6 + 3
    found, jobs = program.estimate(ONE, 0.1, **options), service.jobs.values()
    assert (preview.jobs, preview.shots) == (len(jobs), sum(job.shots for job in jobs))
    assert preview.depth == max(job.circuit.depth() for job in jobs)
    assert {preview.two_qubit_gates} == {job.circuit.count_ops()["cz"] for job in jobs}
    assert preview.estimated_error == found.estimated_error > 0
    routing.assert_called_once()


@pytest.mark.parametrize("method", ["sampling", "amplitude"])
def test_an_estimate_that_would_get_too_deep_sends_no_job(monkeypatch, method):
    service = install(monkeypatch, runtime, qubits=8, cz=0.001)
    asked = (SparsePauliOp("Y"), 0.1)
    options = {"method": method, "sampler": RemoteSampler(service.device)}
    error = small_program().preview(*asked, **options).estimated_error
    for max_error, stage in ((0.01, "even unrouted"), (error - 1e-6, "once routed")):
        with pytest.raises(qg.TooDeepError, match=stage):
            small_program().estimate(*asked, max_error=max_error, **options)
    assert not service.jobs


def test_the_command_submits_and_fetches(service, saved, capsys):
    submit = ["run", "--plan", saved, "--backend", "ibm_device", "--shots", "90"]
    assert main([*submit, "--no-wait", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["job_id"] == "job0"
    assert service.jobs["job0"].state == "QUEUED"
    assert main(["run", "--plan", saved, "--job", "job0", "--json"]) == 0
    expected = small_program().retrieve("job0").result()
    assert json.loads(capsys.readouterr().out)["counts"] == expected.counts

    service.failures["job1"] = KeyboardInterrupt()
    assert main(submit) == 130
    sent, interrupted = capsys.readouterr().err.splitlines()
    assert "submitted job job1" in sent
    assert "may still run" in interrupted
    assert main(["run", "--plan", saved, "--job", "job0"]) == 0
    assert f"    0  {expected.system_counts['0']}" in capsys.readouterr().out
    for command in (submit, submit[:-2]):
        assert main([*command, "--max-error", "0.001"]) == 1
        assert "too deep" in capsys.readouterr().err
    assert len(service.jobs) == 2


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--shots 5", "--shots needs --backend"),
        ("--backend aer --twirling", "--twirling needs --shots"),
        ("--backend aer --shots 5 --no-wait", "needs a real device"),
        ("--job a --observable Z0", "leave out --observable"),
    ],
)
def test_flags_that_would_be_ignored_are_refused(flags, message, capsys):
    with pytest.raises(SystemExit):
        main(["run", "tfim:1", "--beta", "1", *flags.split()])
    assert message in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:Options .* have no effect in local testing mode")
def test_decoupling_and_twirling_reach_the_runtime(monkeypatch, saved, capsys):
    made, real = [], runtime.SamplerV2
    monkeypatch.setattr(runtime, "SamplerV2", lambda mode: made.append(real(mode)) or made[-1])
    flags = "--backend fake_oslo --shots 20 --decoupling XY4 --twirling --json"
    assert main(["run", "--plan", saved, *flags.split()]) == 0
    report, options = json.loads(capsys.readouterr().out), made[-1].options
    assert options.twirling.enable_gates is options.twirling.enable_measure is True
    assert options.dynamical_decoupling.enable is True
    assert options.dynamical_decoupling.sequence_type == "XY4"
    assert sum(report["counts"].values()) / report["shots"] == report["success_probability"]
    for bad, message in (({"twirling": True}, "IBM's runtime"), ({"decoupling": "xy"}, "XY4")):
        with pytest.raises(qg.InputError, match=message):
            small_program().run(line(6), **bad)


def test_samples_of_the_system_alone_follow_the_gibbs_weights():
    hamiltonian = SparsePauliOp(["IZ", "ZI", "ZZ"], [0.9, -0.3, 0.4])
    result = qg.compile_tfd(hamiltonian, 1.0).run("aer", shots=4000, seed=1)
    weights = np.exp(-hamiltonian.to_matrix().diagonal().real)
    numbers = np.bincount(result.system_samples @ [1, 2])
    np.testing.assert_allclose(numbers / numbers.sum(), weights / weights.sum(), atol=0.03)
    assert result.system_counts == {f"{k:02b}": count for k, count in enumerate(numbers)}


@given(arrays(bool, st.tuples(st.integers(0, 9), st.sampled_from([1, 3, 70]))))
def test_counts_of_any_width(bits):
    assert _counts(bits) == Counter("".join("01"[b] for b in row[::-1]) for row in bits.tolist())
