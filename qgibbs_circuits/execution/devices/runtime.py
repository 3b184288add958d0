"""Take shots of a program on a backend, now or later, and keep those that are heralded."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from qiskit.providers import BackendV2

from qgibbs_circuits.arguments import check_integer, check_seed
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.execution.devices.isa import measure_registers, transpile_if_shallow
from qgibbs_circuits.execution.devices.ledger import (
    TAG,
    Ledger,
    circuit_metadata,
    find_jobs,
    tag_of,
)
from qgibbs_circuits.execution.devices.primitives import sampler_for, shots_per_job
from qgibbs_circuits.execution.shots import heralded_bits
from qgibbs_circuits.warm_starts.preparation import Preparation

_PURPOSE = "run"
_RECOVERY = (
    "Do not send it again: program.retrieve({id!r}).result() gives its result, and so does the "
    "command with --job {id}."
)
_STATUSES = ("ERROR", "CANCELLED", "INITIALIZING", "QUEUED", "RUNNING", "DONE")  # worst first


@dataclass(frozen=True, kw_only=True)
class RunResult:
    """Shots of a program on a backend.

    Attributes:
        counts: How often each Z-basis outcome was read in the heralded shots. In Qiskit's order,
            the last n characters of a key are the system, and the first n its copy.
        system_counts: The same for the system alone, whose outcome x has the weight <x|σ|x>.
        system_samples: A row of n bits for each heralded shot. Column k is the system's qubit k.
        shots: All shots, heralded or not. Twirling can give more than were asked for.
        success_probability: The share of them in which every ancilla and herald read 0.
        estimated_error: The probability of at least one fault in a shot, estimated from the
            backend's calibration. The heralds catch many faults, so it is not the infidelity.
            It is NaN for a retrieved job that did not record it.
        backend: The backend's name.
        job_id: What the backend's provider calls the job. If the shots took several jobs, their
            ids are joined by commas.
    """

    counts: dict[str, int] = field(repr=False, hash=False)
    system_counts: dict[str, int] = field(repr=False, hash=False)
    system_samples: np.ndarray = field(repr=False, compare=False)
    shots: int
    success_probability: float
    estimated_error: float
    backend: str
    job_id: str = field(compare=False)


class Job:
    """Shots that have been submitted. `Program.submit` and `Program.retrieve` give one.

    Each method raises `JobError` if the job has failed or the provider cannot be reached. After a
    lost connection or Ctrl-C, call it again.
    """

    def __init__(self, preparation: Preparation, ledger: Ledger) -> None:
        self._preparation, self._ledger = preparation, ledger

    @property
    def job_id(self) -> str:
        """As in `RunResult`. Keep it, with the saved program, to retrieve the job later."""
        return self._ledger.job_id

    @property
    def backend(self) -> str:
        """The backend's name."""
        return self._ledger.place

    def status(self) -> str:
        """One of "INITIALIZING", "QUEUED", "RUNNING", "DONE", "CANCELLED" and "ERROR"."""
        with self._ledger.guard():
            found = [job.status() for job in self._ledger.jobs]
        names = [str(getattr(status, "name", status)) for status in found]
        return next((name for name in _STATUSES if name in names), names[0])

    def cancel(self) -> None:
        """Ask the provider to stop whatever has not ended."""
        with self._ledger.guard():
            for job in self._ledger.jobs:
                if not job.in_final_state():
                    job.cancel()

    def result(self) -> RunResult:
        """Wait for the job, and count its heralded Z-basis outcomes.

        Raises:
            InputError: If the job did not take the shots of this program.
        """
        with self._ledger.guard():
            results = [self._checked(job.result()) for job in self._ledger.jobs]
            bits = np.concatenate([heralded_bits(result.data) for result in results])
            shots = sum(result.data.outcome.num_shots for result in results)
            system = bits[:, : self._preparation.start.sites].astype(np.int8)
            return RunResult(
                counts=_counts(bits),
                system_counts=_counts(system),
                system_samples=system,
                shots=shots,
                success_probability=len(bits) / shots,
                estimated_error=circuit_metadata(results[0]).get("estimated_error", math.nan),
                backend=self.backend,
                job_id=self.job_id,
            )

    def _checked(self, results: Any) -> Any:
        """The one result of a job. Without a tag, as from a user's sampler, its sizes must fit."""
        result, kept = results[0], 2 * self._preparation.start.sites
        data, tag = result.data, tag_of(self._preparation.plan, _PURPOSE)
        sizes = [data[name].num_bits if name in data else 0 for name in ("outcome", "ancillas")]
        fits = len(results) == 1 and sizes == [kept, self._preparation.num_qubits - kept]
        if not fits or circuit_metadata(result).get(TAG, tag) != tag:
            raise InputError(
                "These are not the shots of this program in the Z basis. Load the program that "
                "was submitted, or give the job of an estimate to estimate(resume=...)."
            )
        return result

    def __repr__(self) -> str:
        return f"<Job {self.job_id} on {self.backend}>"


def submit(
    preparation: Preparation,
    backend: BackendV2,
    *,
    shots: int,
    seed: int | None,
    max_error: float,
    decoupling: bool | str,
    twirling: bool,
) -> Job:
    """See `Program.submit`."""
    shots = check_integer("shots", shots, minimum=1)
    seed = check_seed(seed)
    make_sampler = partial(sampler_for, backend, decoupling=decoupling, twirling=twirling)
    most = shots_per_job(make_sampler(seed=seed))
    circuit, error = transpile_if_shallow(preparation, backend, max_error)
    measured = measure_registers(circuit, preparation.start.sites)
    measured.metadata = {TAG: tag_of(preparation.plan, _PURPOSE), "estimated_error": error}
    ledger, rng = Ledger(backend.name, _RECOVERY), np.random.default_rng(seed)
    with ledger.guard():
        for sent in range(0, shots, most):
            ledger.send(
                partial(make_sampler(seed=seed).run, [measured], shots=min(most, shots - sent))
            )
            seed = None if seed is None else int(rng.integers(2**31))  # or each job would repeat
    return Job(preparation, ledger)


def retrieve(preparation: Preparation, job_id: str, service: Any) -> Job:
    """See `Program.retrieve`."""
    ledger = Ledger("IBM's runtime", _RECOVERY, find_jobs(job_id, service))
    with ledger.guard():
        ledger.place = getattr(ledger.jobs[0].backend(), "name", ledger.place)
    return Job(preparation, ledger)


def _counts(bits: np.ndarray) -> dict[str, int]:
    """How often each row occurs, written with its first bit last."""
    characters = np.ascontiguousarray(bits[:, ::-1].astype(np.uint8) + ord("0"))
    keys, counts = np.unique(characters.view(f"S{bits.shape[1]}"), return_counts=True)
    return {key.decode(): int(count) for key, count in zip(keys, counts, strict=True)}
