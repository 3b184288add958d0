"""Peak memory of the matrix-free references at their largest sizes. Needs Linux or macOS."""

from measuring import fresh
from qiskit.quantum_info import state_fidelity
from tables import heading, row

import qgibbs_circuits as qg


def parent_gap() -> float:
    return qg.exact.parent_gap(qg.models.tfim(8), 1.0)


def auxiliary_gap() -> float:
    return qg.exact.auxiliary_gap(qg.models.tfim(5), 1.0)


def auxiliary_overlap() -> float:
    state = qg.exact.auxiliary_evolution(qg.models.tfim(5), 1.0, time=1.0)
    return state_fidelity(state, qg.exact.tfd_state(qg.models.tfim(5), 1.0), validate=False)


TASKS = {
    "parent gap, 8 sites": parent_gap,
    "auxiliary gap, 5 sites": auxiliary_gap,
    "overlap after auxiliary evolution to t = 1, 5 sites": auxiliary_overlap,
}


def main() -> None:
    heading("Ising chain, J = h = β = 1, Gaussian DLL", "Reference", "Value", "Peak GiB")
    for name, task in TASKS.items():
        value, peak = fresh(task)
        row(name, f"{value:.5f}", f"{peak:.2f}")


if __name__ == "__main__":
    main()
