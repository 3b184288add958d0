"""Keep track of the jobs that were sent, so that no failure loses one."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from qiskit.primitives import BasePrimitiveJob, PrimitiveJob

from qgibbs_circuits.errors import InputError, JobError, QGibbsError
from qgibbs_circuits.extras import import_extra
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.plans.plan import Plan

TAG = "qgibbs_job"
"""Under this key of its metadata, a circuit says what it is for. Results bring it back."""


class Ledger:
    """The jobs of one request.

    Args:
        place: What runs them, for messages.
        recovery: A sentence on how to get their results later, with {id} for their id.
        jobs: Those that were sent earlier.
    """

    def __init__(self, place: str, recovery: str, jobs: Sequence[BasePrimitiveJob] = ()) -> None:
        self.place, self.jobs = place, list(jobs)
        self._recovery, self._sending, self._guarded = recovery, False, False

    @property
    def job_id(self) -> str:
        """The ids of all the jobs, joined by commas."""
        return ",".join(job.job_id() for job in self.jobs)

    def send(self, submit: Callable[[], BasePrimitiveJob]) -> BasePrimitiveJob:
        """Call `submit`, and record the job that it returns."""
        with self.guard():
            self._sending = True
            self.jobs.append(submit())
            self._sending = False
        return self.jobs[-1]

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Make any error or Ctrl-C within name the jobs that have been sent."""
        if self._guarded:
            yield
            return
        self._guarded = True
        try:
            yield
        except (Exception, KeyboardInterrupt) as failure:
            if not (self.jobs or self._sending):
                raise
            if isinstance(failure, QGibbsError | KeyboardInterrupt):
                failure.args = (f"{failure} {self._whereabouts()}".strip(),)
                raise
            # A dropped connection comes as any of many libraries' errors.
            doing = "Sending a job to" if self._sending else "Getting an answer from"
            cause = " ".join(f"{type(failure).__name__}: {failure}".split()).rstrip(".")
            message = f"{doing} {self.place} failed ({cause}). {self._whereabouts()}"
            raise JobError(message, self.job_id) from failure
        finally:
            self._guarded = self._sending = False

    def _whereabouts(self) -> str:
        sentences = []
        if self.jobs:
            sentences.append(
                f"Job {self.job_id} was submitted to {self.place}, and may still run unless it "
                "has ended or been cancelled."
            )
            if not isinstance(self.jobs[0], PrimitiveJob):  # that one is a thread of this process
                sentences.append(self._recovery.format(id=self.job_id))
        if self._sending:
            sentences.append(
                "If the job that was being sent did arrive, it may still run, so look at your "
                "provider's list of jobs before you send it again."
            )
        return " ".join(sentences)


def find_jobs(job_id: object, service: Any = None) -> list[BasePrimitiveJob]:
    """The jobs with these ids, from a `QiskitRuntimeService` or else from the saved account."""
    names = [name.strip() for name in job_id.split(",")] if isinstance(job_id, str) else [""]
    if not all(names) or len(set(names)) < len(names):
        raise InputError(
            f"A job's id must be a string, or distinct ones joined by commas, not {job_id!r}."
        )
    if service is None:
        runtime = import_extra("qiskit_ibm_runtime", "ibm", "Retrieving a job")
    elif not hasattr(service, "job"):
        raise InputError(f"service must be a QiskitRuntimeService, not {type(service).__name__}.")
    try:
        service = runtime.QiskitRuntimeService() if service is None else service
        return [service.job(name) for name in names]
    except Exception as failure:  # as in `Ledger.guard`
        raise JobError(
            f"Cannot look up job {job_id} ({type(failure).__name__}: {failure}). It may still "
            "run. Check the id, the connection and the account, and try again.",
            str(job_id),
        ) from failure


def tag_of(plan: Plan, purpose: str) -> str:
    """A short text that tells this program and purpose from others, and survives saving."""
    terms = sorted(terms_of(plan.factors.hamiltonian))
    numbers = [plan.beta, plan.budget.requested, plan.success_probability, *(c for _, c in terms)]
    text = repr(([string for string, _ in terms], [f"{x:.6g}" for x in numbers], purpose))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def circuit_metadata(result: Any) -> dict[str, Any]:
    """The metadata that the circuit of a primitive's result had, as far as it came back."""
    return dict(result.metadata.get("circuit_metadata") or {})
