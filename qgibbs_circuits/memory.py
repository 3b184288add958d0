"""Refuse an allocation that the machine cannot hold, before it is made."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import psutil

from qgibbs_circuits.errors import TooLargeError

_PROCESS = Path("/proc/self")
_UNCHECKED_BYTES = 2**20  # asking for the free memory would take longer than filling these


class _Files(NamedTuple):
    """Where a Linux control group (cgroup) keeps its figures, which cover the groups below it."""

    limit: str
    usage: str
    cache: tuple[str, ...]  # entries of memory.stat that count as used, but are freed on demand


_VERSIONS = {
    "cgroup2": _Files("memory.max", "memory.current", ("active_file", "inactive_file")),
    "cgroup": _Files(
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
}


def available_memory() -> int:
    """Bytes that this process can still allocate, on this machine and within its limits.

    Those are `ulimit -v` and every control group around the process, as SLURM, systemd and
    containers make them. What the other processes of a group hold now is taken off its limit.
    """
    process = psutil.Process()
    used = process.memory_info()
    limits = [psutil.virtual_memory().available]
    for folder, files in _control_groups(_PROCESS):
        if (limit := _read(folder / files.limit).strip()).isdecimal():  # it may be "max"
            limits.append(int(limit) - _held(folder, files, otherwise=used.rss))
    if hasattr(psutil, "RLIMIT_AS"):
        address_space = process.rlimit(psutil.RLIMIT_AS)[0]
        if address_space != psutil.RLIM_INFINITY:
            limits.append(address_space - used.vms)
    return max(int(min(limits)), 0)


def require_amplitudes(qubits: int, *, task: str, advice: str, copies: int = 1) -> None:
    """Raise `TooLargeError` unless `copies` arrays of 2^qubits complex numbers fit in memory."""
    require_bytes(16 * copies << int(qubits), task=task, advice=advice)


def require_bytes(size: int, *, task: str, advice: str) -> None:
    """Raise `TooLargeError` unless `size` bytes fit in memory."""
    if size > _UNCHECKED_BYTES and size > (available := available_memory()):
        needed = f"{size / 2**30:,.1f} GiB" if size < 2**60 else f"2^{size.bit_length() - 1} bytes"
        raise TooLargeError(
            f"{task} needs {needed} of memory, and {available / 2**30:.1f} GiB is available. "
            f"{advice}"
        )


@cache
def _control_groups(process: Path) -> list[tuple[Path, _Files]]:
    """The folders of the process's memory group and of every visible group above it."""
    groups = {}
    for controllers, path in re.findall(r"(?m)^\d+:([^:]*):(.*)$", _read(process / "cgroup")):
        if not controllers or "memory" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    folders = []
    for version, root, mount in _memory_mounts(process):
        # A container may see only its own part of the tree, and not know that part's name.
        group = groups.get(version, root)
        known = group.is_relative_to(root) and ".." not in group.relative_to(root).parts
        below = group.relative_to(root) if known else PurePosixPath()
        folders += [(mount / level, _VERSIONS[version]) for level in (below, *below.parents)]
    return folders


def _memory_mounts(process: Path) -> Iterator[tuple[str, PurePosixPath, Path]]:
    """Each mounted tree of groups: its version, the group at its top, and its folder."""
    entry = r"(?m)^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S* (\S+)$"
    for root, mount, version, options in re.findall(entry, _read(process / "mountinfo")):
        if version == "cgroup2" or "memory" in options.split(","):
            yield version, PurePosixPath(_unescaped(root)), Path(_unescaped(mount))


def _held(folder: Path, files: _Files, *, otherwise: int) -> int:
    """The bytes that all the processes of a group hold."""
    if not (usage := _read(folder / files.usage).strip()).isdecimal():
        return otherwise
    entries = re.findall(r"(?m)^(\w+) (\d+)$", _read(folder / "memory.stat"))
    return max(int(usage) - sum(int(size) for name, size in entries if name in files.cache), 0)


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


def _read(path: Path) -> str:
    """The file's text, which is empty on a system that lacks the file or hides it."""
    try:
        return path.read_text("utf-8", errors="surrogateescape")
    except OSError:
        return ""
