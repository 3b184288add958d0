"""The estimates for a fixed number of particles, against exact figures; and gate counts.

Each system of the first table is planned as if its sector were too large for matrices, and then
checked with them. The exit status is 1 if a converged estimate misses the true value, or its plan
misses the request.
"""

import itertools
import sys
import time
import warnings
from unittest import mock

import numpy as np
from random_models import conserving_chain
from tables import heading, row

import qgibbs_circuits as qg
from qgibbs_circuits.evaluators import sector as dense
from qgibbs_circuits.evaluators import sector_patches
from qgibbs_circuits.evaluators.output import heralded_output
from qgibbs_circuits.evaluators.sector_overlap import estimated_overlap, fidelity
from qgibbs_circuits.evaluators.small_systems import tfd_coordinates
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import Gram
from qgibbs_circuits.exact.lanczos import lowest_beside
from qgibbs_circuits.hamiltonians.patches import InteractionGraph
from qgibbs_circuits.hamiltonians.sectors import check_particles
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.warm_starts.canonical import CanonicalStart

MODELS = qg.models


SIZES = [(12, 6), (13, 4), (14, 4), (15, 3), (18, 3), (30, 2), (40, 2)]
CHECKED = [
    ("heisenberg(10)", MODELS.heisenberg(10), 5, 0.5, "auto"),
    ("heisenberg(12)", MODELS.heisenberg(12), 3, 0.3, "auto"),
    ("heisenberg(12)", MODELS.heisenberg(12), 3, 0.2, "local"),
    ("heisenberg(12)", MODELS.heisenberg(12), 3, 1.0, "auto"),
    ("heisenberg(16), j=-1", MODELS.heisenberg(16, j=-1), 2, 0.5, "auto"),
    ("xxz(10), delta=-2", MODELS.xxz(10, delta=-2), 4, 0.5, "auto"),
    ("xxz(2x5), delta=0.5", MODELS.xxz((2, 5), delta=0.5), 4, 0.4, "auto"),
    ("xxz(3x4), delta=0", MODELS.xxz((3, 4), delta=0), 3, 0.3, "auto"),
    ("xxz(20), ring", MODELS.xxz(20, periodic=True), 2, 0.3, "auto"),
    ("hubbard(6)", MODELS.hubbard(6), (2, 2), 0.5, "auto"),
    ("hubbard(5)", MODELS.hubbard(5), 4, 1.0, "auto"),
    ("random chain of 11", conserving_chain(11, 1), 3, 0.5, "auto"),
    ("random chain of 12", conserving_chain(12, 2), 3, 1.0, "auto"),
    ("random chain of 14", conserving_chain(14, 3), 2, 0.2, "local"),
    ("random chain of 18", conserving_chain(18, 4), 2, 0.7, "auto"),
]


def shown(figure: Quantity) -> str:
    return f"{figure.value:.3g} ± {figure.uncertainty:.2g}" + " (in doubt)" * (not figure.converged)


def check_estimates() -> bool:
    columns = ("gap", "true", "overlap", "true", "infidelity")
    heading("Estimates in a sector", "H", "particles", "β", "construction", *columns)
    honest = True
    for name, hamiltonian, particles, beta, construction in CHECKED:
        with (
            mock.patch.object(dense, "MAX_DENSE_STATES", 0),
            mock.patch.object(sector_patches, "MAX_OVERLAP_STATES", 0),
        ):
            program = qg.compile_tfd(
                hamiltonian, beta, particles=particles, construction=construction
            )
        plan, start = program.plan, program._preparation.start.confined()
        trotter = DenseTrotter(hamiltonian, sector=plan.factors.sector)
        gram = Gram(plan.design.stack(trotter.effective))
        kernel = tfd_coordinates(trotter.effective(plan.factors.grid), beta)
        gap = plan.alpha**2 * lowest_beside(gram, kernel, tolerance=0.02)[0]
        tfd = trotter.spectrum.sqrt_gibbs(beta).flatten("F")
        output = heralded_output(trotter, plan, start[:, None])[:, 0]
        infidelity = 1 - abs(np.vdot(tfd, output) / np.linalg.norm(output)) ** 2
        truths = {"gap": gap, "overlap": abs(np.vdot(tfd, start)) ** 2}
        cells = [text for k, v in truths.items() for text in (shown(plan.figures[k]), f"{v:.3g}")]
        row(name, particles, beta, plan.construction, *cells, f"{infidelity:.1e}")
        found = [(plan.figures[key], truth) for key, truth in truths.items()]
        honest &= all(f.low <= truth <= f.high for f, truth in found if f.converged)
        honest &= bool(plan.doubts) or infidelity <= plan.budget.requested
    return honest


def check_overlaps() -> bool:
    """Larger sectors, whose gap would take too long."""
    heading("Overlaps in a sector", "H", "particles", "β", "estimate", "true")
    systems = [(f"random chain of {n}", conserving_chain(n, n), k) for n, k in SIZES]
    systems += [
        ("heisenberg(13)", MODELS.heisenberg(13), 5),
        ("hubbard(8)", MODELS.hubbard(8), (2, 2)),
    ]
    honest = True
    for (name, hamiltonian, particles), beta in itertools.product(systems, (0.3, 1.0)):
        sector = check_particles(particles, hamiltonian)
        start = CanonicalStart("rotations", hamiltonian, beta, sector)
        found = estimated_overlap(InteractionGraph(hamiltonian), sector, beta, start)
        truth = fidelity(hamiltonian, sector, beta, start.confined())
        row(name, particles, beta, shown(found), f"{truth:.3g}")
        honest &= found.low <= truth <= found.high or not found.converged
    return honest


def count_gates() -> None:
    columns = ("start's CX", "degree", "CX per success", "figures", "seconds")
    heading("The Heisenberg chain at half filling and β = 0.25", "sites", *columns)
    for sites in (4, 8, 20, 100):
        began = time.process_time()
        counts = qg.compile_tfd(MODELS.heisenberg(sites), 0.25, particles=sites // 2).resources()
        cost, seconds = round(counts.two_qubit_gates_per_success), time.process_time() - began
        row(
            sites, counts.start_two_qubit_gates, counts.queries, cost, counts.source, round(seconds)
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", qg.PlanWarning)
    passed = check_estimates() & check_overlaps()
    count_gates()
    sys.exit(not passed)
