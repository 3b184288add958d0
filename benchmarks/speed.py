"""Times as ratios within one run, and peak memory. Exits with 1 if a target is missed.

Each task has a fresh process, so that no cache helps it. Its imports are not timed.
"""

import itertools
import sys
from unittest import mock

import nlft_qsp  # noqa: F401
import numpy as np
import pyqsp.sym_qsp_opt  # noqa: F401
from measuring import baseline, fresh, timed
from published import published
from qiskit.quantum_info import SparsePauliOp
from random_models import dense_chain
from tables import heading, row

import qgibbs_circuits as qg
from qgibbs_circuits import compile_tfd
from qgibbs_circuits.qsvt import phases


def ising(sites: int, start: str = "bell", construction: str = "lean") -> qg.Program:
    return compile_tfd(qg.models.tfim(sites), 1.0, warm_start=start, construction=construction)


def simulate(method: str, sites: int = 5, start: str = "bell") -> tuple[float, np.ndarray]:
    program = ising(sites, start)
    _ = program.circuit
    return timed(lambda: program.simulate(method).state.data)


def compile_circuit(start: str, construction: str) -> float:
    return timed(lambda: ising(5, start, construction).circuit)[0]


def plan(hamiltonian: SparsePauliOp, beta: float) -> tuple[float, tuple[str, qg.Resources]]:
    seconds, program = timed(lambda: compile_tfd(hamiltonian, beta))
    return seconds, (program.plan.construction, program.resources())


def count(hamiltonian: SparsePauliOp) -> tuple[float, qg.Resources]:
    return timed(lambda: compile_tfd(hamiltonian, 1.0, gap=0.1, overlap=0.5).resources())


def solve(degree: int, pyqsp_up_to: int) -> float:
    with mock.patch.object(phases, "MAX_PYQSP_DEGREE", pyqsp_up_to):
        return timed(lambda: phases.threshold_phases(degree, 5 / degree))[0]


def main() -> int:
    heading("Speed", "Task", "Measure", "Found", "At most")
    missed = []

    def check(task: str, measure: str, value: float, limit: float) -> None:
        row(task, measure, f"{value:.2g}", f"{limit:g}")
        missed.append(not value <= limit)

    on_aer, _ = fresh(baseline)
    plain, state = on_aer.seconds, on_aer.state
    for method, limit in (("aer", 0.2), ("emulate", 0.01)):
        (seconds, found), _ = fresh(simulate, method)
        check(f'`simulate("{method}")`', "time", seconds / plain, limit)
        check("", "largest error in an amplitude", np.abs(found - state).max(), 1e-9)
    check(
        "Compiling and emulating 8 sites", "GiB", fresh(simulate, "emulate", 8, "rotations")[1], 4
    )
    for construction, start in itertools.product(("lean", "auto"), ("bell", "auto")):
        seconds, _ = fresh(compile_circuit, start, construction)
        check(f"Compiling {construction}, {start} start", "time", seconds / plain, 0.2)
    ratio = fresh(solve, 4000, phases.MAX_PYQSP_DEGREE)[0] / fresh(solve, 500, 500)[0]
    check("Phases of degree 4,000", "time over pyqsp's for degree 500", ratio, 1)

    heading(
        "Planning and counting, at β = 1 with gap 0.1 and overlap 0.5 stated",
        *("Model", "Qubits", "Queries", "CX", "T gates", "Time", "GiB"),
    )
    models = {
        "Ising, 100 sites": qg.models.tfim(100),
        "Ising, 10×10": qg.models.tfim((10, 10)),
        "Hubbard, 4×4": qg.models.hubbard((4, 4)),
        **published("HamLib Ising ring, 26 sites", "hamlib_tfim26.json"),
    }
    for name, hamiltonian in models.items():
        (seconds, found), memory = fresh(count, hamiltonian)
        figures = (found.qubits, found.queries, found.two_qubit_gates, f"{found.t_gates:.2e}")
        row(name, *figures, f"{seconds / plain:.2f}", f"{memory:.2f}")
        missed.append(seconds > plain / 2 or memory > 1)

    heading(
        "Planning with nothing stated",
        *("Model", "Construction", "CX per success", "Time", "At most", "GiB"),
    )
    times: dict[str, float] = {}
    for name, hamiltonian, beta, limit in (
        ("Ising, 8 sites", qg.models.tfim(8), 1.0, lambda: 4),
        ("Ising, 100 sites", qg.models.tfim(100), 1.0, lambda: 4),
        ("Ising, 1,000 sites", qg.models.tfim(1000), 1.0, lambda: 3 * times["Ising, 100 sites"]),
        ("dense random chain, 100 sites", dense_chain(100, 5), 1.0, lambda: 15),
        ("Ising, 10×10, h = 2, β = 0.3", qg.models.tfim((10, 10), h=2), 0.3, lambda: 15),
    ):
        (seconds, (construction, found)), memory = fresh(plan, hamiltonian, beta)
        times[name], gates = seconds / plain, round(found.two_qubit_gates_per_success)
        row(name, construction, gates, f"{times[name]:.1f}", f"{limit():.1f}", f"{memory:.2f}")
        missed.append(times[name] > limit() or memory > 4)
    print(f"\nPlain Aer took {plain:.1f} s.", "A target is MISSED." if any(missed) else "All met.")
    return any(missed)


if __name__ == "__main__":
    sys.exit(main())
