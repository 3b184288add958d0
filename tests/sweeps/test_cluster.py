import os
import socket
import sys

import pytest

from qgibbs_circuits.errors import InputError, MissingExtraError, QGibbsError
from qgibbs_circuits.sweeps.cluster import as_executor, connect
from qgibbs_circuits.sweeps.reading import read_sweep
from qgibbs_circuits.sweeps.run import sweep
from tests.sweeps.tools import ITEMS, assert_only_the_guilty_are_blamed, command, recorder

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")

LOCAL = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}


def test_a_real_cluster_survives_a_killed_worker_and_runs_the_command(tmp_path):
    with (
        dask.config.set({"temporary-directory": str(tmp_path)}),
        distributed.LocalCluster(
            host="127.0.0.1",
            n_workers=1,
            threads_per_worker=1,
            dashboard_address=None,
            scheduler_kwargs={"allowed_failures": 0, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
    ):
        # The worker then holds every task when it dies, so Dask blames the innocent too.
        cluster.scheduler.WORKER_SATURATION = float("inf")
        dispatcher, reports = recorder()
        with connect(cluster.scheduler_address) as client:
            dispatcher.on_executor(ITEMS, as_executor(client))
        assert_only_the_guilty_are_blamed(reports)

        output, address = tmp_path / "sweep.csv", cluster.scheduler_address
        cluster.wait_for_workers(1)
        before = cluster.scheduler.n_tasks
        command("tfim:1", "--beta=1,2", "--sampler=davies", "--scheduler", address, output=output)
        assert cluster.scheduler.n_tasks == before + 2
    assert [row["status"] for row in read_sweep(output)] == ["ok", "ok"]


@pytest.mark.parametrize("where", ["run", "run_on_scheduler"])
def test_a_cluster_with_another_release_is_refused(tmp_path, monkeypatch, where):
    with (
        dask.config.set({"temporary-directory": str(tmp_path)}),
        distributed.Client(
            processes=False,
            protocol="tcp",
            n_workers=1,
            dashboard_address=None,
            set_as_default=False,
            **LOCAL,
        ) as client,
    ):
        ask = getattr(client, where)

        def with_old_release(*arguments, **options):
            with monkeypatch.context() as patch:
                patch.setattr("qgibbs_circuits.__version__", "0.0.1")
                return ask(*arguments, **options)

        monkeypatch.setattr(client, where, with_old_release)
        with pytest.raises(QGibbsError, match=r"has 0\.0\.1"):
            sweep("tfim:1", 1, executor=client.get_executor())


def test_a_worker_without_the_package_stops_the_sweep_and_survives(tmp_path):
    hide = "import sys; sys.modules['qgibbs_circuits'] = None"
    output = tmp_path / "sweep.csv"
    with (
        dask.config.set({"temporary-directory": str(tmp_path)}),
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=1, dashboard_address=None, preload=[hide], **LOCAL
        ) as cluster,
        connect(cluster.scheduler_address) as client,
    ):
        workers = client.run(os.getpid)
        with pytest.raises(QGibbsError, match=r"the worker at .* cannot import it"):
            sweep("tfim:1", [1, 2], executor=client, output=output)
        assert client.run(os.getpid) == workers
    assert not output.exists()


def test_an_address_without_a_scheduler_is_refused():
    with socket.socket() as unused, dask.config.set({"distributed.comm.timeouts.connect": "0.1s"}):
        unused.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{unused.getsockname()[1]}", ""):
            with pytest.raises(InputError, match="dask scheduler"):
                connect(address)


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(MissingExtraError, match=r"\[dask\]"):
        connect("")
