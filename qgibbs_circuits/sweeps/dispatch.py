"""Run calls on an executor, and blame a worker's death only on the call that it was running."""

import queue
import uuid
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from typing import Any

from qgibbs_circuits.errors import QGibbsError
from qgibbs_circuits.sweeps.cluster import check_installed, is_killed_worker
from qgibbs_circuits.sweeps.pool import WorkerDiedError, WorkerPool

_PATIENCE = 0.25  # seconds; Windows delivers Ctrl-C only between waits


@dataclass(frozen=True, kw_only=True)
class Dispatcher:
    """Applies `function` to items, and reports each of them once, in the calling thread.

    Attributes:
        function: What to apply. Workers must be able to import it.
        finished: Takes an item and its result.
        failed: Takes an item and its error, which is a `WorkerDiedError` if its worker died.
        waiting: Called now and then while nothing finishes.
    """

    function: Callable[[Any], Any]
    finished: Callable[[Any, Any], None]
    failed: Callable[[Any, BaseException], None]
    waiting: Callable[[], object] = lambda: None

    def on_own_workers(self, items: Sequence[Any], workers: int) -> None:
        """Run on new processes, none of which outlives this call."""
        if items:
            with WorkerPool(min(workers, len(items))) as pool:
                self._run(items, pool)

    def on_executor(self, items: Sequence[Any], executor: Executor) -> None:
        """Run on the caller's executor, and leave it open."""
        if not items:
            return
        check_installed(executor)
        orphans, suspects = self._run(items, executor)
        if suspects:  # a worker that lacks the package may have joined since
            check_installed(executor)
        # Dask blames every task that a dying worker held, even those that it had not begun.
        for item in suspects:
            if self._run([item], executor)[1]:
                message = "Dask's workers died even when this point ran alone. Check their memory."
                self.failed(item, WorkerDiedError(message))
        # A broken pool takes no more work and does not say which call broke it.
        self.on_own_workers(orphans, getattr(executor, "_max_workers", 1))

    def _run(self, items: Sequence[Any], executor: Executor) -> tuple[list[Any], list[Any]]:
        """The items left by a broken process pool, and those that Dask blames for a death."""
        orphans: list[Any] = []
        suspects: list[Any] = []
        running: dict[Future[Any], Any] = {}
        done: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        stop: BaseException | None = None

        def settle(future: Future[Any]) -> None:
            nonlocal stop
            item = running.pop(future)
            error = CancelledError("cancelled") if future.cancelled() else future.exception()
            if error is None:
                self.finished(item, future.result())
            elif isinstance(error, KeyboardInterrupt):
                raise error
            elif isinstance(error, BrokenProcessPool):
                orphans.append(item)
            elif isinstance(error, BrokenExecutor | CancelledError):
                stop = error
            elif isinstance(error, ImportError):  # no point is to blame, and all would fail
                raise QGibbsError(
                    f"A worker cannot import what a sweep needs ({error}). Install "
                    "qgibbs-circuits wherever the executor runs, and sweep again."
                ) from error
            elif is_killed_worker(error):
                suspects.append(item)
            else:
                self.failed(item, error)

        try:
            for index, item in enumerate(items):
                try:
                    future = executor.submit(_attempt, self.function, item, uuid.uuid4().hex)
                except BrokenProcessPool:
                    orphans += items[index:]
                    break
                except Exception as error:
                    stop = error
                    break
                running[future] = item
                future.add_done_callback(done.put)
                while not done.empty():
                    settle(done.get())
            while running:
                try:
                    settle(done.get(timeout=_PATIENCE))
                except queue.Empty:
                    self.waiting()
                    # A pool that breaks during `submit` may never answer that call.
                    if orphans and done.empty():
                        orphans += running.values()
                        running.clear()
        finally:
            for future in running:
                future.cancel()
        if stop is not None:
            raise QGibbsError(
                f"The executor stopped before the sweep was done ({stop}). The output file keeps "
                "the finished rows. Run the same sweep on a working executor to resume."
            ) from stop
        return orphans, suspects


def _attempt(function: Callable[[Any], Any], item: Any, _nonce: str) -> Any:
    """The nonce keeps Dask from answering a second attempt with the failure of the first."""
    return function(item)
