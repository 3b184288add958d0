"""Cheap sweeps, their files, and a dispatcher that records."""

import csv
import io
import pickle
from concurrent.futures import Executor, Future

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.cli.parser import parse
from qgibbs_circuits.cli.sweep import run
from qgibbs_circuits.sweeps.dispatch import Dispatcher
from qgibbs_circuits.sweeps.pool import WorkerDiedError
from qgibbs_circuits.sweeps.run import sweep
from tests.sweeps.calls import act

SPIN = SparsePauliOp(["X", "Y"], [0.6, 0.8])
ITEMS = [1, "die", 2, "raise", 3, 4]


class Inline(Executor):
    """Runs a copy of each call at once. `errors` replaces the calls with those numbers."""

    def __init__(self, errors=()):
        self.calls, self.errors = 0, dict(errors)

    def submit(self, function, /, *arguments):
        self.calls += 1
        future = Future()
        if self.calls in self.errors:
            future.set_exception(self.errors[self.calls])
        else:
            future.set_result(function(*pickle.loads(pickle.dumps(arguments))))
        return future


def quick(hamiltonians="tfim:1", beta=1.0, **options):
    """The rows of a cheap sweep, and how many points it ran."""
    options = {"sampler": "davies", "warm_start": "bell", "executor": Inline(), **options}
    return sweep(hamiltonians, beta, **options), options["executor"].calls


def command(*arguments, output):
    flags = ["--infidelity", "1e-2", "--warm-start", "bell", "--output", output]
    return run(parse(["sweep", *map(str, [*flags, *arguments])]))


def cells_of(path):
    return list(csv.reader(io.StringIO(path.read_bytes().decode(), newline="")))


def save(path, lines, *, encoding="utf-8", **dialect):
    with open(path, "w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(lines)


def recorder(function=act):
    """A dispatcher, and the (item, result or error) that it reports."""
    reports = []

    def report(*pair):
        reports.append(pair)

    return Dispatcher(function=function, finished=report, failed=report), reports


def assert_only_the_guilty_are_blamed(reports):
    assert len(reports) == len(ITEMS)
    outcomes = dict(reports)
    assert isinstance(outcomes.pop("die"), WorkerDiedError)
    assert isinstance(outcomes.pop("raise"), ValueError)
    assert outcomes == {1: 1, 2: 4, 3: 9, 4: 16}
