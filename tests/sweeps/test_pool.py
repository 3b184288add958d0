"""The sweeps' own pool, and the cases in which loky and Pebble cannot replace it.

Each case runs a script that has no main guard, once on our pool and once on the library's. If a
library's half fails, that library has improved, and it is time to try it again.
"""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from qgibbs_circuits.sweeps import pool

_POOLS = {
    "ours": """
from qgibbs_circuits.sweeps.pool import WorkerPool
pool = WorkerPool(1)
submit, close = pool.submit, pool.shutdown
""",
    # One worker to a pool is loky's best case: a death breaks every call of a larger one.
    "loky": """
import loky, signal
pool = loky.ProcessPoolExecutor(
    1, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
)
submit, close = pool.submit, lambda: pool.shutdown(kill_workers=True)
""",
    "pebble": """
import multiprocessing, pebble
pool = pebble.ProcessPool(1, context=multiprocessing.get_context("spawn"))
submit, close = lambda function, item: pool.schedule(function, [item]), pool.stop
""",
}
# loky's way of starting processes spares Pebble the main guard.
_POOLS["pebble on loky"] = "import loky" + _POOLS["pebble"].replace('"spawn"', '"loky"')


@pytest.fixture
def run_script(tmp_path):
    """Run a script on the named pool, in a process group of its own, and return what it wrote."""

    def run(name, body, *, as_file=True):
        source = f"from tests.sweeps.calls import act, wait_until\n{_POOLS[name]}\n{body}"
        (tmp_path / "script.py").write_text(source)
        folders = [tmp_path, Path(__file__).parents[2]]
        with subprocess.Popen(
            [sys.executable, *(["script.py"] if as_file else ["-c", source])],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, folders))},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        ) as script:
            try:
                return script.communicate(timeout=120)
            except BaseException:
                with suppress(ProcessLookupError):
                    os.killpg(script.pid, signal.SIGKILL)
                raise

    return run


_SQUARE = """
print(submit(act, 3).result())
close()
"""


def test_a_script_needs_no_main_guard_unlike_with_pebble(run_script):
    assert run_script("ours", _SQUARE) == ("9\n", "")
    assert "if __name__ == '__main__'" in run_script("pebble", _SQUARE)[1]


def test_the_main_module_needs_no_file_as_in_a_notebook(run_script):
    assert run_script("ours", _SQUARE, as_file=False) == ("9\n", "")


_KILL_THE_IDLE_WORKER = """
import psutil
from tests.sweeps.calls import is_gone
worker = submit(act, "pid").result()
psutil.Process(worker).kill()
wait_until(lambda: is_gone(worker))
if hasattr(pool, "active"):  # Pebble looks at its workers only now and then
    wait_until(lambda: not pool.active)
"""


def test_a_worker_that_dies_between_points_harms_none_unlike_with_pebble(run_script):
    assert run_script("ours", _KILL_THE_IDLE_WORKER + _SQUARE) == ("9\n", "")
    _, errors = run_script("pebble on loky", _KILL_THE_IDLE_WORKER + _SQUARE)
    assert "Unexpected error within the Pool" in errors


_STALL_A_STARTING_WORKER = """
import pathlib, sys, time
command = " ".join(sys.orig_argv)
if "script.py" not in command and "resource_tracker" not in command:
    pathlib.Path("starting").touch()
    time.sleep(600)
"""
_WAIT_FOR_CTRL_C = """
import os, signal
from contextlib import suppress
signal.signal(signal.SIGINT, signal.default_int_handler)
future = submit(act, 3)
with suppress(KeyboardInterrupt):
    wait_until(lambda: os.path.exists("starting"))
    os.killpg(0, signal.SIGINT)  # as a terminal does, to this script and all in its group
    wait_until(lambda: False)
if not type(pool).__module__.startswith("qgibbs"):  # let the worker finish its last words
    future.exception()
close()
print("interrupted")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no process groups to signal")
def test_ctrl_c_does_not_reach_a_starting_worker_unlike_with_loky(run_script, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(_STALL_A_STARTING_WORKER)
    assert run_script("ours", _WAIT_FOR_CTRL_C) == ("interrupted\n", "")
    (tmp_path / "starting").unlink()
    assert "KeyboardInterrupt" in run_script("loky", _WAIT_FOR_CTRL_C)[1]


@pytest.mark.parametrize(("cores", "workers", "threads"), [(4, 4, "1"), (4, 8, "1"), (4, 2, "2")])
def test_the_workers_share_the_cores(monkeypatch, cores, workers, threads):
    monkeypatch.setattr(pool, "usable_cores", lambda: cores)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    with pool.WorkerPool(workers) as executor:
        assert executor.submit(os.getenv, "OMP_NUM_THREADS").result() == threads
