"""Run circuits through a Qiskit primitive, each only if the device's noise allows it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.primitives import BasePrimitiveJob, BaseSamplerV2, StatevectorSampler
from qiskit.primitives.containers import DataBin
from qiskit_aer.primitives import SamplerV2

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.execution.aer import require_statevector
from qgibbs_circuits.execution.devices.isa import DepthGuard, check_max_error, transpile_program
from qgibbs_circuits.execution.devices.ledger import TAG, Ledger, circuit_metadata, find_jobs
from qgibbs_circuits.execution.devices.primitives import Primitive, backend_of, shots_per_job
from qgibbs_circuits.execution.devices.transpiling import MAX_ERROR, transpile_circuit
from qgibbs_circuits.gates.lowering import lower
from qgibbs_circuits.warm_starts.preparation import Preparation

_RECOVERY = "To go on without paying again, repeat the call with resume={id!r}."
_FAILED = ("ERROR", "CANCELLED")


class Runner:
    """Compiles circuits for a primitive, and keeps the ledger of its jobs.

    Args:
        primitive: The user's, or None for a simulator of our own.
        max_error: `TooDeepError` is raised for a circuit whose estimated error is higher.
        resume: The ids of an earlier attempt's jobs, which stand in for the first ones of this.

    Attributes:
        guard: The limit on depth, or None if the primitive has no device.
        estimated_error: The highest among the circuits that were compiled.
    """

    def __init__(
        self, primitive: Primitive | None, max_error: float = MAX_ERROR, resume: str | None = None
    ) -> None:
        self.source = "Aer's SamplerV2" if primitive is None else type(primitive).__name__
        self.backend, max_error = backend_of(primitive), check_max_error(max_error)
        self.guard = None if self.backend is None else DepthGuard(self.backend, max_error)
        self.estimated_error, self._used = 0.0, 0
        service = getattr(self.backend, "service", None)
        if resume is not None and service is None:
            raise InputError("resume= needs a sampler or an estimator on one of IBM's devices.")
        earlier = [] if resume is None else find_jobs(resume, service)
        self.ledger = Ledger(getattr(self.backend, "name", self.source), _RECOVERY, earlier)
        with self.ledger.guard():  # a job that failed is sent again
            self.ledger.jobs = [job for job in earlier if job.status() not in _FAILED]

    def compile(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """`circuit` for the primitive's backend, or in CX and U if it has none."""
        if self.guard is None:
            require_statevector(circuit.num_qubits)
            return lower(circuit)
        return self._accept(transpile_circuit(circuit, self.backend), self.guard)

    def check_program(self, preparation: Preparation) -> None:
        """Refuse what is clearly too large or too deep, before the phases are solved for."""
        if self.guard is None:
            require_statevector(preparation.num_qubits)
        else:
            self.guard.check_program(preparation)

    def compile_program(self, preparation: Preparation) -> QuantumCircuit:
        """`compile` for the program's own circuit, which is routed once for all its uses."""
        self.check_program(preparation)
        if self.guard is None:
            return self.compile(preparation.circuit())
        return self._accept(transpile_program(preparation, self.backend), self.guard)

    def _accept(self, transpiled: QuantumCircuit, guard: DepthGuard) -> QuantumCircuit:
        self.estimated_error = max(self.estimated_error, guard.check_routed(transpiled))
        return transpiled

    def result(self, compiled: QuantumCircuit, submit: Callable[[], BasePrimitiveJob]) -> Any:
        """The result of the job that `submit` sends for `compiled`, or of the next resumed one."""
        with self.ledger.guard():
            resumed = self._used < len(self.ledger.jobs)
            job = self.ledger.jobs[self._used] if resumed else self.ledger.send(submit)
            self._used += 1
            result = job.result()[0]
            if resumed and circuit_metadata(result).get(TAG, "") != compiled.metadata.get(TAG):
                raise InputError(
                    f"Job {job.job_id()} ran another circuit than this call needs next. Resume "
                    "with the same program, the same arguments and the ids in the same order."
                )
            return result


class ShotRunner(Runner):
    """Takes shots on `sampler`, or on Aer's with a seed for each job that is drawn from `rng`."""

    def __init__(
        self,
        sampler: BaseSamplerV2 | None,
        seed: int | None,
        max_error: float = MAX_ERROR,
        resume: str | None = None,
    ) -> None:
        if sampler is not None and not isinstance(sampler, BaseSamplerV2):
            raise InputError(
                f"sampler must be a Qiskit SamplerV2 primitive, not {type(sampler).__name__}."
            )
        super().__init__(sampler, max_error, resume)
        self.sampler, self.shots_per_job = sampler, shots_per_job(sampler)
        self.rng = np.random.default_rng(seed)

    def check_program(self, preparation: Preparation) -> None:
        """Also refuse a start that is not unitary, if the sampler would get it wrong."""
        super().check_program(preparation)
        if preparation.start.pauses and isinstance(self.sampler, StatevectorSampler):
            raise InputError(
                "StatevectorSampler follows one pure state for all its shots, so it cannot run "
                "a start that measures or resets. Use Aer's SamplerV2, or a unitary start."
            )

    def run(self, compiled: QuantumCircuit, shots: int) -> DataBin:
        """The registers of one job. Count its shots: it has a limit, and twirling adds some."""
        shots, sampler = min(shots, self.shots_per_job), self.sampler
        if sampler is not None:
            return self.result(compiled, lambda: sampler.run([compiled], shots=shots)).data
        ours = SamplerV2(
            seed=int(self.rng.integers(2**40)),
            options={"backend_options": {"method": "statevector", "shot_branching_enable": True}},
        )
        return ours.run([compiled], shots=shots).result()[0].data


def all_zero(data: DataBin, registers: Sequence[str]) -> np.ndarray:
    """For each shot, whether those of `registers` that exist read 0."""
    zero = np.ones(next(iter(data.values())).num_shots, dtype=bool)
    for name in registers:
        if name in data:
            zero &= data[name].bitcount() == 0
    return zero


def heralded_bits(data: DataBin) -> np.ndarray:
    """A row of the register "outcome" for each heralded shot, with qubit k in column k."""
    return data.outcome.to_bool_array(order="little")[all_zero(data, ["herald", "ancillas"])]
