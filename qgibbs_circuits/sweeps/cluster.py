"""Dask distributed as an executor. Dask is imported only to connect to a scheduler."""

import sys
from concurrent.futures import Executor
from typing import Any

from qgibbs_circuits import __version__
from qgibbs_circuits.errors import InputError, QGibbsError
from qgibbs_circuits.extras import import_extra


def connect(address: str) -> Any:
    """A client of the scheduler at `address`, to use in `with`."""
    distributed = import_extra("distributed", "dask", "A sweep on a Dask cluster")
    advice = "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
    if not address.strip():
        raise InputError(f"The address of the Dask scheduler is empty. {advice}")
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise InputError(
            f"Cannot reach the Dask scheduler at {address!r} ({error}). {advice}"
        ) from error


def as_executor(executor: object) -> Executor:
    """`executor` itself, or the executor of a Dask client."""
    if isinstance(executor, Executor):
        return executor
    distributed = sys.modules.get("distributed")
    if distributed and isinstance(executor, distributed.Client):
        return executor.get_executor(pure=False)
    raise InputError(
        "executor must be a concurrent.futures.Executor or a Dask Client, not "
        f"{type(executor).__name__}."
    )


def check_installed(executor: Executor) -> None:
    """Raise `QGibbsError` if this is a Dask cluster on which some process lacks this release.

    Sending a point to find out would kill such a worker, which fails as it unpickles the point.
    """
    client: Any = getattr(executor, "_client", None)
    distributed = sys.modules.get("distributed")
    if not distributed or not isinstance(client, distributed.Client):
        return

    def release() -> str:  # nested, so that Dask sends its code and not its name
        try:
            package = __import__("qgibbs_circuits.sweeps.points")
        except Exception as error:
            return f"cannot import it ({error})"
        return f"has {package.__version__}"

    def check(place: str, found: str) -> None:
        if found != f"has {__version__}":
            raise QGibbsError(
                f"The Dask cluster needs qgibbs-circuits {__version__}, but {place} {found}. "
                "Install it on the scheduler and on every worker, restart them, and sweep again."
            )

    check("the scheduler", client.run_on_scheduler(release))
    workers = client.run(release, on_error="ignore")
    if not workers:  # a task waits for the first, and makes an adaptive cluster start it
        check("its first worker", client.submit(release, pure=False).result())
    for address, found in workers.items():
        check(f"the worker at {address}", found)


def is_killed_worker(error: BaseException | None) -> bool:
    """Whether Dask gave up a task because the workers that held it kept dying."""
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(error, distributed.KilledWorker)
