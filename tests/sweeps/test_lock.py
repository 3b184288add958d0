"""What the sweeps need of filelock on Unix, and its older releases lack."""

import errno
import os
import subprocess
import sys
from contextlib import suppress

import pytest

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.sweeps.lock import exclusive

fcntl = pytest.importorskip("fcntl")

_SWEEP_THAT_FORKS = """
import os, pathlib, sys
from qgibbs_circuits.sweeps.lock import exclusive
with exclusive(pathlib.Path(sys.argv[1])):
    if os.fork() == 0:
        print("forked", flush=True)
    sys.stdin.read()
    os._exit(0)
"""


def test_a_forked_worker_does_not_keep_the_lock_of_a_killed_sweep(tmp_path):
    target = tmp_path / "sweep.csv"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", _SWEEP_THAT_FORKS, target], **pipes) as sweep:
        assert sweep.stdout.readline() == b"forked\n"
        with pytest.raises(InputError, match="Another sweep"), exclusive(target):
            pass
        sweep.kill()
        sweep.wait()
        with exclusive(target):  # the worker lives until its input closes
            pass
    assert list(tmp_path.iterdir()) == []


def test_a_lock_file_that_its_last_holder_removes_admits_no_second_sweep(tmp_path, monkeypatch):
    target, flock = tmp_path / "sweep.csv", fcntl.flock

    def remove_then_lock(*arguments):
        monkeypatch.undo()
        (tmp_path / ".sweep.csv.lock").unlink()
        flock(*arguments)

    monkeypatch.setattr(fcntl, "flock", remove_then_lock)
    with suppress(InputError), exclusive(target), exclusive(target):
        pytest.fail("Two sweeps hold the lock.")
    assert fcntl.flock is flock


def test_a_folder_without_locks_is_refused(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))

    monkeypatch.setattr(fcntl, "flock", unsupported)
    with pytest.raises(InputError, match="made and locked"), exclusive(tmp_path / "sweep.csv"):
        pass
