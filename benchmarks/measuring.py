"""Time and peak memory of a task, and the baseline by which times are divided."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import plain_aer

import qgibbs_circuits as qg

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def fresh(task: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    """The result in a new process, where no cache helps, and that process's peak GiB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_memory, task, *arguments).result()


def _with_memory(task: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    result = task(*arguments)
    if sys.platform == "darwin":
        return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**30
    # On Linux that figure would begin at the parent's peak.
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return result, int(status["VmHWM"].split()[0]) / 2**20


def baseline() -> plain_aer.Outcome:
    """Plain Aer on the lowered lean circuit of 5 Ising sites, from Bell pairs."""
    chain = qg.models.tfim(5)
    program = qg.compile_tfd(chain, 1.0, warm_start="bell", construction="lean")
    return plain_aer.run(program.circuit, chain, 1.0)
