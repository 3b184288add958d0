"""What the tests run in workers. It imports no Qiskit, so that they start quickly."""

import os
import time
from pathlib import Path

import psutil


def act(item):
    """Square a number, or misbehave as the item says."""
    if item == "die":
        os.write(2, b"out of luck\n")
        os._exit(3)
    if item == "raise":
        raise ValueError("no good")
    if item == "pid":
        return os.getpid()
    if isinstance(item, Path):
        (item / str(os.getpid())).touch()
        time.sleep(600)
    os.write(1, b"a dependency prints\n")
    return item**2


def is_gone(pid):
    """Whether a process has ended. Linux calls it a zombie before its other threads have."""
    try:
        process = psutil.Process(pid)
        return process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1
    except psutil.NoSuchProcess:
        return True


def wait_until(condition):
    """Poll until `condition()` is true. The limit only keeps a failure from hanging."""
    for _ in range(6000):
        if value := condition():
            return value
        time.sleep(0.02)
    raise AssertionError("The condition never came true.")
