import multiprocessing
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

from qgibbs_circuits.errors import QGibbsError
from tests.sweeps.calls import is_gone, wait_until
from tests.sweeps.tools import ITEMS, assert_only_the_guilty_are_blamed, recorder


@pytest.mark.parametrize("workers", [1, 3])
def test_our_workers_die_one_at_a_time(workers, capfd):
    dispatcher, reports = recorder()
    dispatcher.on_own_workers(ITEMS, workers)
    assert_only_the_guilty_are_blamed(reports)
    assert "status 3" in str(dict(reports)["die"])
    assert "out of luck" in str(dict(reports)["die"])
    assert capfd.readouterr() == ("", "")


def test_a_worker_is_reused_and_ends_with_the_sweep():
    dispatcher, reports = recorder()
    dispatcher.on_own_workers(["pid", "pid"], 1)
    (pid,) = {pid for _, pid in reports}
    wait_until(lambda: is_gone(pid))


def test_the_rest_is_computed_when_the_callers_pool_breaks():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        for _ in range(2):  # the second time, it is broken from the start
            dispatcher, reports = recorder()
            dispatcher.on_executor(ITEMS, pool)
            assert_only_the_guilty_are_blamed(reports)


def test_an_executor_that_stops_blames_no_point():
    with ThreadPoolExecutor(1) as pool:
        dispatcher, reports = recorder(lambda _: pool.shutdown(wait=False, cancel_futures=True))
        with pytest.raises(QGibbsError, match="executor stopped"):
            dispatcher.on_executor([1, 2, 3], pool)
    assert reports == [(1, None)]


_SLEEPING_SWEEP = """
import pathlib, signal, sys
from qgibbs_circuits.sweeps.dispatch import Dispatcher
from tests.sweeps.calls import act
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    items = [pathlib.Path(sys.argv[1])] * 5
    Dispatcher(function=act, finished=print, failed=print).on_own_workers(items, 2)
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.parametrize("ending", ["interrupt", "kill"])
def test_busy_workers_end_with_an_interrupted_or_killed_sweep(tmp_path, ending):
    if ending == "interrupt" and sys.platform == "win32":
        pytest.skip("Windows cannot send Ctrl-C to one process")
    command = [sys.executable, "-c", _SLEEPING_SWEEP, tmp_path]
    root = Path(__file__).parents[2]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as sweep:
        try:
            wait_until(lambda: len(list(tmp_path.iterdir())) == 2)
            if ending == "interrupt":
                sweep.send_signal(signal.SIGINT)
                assert sweep.communicate(timeout=120)[0] == "interrupted\n"
        finally:
            sweep.kill()
    wait_until(lambda: all(is_gone(int(path.name)) for path in tmp_path.iterdir()))
