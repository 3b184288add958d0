"""`qgibbs run` with --shots or --job: take shots on a backend, or fetch those taken earlier."""

import argparse
import json
import math
import sys

from qgibbs_circuits.cli.request import Invocation, Report, circuit_section, heading
from qgibbs_circuits.execution.devices.backends import get_backend
from qgibbs_circuits.execution.devices.runtime import Job

_SHOWN = 16  # outcomes in the table; --json has all

_SHOTS = """\
Job {job_id} on {backend}
  shots                {shots:,}
  success probability  {success_probability:.4g}
  faulty shots         {faulty}
  heralded outcomes of the system, with qubit 0 last"""

_SUBMITTED = """\
Job {job_id} was submitted to {backend}. For its result, give the same request or its --plan:
  qgibbs run ... --job {job_id}"""


def run_job(request: Invocation, options: argparse.Namespace) -> str:
    """Submit or retrieve a job, and return the report."""
    backend = None if options.job is not None else get_backend(options.backend)
    report = request.report()  # first, so that nothing can fail between a job and its id
    if backend is None:
        job = request.program.retrieve(options.job)
    else:
        job = request.program.submit(
            backend,
            shots=options.shots,
            seed=options.seed,
            max_error=options.max_error,
            decoupling=options.decoupling or False,
            twirling=options.twirling,
        )
        print(f"qgibbs: submitted job {job.job_id} to {job.backend}", file=sys.stderr, flush=True)
    report |= {"job_id": job.job_id, "backend": job.backend}
    if not options.no_wait:
        report |= _outcome(job)
    if options.json:
        return json.dumps(report, indent=2)
    last = _SUBMITTED.format(**report) if options.no_wait else _table(report)
    return "\n\n".join([heading(report), circuit_section(report), last])


def _outcome(job: Job) -> Report:
    result = job.result()
    names = ("shots", "success_probability", "counts", "system_counts")
    error = None if math.isnan(result.estimated_error) else result.estimated_error
    return {name: getattr(result, name) for name in names} | {"estimated_error": error}


def _table(report: Report) -> str:
    error = report["estimated_error"]
    faulty = "not recorded" if error is None else f"{error:.3f} (estimated from the calibration)"
    counts = sorted(report["system_counts"].items(), key=lambda item: -item[1])
    lines = [_SHOTS.format(**report, faulty=faulty)]
    lines += [f"    {bits}  {count:,}" for bits, count in counts[:_SHOWN]]
    if len(counts) > _SHOWN:
        lines.append(f"    and {len(counts) - _SHOWN:,} rarer ones, which --json lists")
    return "\n".join(lines)
