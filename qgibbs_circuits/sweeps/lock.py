"""Let one sweep at a time write a file. The system frees the lock if the sweep is killed."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from qgibbs_circuits.errors import InputError


@contextmanager
def exclusive(target: Path) -> Iterator[None]:
    """Hold a lock beside `target`, which may itself be replaced meanwhile."""
    path = target.with_name(f".{target.name}.lock")
    lock = FileLock(path, fallback_to_soft=False)  # the system would not free a soft lock
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"Another sweep is writing {target}. Wait for it, or choose another output."
        ) from None
    except OSError as error:
        raise InputError(
            f"Cannot write {target}: {error.strerror}. Choose a folder where files can be made "
            "and locked."
        ) from error
    try:
        yield
    finally:
        # On Unix filelock leaves its file behind. It never takes a lock on one that was removed,
        # so removing it while it is held is safe. Windows refuses, and `release` removes it.
        with suppress(OSError):
            path.unlink()
        lock.release()
