"""`sweep`: from a grid of requests to rows."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack
from typing import TYPE_CHECKING

from qgibbs_circuits.arguments import check_integer
from qgibbs_circuits.disk import PathLike
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.progress import progress_bar
from qgibbs_circuits.sweeps.cluster import as_executor
from qgibbs_circuits.sweeps.columns import OPTIONS, Row
from qgibbs_circuits.sweeps.dispatch import Dispatcher
from qgibbs_circuits.sweeps.grid import grid
from qgibbs_circuits.sweeps.journal import open_journal
from qgibbs_circuits.sweeps.observables import Observable
from qgibbs_circuits.sweeps.points import Point, evaluate
from qgibbs_circuits.sweeps.pool import WorkerDiedError, usable_cores
from qgibbs_circuits.sweeps.systems import Hamiltonians

if TYPE_CHECKING:
    from distributed import Client


def sweep(
    hamiltonians: Hamiltonians,
    beta: float | Iterable[float],
    *,
    sampler: str | Iterable[str] = "dll",
    infidelity: float = 1e-3,
    construction: str = "auto",
    warm_start: str = "auto",
    amplify: bool = False,
    gap: float | None = None,
    overlap: float | None = None,
    objective: str = "cx",
    particles: int | tuple[int, int] | str | None = None,
    simulate: str | None = None,
    observables: Mapping[str, Observable] | None = None,
    key: str | None = None,
    qubit_order: str | None = None,
    output: PathLike | None = None,
    retry_failed: bool = False,
    workers: int | None = None,
    executor: "Executor | Client | None" = None,
) -> list[Row]:
    """Compile every Hamiltonian at every β with every sampler, and return a dict for each.

    The rows come in that order. A point that fails, or whose worker dies, has a row with its
    `status` and `error`. The options that are not listed here are those of `compile_tfd`.

    Args:
        hamiltonians: A model with a range of sizes such as "tfim:2..6,h=0.5", a path, a mapping
            from names to `SparsePauliOp`, or a list of these.
        beta: One inverse temperature or several.
        sampler: The name of one sampler or several.
        particles: As in `compile_tfd`; or "file" or "file-spins" for each molecule's own.
        simulate: A method of `Program.simulate`, to add the fidelity and the energy.
        observables: Pauli sums by name, or functions that take H and give one. Each adds
            "observable[name]", its mean in the simulated state, and "observable_error[name]", a
            bound on its distance to the thermal value. `simulate` is then "aer" by default.
        key: For files, as in `read_hamiltonian`.
        qubit_order: Likewise.
        output: A CSV file, which gains a row as each point finishes. The points that it already
            holds are not computed again.
        retry_failed: Whether to compute again the points whose row in `output` is not "ok".
        workers: How many processes to start. The default is one for each core.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to use instead. It stays open.

    Raises:
        InputError: Before any work, if an argument is not valid, or `output` is not a sweep's
            file or is being written by another sweep.
        QGibbsError: If the executor stops or lacks the package, or `output` cannot be written.
    """
    options = {name: value for name, value in locals().items() if name in OPTIONS}
    if executor is not None and workers is not None:
        raise InputError("Give workers or executor, not both: an executor has its own workers.")
    pool = None if executor is None else as_executor(executor)
    count = usable_cores() if workers is None else check_integer("workers", workers, minimum=1)
    points = grid(
        hamiltonians,
        beta,
        sampler,
        options,
        simulate=simulate,
        observables=observables,
        key=key,
        qubit_order=qubit_order,
    )
    with ExitStack() as stack:
        journal = None if output is None else stack.enter_context(open_journal(output))
        stored = journal.rows if journal else {}
        rows = {key: row for key, point in points.items() if (row := point.earlier_row(stored))}
        missing = [
            point
            for point in points.values()
            if point.key not in rows or (retry_failed and rows[point.key]["status"] != "ok")
        ]
        bar = stack.enter_context(progress_bar("Sweeping", len(missing)))

        def record(point: Point, row: Row) -> None:
            if journal:
                journal.add(row)
            rows[point.key] = row
            bar.update()

        def blame(point: Point, error: BaseException) -> None:
            status = "killed" if isinstance(error, WorkerDiedError) else "failed"
            record(point, point.row(status, error))

        dispatcher = Dispatcher(
            function=evaluate, finished=record, failed=blame, waiting=lambda: bar.update(0)
        )
        if pool is None:
            dispatcher.on_own_workers(missing, count)
        else:
            dispatcher.on_executor(missing, pool)
    return [rows[point.key] for point in points.values()]
