"""The gaps and errors that `Levels` estimates, against exact ones on 6 to 8 qubits.

The constants were set on systems like those of the first table, and checked on the second. The exit
status is 1 if a true value lies outside the stated uncertainty.
"""

import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle

import numpy as np
from published import published
from qiskit.quantum_info import SparsePauliOp
from random_models import dense_chain, random_sum, sparse_chain, spin_glass
from tables import heading, row

import qgibbs_circuits as qg
from qgibbs_circuits.evaluators.levels import Levels
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import Gram, coordinates
from qgibbs_circuits.exact.lanczos import lowest_beside
from qgibbs_circuits.hamiltonians.couplings import site_couplings
from qgibbs_circuits.plans.factors import Factors, sharp_matrices
from qgibbs_circuits.plans.quantity import Quantity

MODELS = qg.models
LETTERS = ("XZ", "XYZ", "XY", "YZ")
LONGER = 2.5  # a second Trotter step, of the other order, is this much longer than the plan's

Systems = dict[str, tuple[SparsePauliOp, list[tuple[float, str]]]]
"""For each name, H and the pairs of β and sampler."""


def designed(*betas: float) -> list[tuple[float, str]]:
    return [(beta, "dll") for beta in betas]


def calibration() -> Systems:
    narrow = [(1, "dll-gaussian"), (1, "ckg"), (3, "dll-gaussian")]
    return {
        "SYK, 12 Majoranas": (MODELS.syk(12, j=4), designed(0.3, 1, 3, 8) + narrow),
        "random sum, 6": (random_sum(6, 1), designed(0.3, 1, 3) + narrow),
        "Ising, 2×3": (MODELS.tfim((2, 3)), designed(0.5, 1, 2)),
        "Heisenberg, 2×3": (MODELS.heisenberg((2, 3)), designed(0.3, 1, 2)),
        "Hubbard, 3": (MODELS.hubbard(3, mu=2), designed(0.5, 2)),
        "dense chain, 6": (dense_chain(6, 1), designed(1, 4)),
    }


def check() -> Systems:
    narrow = [(0.6, "dll-gaussian"), (1.5, "dll-gaussian"), (2, "dll-metropolis")]
    molecules = published("H4", "tangelo_H4.data") | published("H3+", "symmer_H3plus.json")
    return {
        "SYK, 12 Majoranas": (MODELS.syk(12, j=4, seed=5), [*designed(2, 5), *narrow, (2, "ckg")]),
        "SYK, 14 Majoranas": (MODELS.syk(14, j=4, seed=6), designed(0.5, 2, 4)),
        "SYK, 16 Majoranas": (MODELS.syk(16, j=4, seed=7), designed(2)),
        "random sum, 6": (random_sum(6, 8), [*designed(0.6, 2, 5), *narrow, (0.6, "ckg")]),
        "random sum, 7": (random_sum(7, 9), designed(0.1, 0.7, 1.5) + narrow),
        "random sum, 8": (random_sum(8, 10), designed(1.5)),
        "spin glass, 7": (spin_glass(7, 11), designed(1, 3, 6)),
        "sparse chain, 7": (sparse_chain(7, 12), designed(0.5, 2, 5)),
        "frustrated ring, 7": (MODELS.tfim(7, j=-1, h=0.5, periodic=True), designed(1, 3)),
        "XXZ, 2×3": (MODELS.xxz((2, 3), delta=2, h=0.5), designed(0.2, 0.6, 1.5)),
        "Ising, 2×4": (MODELS.tfim((2, 4), h=1.5), designed(0.7)),
        **{name: (molecule, designed(1, 8)) for name, molecule in molecules.items()},
    }


def compared(levels: Levels, factors: Factors) -> Iterator[tuple[str, Quantity, float]]:
    """The name of each figure, its estimate and its true value."""
    trotter, beta, grid = DenseTrotter(factors.hamiltonian), factors.beta, factors.grid
    tfd = coordinates(trotter.spectrum.sqrt_gibbs(beta)).real
    gram = Gram(sharp_matrices(factors, trotter.spectrum) / 2**0.5)
    yield "gap", levels.gap(factors), lowest_beside(gram, tfd, tolerance=1e-2)[0]
    yield "defect", levels.defect(factors), tfd @ gram(tfd)
    for steps in (grid, replace(grid, step=LONGER * grid.step, order=6 - grid.order)):
        built = coordinates(trotter.effective(steps).sqrt_gibbs(beta)).real
        aside = built - (built @ tfd) * tfd
        yield "Trotter error", levels.trotter_error(beta, steps), aside @ aside


def validate(title: str, systems: Systems) -> dict[str, list[tuple[Quantity, float]]]:
    """Print each gap, and return the estimates and true values of each figure."""
    heading(title, "Model", "β", "Sampler", "Couplings", "Gap", "Estimate", "Converged")
    found, letters = defaultdict(list), cycle(LETTERS)
    for name, (hamiltonian, requests) in systems.items():
        for (beta, sampler), chosen in zip(requests, letters, strict=False):
            couplings = site_couplings(hamiltonian.num_qubits, chosen)
            stated = {"gap": 0.1, "overlap": 0.5, "warm_start": "bell"}
            program = qg.compile_tfd(
                hamiltonian, beta, sampler=sampler, couplings=couplings, **stated
            )
            factors = program.plan.factors
            for figure, estimate, true in compared(Levels(factors.hamiltonian), factors):
                found[f"{title}: {figure}"].append((estimate, true))
                if figure == "gap":
                    span = f"{estimate.low:.3g} to {estimate.high:.3g}"
                    row(name, beta, sampler, chosen, f"{true:.3g}", span, estimate.converged)
    return found


def summarise(found: dict[str, list[tuple[Quantity, float]]]) -> int:
    """Print how safe the converged estimates were, and count all that missed."""
    columns = ("Cases", "Not converged", "Outside", "True / safe side", "Median")
    heading("Summary", "Figure", *columns)
    misses = 0
    for figure, pairs in found.items():
        outside = sum(int(abs(true - q.value) > q.uncertainty) for q, true in pairs)
        side = "low" if figure.endswith("gap") else "high"
        ratios = [true / getattr(q, side) for q, true in pairs if q.converged and q.value]
        unconverged = sum(not q.converged for q, _ in pairs)
        span = f"{min(ratios):.2f} to {max(ratios):.2f}"
        row(figure, len(pairs), unconverged, outside, span, f"{np.median(ratios):.2f}")
        misses += outside
    return misses


if __name__ == "__main__":
    warnings.simplefilter("ignore", qg.PlanWarning)  # the stated figures only select the factors
    sys.exit(summarise(validate("Calibration", calibration()) | validate("Check", check())) > 0)
