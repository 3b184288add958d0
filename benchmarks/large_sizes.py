"""With a stated gap and overlap: how the counts grow, and the error model against exact values."""

from unittest import mock

import numpy as np
from published import published
from qiskit.quantum_info import SparsePauliOp
from random_models import dense_chain
from tables import heading, row

import qgibbs_circuits as qg
from qgibbs_circuits.evaluators import registry
from qgibbs_circuits.evaluators.small_systems import tfd_coordinates
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import Gram

MODELS = qg.models


def errors(hamiltonian: SparsePauliOp, beta: float) -> tuple[float, float]:
    """The Trotter error and ‖𝔹|TFD>‖²/gap from dense matrices, over their estimates."""
    with mock.patch.object(registry, "EVALUATORS", [registry.BoundsEvaluator]):
        plan = qg.compile_tfd(hamiltonian, beta, gap=0.1, overlap=0.5, warm_start="bell").plan
    trotter = DenseTrotter(hamiltonian)
    tfd = tfd_coordinates(trotter.effective(plan.factors.grid), beta)
    shift = 1 - (tfd @ tfd_coordinates(trotter.spectrum, beta)) ** 2
    residual = tfd @ Gram(plan.design.stack(trotter.effective))(tfd) / plan.edge**2
    return shift / plan.budget.trotter, residual / plan.budget.filter


def estimated_errors() -> None:
    betas = (0.3, 1, 3)
    heading("Exact over estimated error: Trotter / filter", "Model", *(f"β = {b}" for b in betas))
    models = {
        "Ising, 10 sites": MODELS.tfim(10),
        "Ising, 3×3, h = 3": MODELS.tfim((3, 3), h=3),
        "Heisenberg, 9 sites": MODELS.heisenberg(9),
        "Heisenberg, 3×3": MODELS.heisenberg((3, 3)),
        "Hubbard, 2×2": MODELS.hubbard((2, 2), mu=2),
        "SYK, 12 Majoranas": MODELS.syk(12, j=4),
        "dense random chain, 8 sites": dense_chain(8, 21),
        **published("H4", "tangelo_H4.data"),
    }
    for name, hamiltonian in models.items():
        row(name, *("{:.2g} / {:.2g}".format(*errors(hamiltonian, beta)) for beta in betas))


def growth() -> None:
    sizes = (16, 36, 64, 144, 256)
    heading("CX per query, gap 0.1 stated", "Model", *(f"{n} sites" for n in sizes), "Exponent")
    models = {
        "Ising chain": MODELS.tfim,
        "Ising grid": lambda n: MODELS.tfim((round(n**0.5),) * 2),
        "Heisenberg chain": MODELS.heisenberg,
        "Hubbard chain": MODELS.hubbard,
    }
    for name, build in models.items():
        counts = [qg.compile_tfd(build(n), 1.0, gap=0.1, overlap=0.5).resources() for n in sizes]
        gates = [round(count.two_qubit_gates / count.queries) for count in counts]
        row(name, *gates, f"{np.polyfit(np.log(sizes), np.log(gates), 1)[0]:.2f}")


if __name__ == "__main__":
    growth()
    estimated_errors()
