"""Worker processes that die one at a time.

`ProcessPoolExecutor` fails every call when one worker dies, cannot stop a call that has begun,
leaves its workers behind if it is killed, and on macOS and Windows runs the caller's script again.
Pebble runs that script again too, and breaks if a worker dies between calls. loky's workers share
the terminal's Ctrl-C while they start. `tests/sweeps/test_pool.py` shows these three.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any, cast

from qgibbs_circuits.errors import QGibbsError

_THREAD_LIMITS = ("OMP_NUM_THREADS", "RAYON_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class WorkerDiedError(QGibbsError):
    """A worker ended while it ran this call and no other."""


def usable_cores() -> int:
    """The cores on which this process may run."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class WorkerPool(Executor):
    """An executor of up to `workers` processes, which share the cores. Shutdown kills them."""

    def __init__(self, workers: int) -> None:
        self._threads = ThreadPoolExecutor(workers, thread_name_prefix="qgibbs-sweep")
        self._workers: dict[int, _Worker] = {}  # by the thread that talks to each
        self._guard, self._closed = threading.Lock(), False
        self._environment = {
            **dict.fromkeys(_THREAD_LIMITS, str(max(usable_cores() // workers, 1))),
            **os.environ,
            "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
            "QGIBBS_PROGRESS": "0",
        }

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Schedule a call. Its future raises `WorkerDiedError` if the worker dies during it."""
        return self._threads.submit(self._call, (fn, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Drop the calls that are waiting or running, and end every worker."""
        with self._guard:
            self._closed = True
            for worker in self._workers.values():
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        while self._workers:
            self._workers.popitem()[1].close()

    def _call(self, call: object) -> Any:
        thread = threading.get_ident()
        with self._guard:
            if self._closed:
                raise CancelledError
            if thread in self._workers and self._workers[thread].process.poll() is not None:
                self._workers.pop(thread).close()
            if thread not in self._workers:
                self._workers[thread] = _Worker(self._environment)
            worker = self._workers[thread]
        result, error = pickle.loads(worker.exchange(pickle.dumps(call)))
        if error is not None:
            raise error
        return result


class _Worker:
    def __init__(self, environment: dict[str, str]) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "qgibbs_circuits.sweeps.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=environment,
            # Ctrl-C goes to the sweep alone, so that no point is blamed for it.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._requests = cast(IO[bytes], self.process.stdin)
        self._replies = cast(IO[bytes], self.process.stdout)

    def exchange(self, request: bytes) -> bytes:
        logged = os.fstat(self._log.fileno()).st_size
        try:
            pickle.dump(request, self._requests)
            self._requests.flush()
            return cast(bytes, pickle.load(self._replies))
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(5)
            self.process.kill()
        code = self.process.wait()
        self._log.seek(logged)
        last = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        raise WorkerDiedError(
            f"The worker ended with {f'signal {-code}' if code < 0 else f'status {code}'}. If it "
            "ran out of memory, retry with fewer workers."
            + "".join(f" Its last output: {line}" for line in last)
        )

    def close(self) -> None:
        self.process.wait()
        for file in (self._requests, self._replies, self._log):
            with suppress(OSError):
                file.close()
