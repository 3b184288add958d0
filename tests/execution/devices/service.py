"""A stand-in for IBM's service, which keeps its jobs in memory and can be made to fail."""

from qiskit.primitives import BasePrimitiveJob, BaseSamplerV2
from qiskit_aer.primitives import SamplerV2

from qgibbs_circuits.execution.devices import primitives
from tests.execution.devices.backends import line


class Service:
    """`failures` maps a job's id, or "submit" and its number, to an error that is raised once."""

    def __init__(self, backend):
        self.device, backend.service = backend, self
        self.jobs, self.failures = {}, {}

    def backend(self, name):
        return self.device

    def job(self, job_id):
        return self.jobs[job_id]

    def fail(self, key):
        if key in self.failures:
            raise self.failures.pop(key)


class RemoteJob(BasePrimitiveJob):
    def __init__(self, service, circuit, shots):
        super().__init__(f"job{len(service.jobs)}")
        self.service, self.circuit, self.shots, self.state = service, circuit, shots, "QUEUED"
        self.seed = 10**7 * len(service.jobs)
        service.jobs[self.job_id()] = self

    def result(self):
        self.service.fail(self.job_id())
        if self.state in ("ERROR", "CANCELLED"):
            raise RuntimeError(f"The job's state is {self.state}.")
        self.state = "DONE"
        return SamplerV2(seed=self.seed).run([self.circuit], shots=self.shots).result()

    def backend(self):
        return self.service.device

    def status(self):
        return self.state

    def cancel(self):
        self.state = "CANCELLED"

    def in_final_state(self):
        return self.state != "QUEUED"

    done = running = cancelled = None


class RemoteSampler(BaseSamplerV2):
    """Without noise. Like a twirling sampler, it rounds the shots up to a multiple of `batch`."""

    def __init__(self, mode, batch=1):
        self._backend, self._batch, self.options = mode, batch, None

    def backend(self):
        return self._backend

    def run(self, pubs, *, shots=None):
        service, (circuit,) = self._backend.service, pubs
        service.fail(f"submit{len(service.jobs)}")
        return RemoteJob(service, circuit, -(-shots // self._batch) * self._batch)


def install(monkeypatch, runtime, qubits=6, **errors):
    """Put a new service, with one device, in place of the runtime's. Nothing can reach IBM."""
    service = Service(line(qubits, **errors))
    monkeypatch.setattr(runtime, "QiskitRuntimeService", lambda: service)
    monkeypatch.setattr(runtime, "SamplerV2", RemoteSampler)
    monkeypatch.setattr(primitives, "_is_the_runtimes", lambda thing: True)
    return service
