"""The memory guard, on made-up trees of control groups."""

from types import SimpleNamespace

import psutil
import pytest

import qgibbs_circuits as qg
from qgibbs_circuits import memory

GIB = 2**30
MACHINE = 64 * GIB
UNLIMITED = {1: 2**63 - 4096, 2: "max"}


@pytest.fixture(params=[1, 2], ids=["v1", "v2"])
def system(request, tmp_path, monkeypatch):
    """Takes the process's group, and (limit, usage, cached files) in GiB for each folder."""
    version, mount = request.param, tmp_path / "control groups"
    monkeypatch.setattr(memory, "_PROCESS", tmp_path)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=MACHINE))
    monkeypatch.delattr(psutil, "RLIMIT_AS", raising=False)

    def build(group, folders, root="/"):
        kind = "cgroup2 cgroup2 rw" if version == 2 else "cgroup cgroup rw,memory"
        escaped = str(mount).replace("\\", r"\134").replace(" ", r"\040")
        (tmp_path / "mountinfo").write_text(
            "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
            f"30 22 0:26 {root} {escaped} rw,nosuid shared:4 - {kind}\n"
        )
        own = f"0::{group}" if version == 2 else f"4:memory:{group}\n0::/elsewhere"
        (tmp_path / "cgroup").write_text(f"7:cpu,cpuacct:/other\n{own}\n")
        for name, (limit, usage, cache) in folders.items():
            limit = UNLIMITED[version] if limit is None else int(limit * GIB)
            usage, half = int(usage * GIB), int(cache * GIB / 2)
            files = {"max": limit, "current": usage}
            stat = f"anon 5\nshmem 7\nactive_file {half}\ninactive_file {half}"
            if version == 1:
                files = {"limit_in_bytes": limit, "usage_in_bytes": usage}
                stat = f"inactive_file 9\ntotal_active_file {half}\ntotal_inactive_file {half}"
            (mount / name).mkdir(parents=True, exist_ok=True)
            for file, content in (files | {"stat": stat}).items():
                (mount / name / f"memory.{file}").write_text(f"{content}\n")
        return mount

    return build


@pytest.mark.parametrize(
    ("folders", "gibibytes"),
    [
        pytest.param({"job/step": (None, 1, 0)}, 64, id="no limit"),
        pytest.param({"job/step": (2, 0.5, 0)}, 1.5, id="own limit"),
        pytest.param({"job": (2, 0.25, 0), "job/step": (None, 0.25, 0)}, 1.75, id="SLURM"),
        pytest.param({"job": (4, 3.5, 0), "job/step": (2, 0.25, 0)}, 0.5, id="siblings"),
        pytest.param({"job": (2, 2, 1.5)}, 1.5, id="cached files"),
        pytest.param({"job": (2, 2.5, 0)}, 0, id="over the limit"),
        pytest.param({"other": (1, 1, 0), "job/step/inner": (1, 1, 0)}, 64, id="others' limits"),
    ],
)
def test_the_tightest_group_around_the_process_counts(system, folders, gibibytes):
    system("/job/step", folders)
    assert memory.available_memory() == gibibytes * GIB


@pytest.mark.parametrize(
    ("group", "root", "gibibytes"),
    [("/", "/", 3), ("/box", "/box", 3), ("/box/in", "/box", 1), ("/box", "/", 3), ("/..", "/", 3)],
)
def test_a_container_sees_only_its_part_of_the_tree(system, group, root, gibibytes):
    system(group, {".": (4, 1, 0), "in": (2, 1, 0), "..": (0, 0, 0)}, root)
    assert memory.available_memory() == gibibytes * GIB


def test_what_a_sibling_takes_later_is_seen(system):
    request = {"task": "This", "advice": "Wait."}
    system("/job", {"job": (2, 0.5, 0)})
    memory.require_bytes(GIB, **request)
    system("/job", {"job": (2, 1.5, 0)})
    with pytest.raises(qg.TooLargeError, match=r"0\.5 GiB is available"):
        memory.require_bytes(GIB, **request)


def test_a_group_that_hides_its_usage_holds_this_process(system, monkeypatch):
    for path in system("/job", {"job": (2, 0, 0)}).glob("job/memory.[cu]*"):
        path.unlink()
    monkeypatch.setattr(psutil.Process, "memory_info", lambda _: SimpleNamespace(rss=GIB // 2))
    assert memory.available_memory() == 1.5 * GIB


def test_a_system_without_control_groups(system):
    assert memory.available_memory() == MACHINE
