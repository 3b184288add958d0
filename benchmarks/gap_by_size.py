"""The gap of the parent Hamiltonian against the length of a chain and β, by DMRG.

Exact values are from dense matrices up to 8 sites, and from Glauber's solution for the classical
chain. The run fails if a converged estimate misses one by more than its uncertainty.
"""

import sys
import time
from functools import cache

import numpy as np
from figures import save
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from tables import heading, row

import qgibbs_circuits as qg
from qgibbs_circuits.hamiltonians.couplings import site_couplings
from qgibbs_circuits.plans.quantity import Quantity

SIZES, BETAS = (4, 6, 8, 12, 24, 50), (0.5, 1.0, 1.5)
COOLED_SIZE, COOLED_BETAS = 12, (0.25, 0.5, 1.0, 1.5, 2.0)
MAX_EXACT_SITES = 8

FIELDS = {"Transverse field": 0.0, "Tilted field": 0.5}
"""The longitudinal field g in H = -Σ Z Z - Σ X - g Σ Z. Without it, H is of free fermions."""

Entry = tuple[Quantity, float | None]
"""An estimate, and the exact value if there is one."""


@cache
def quantum(model: str, sites: int, beta: float) -> Entry:
    hamiltonian = qg.models.tfim(sites) - FIELDS[model] * sum(site_couplings(sites, "Z"))
    exact = qg.exact.parent_gap(hamiltonian, beta) if sites <= MAX_EXACT_SITES else None
    return qg.chain_gap(hamiltonian, beta), exact


def classical(sites: int, beta: float) -> Entry:
    """Heat-bath flips give d⟨s⟩/dt = (pull - 1)⟨s⟩, and the Z couplings remove coherences."""
    pull = np.tanh(2 * beta) / 2 * (np.eye(sites, k=1) + np.eye(sites, k=-1))
    pull[0, 1] = pull[-1, -2] = np.tanh(beta)
    gap = qg.chain_gap(
        qg.models.tfim(sites, h=0.0),
        beta,
        sampler=qg.DLL(lambda nu: (2 * np.cosh(beta * nu / 2)) ** -0.5),
        couplings=site_couplings(sites, "XZ"),
    )
    return gap, 1 - np.linalg.eigvals(pull).real.max()


def cell(entry: Entry) -> str:
    gap, exact = entry
    text = f"{gap.value:.4f} ± {max(gap.uncertainty, 1e-4):.4f}{'' if gap.converged else ' †'}"
    return text if exact is None else f"{text} ({exact:.4f})"


def draw(axes: Axes, places: tuple[float, ...], entries: list[Entry], label: str) -> None:
    """Open markers have not converged, and crosses are exact."""
    gaps = [gap for gap, _ in entries]
    bars = [gap.value - gap.low for gap in gaps], [gap.uncertainty for gap in gaps]
    curve = axes.errorbar(places, [gap.value for gap in gaps], bars, fmt="o-", label=label)
    for place, (gap, exact) in zip(places, entries, strict=True):
        if not gap.converged:
            axes.plot(place, gap.value, "o", color=curve[0].get_color(), mfc="white", zorder=3)
        if exact is not None:
            axes.plot(place, exact, "kx", zorder=4)


def by_size(axes: Axes, model: str) -> list[Entry]:
    heading(model, "Sites", *(f"β = {beta:g}" for beta in BETAS))
    for sites in SIZES:
        row(sites, *(cell(quantum(model, sites, beta)) for beta in BETAS))
    for beta in BETAS:
        draw(axes, SIZES, [quantum(model, sites, beta) for sites in SIZES], f"β = {beta:g}")
    axes.set(title=model, xlabel="sites", ylabel="gap", xscale="log", ylim=(0, None))
    axes.set_xticks(SIZES, map(str, SIZES))
    axes.minorticks_off()
    axes.legend()
    return [quantum(model, sites, beta) for sites in SIZES for beta in BETAS]


def by_temperature(axes: Axes) -> None:
    heading(f"{COOLED_SIZE} sites", "β", *FIELDS)
    for beta in COOLED_BETAS:
        row(f"{beta:g}", *(cell(quantum(model, COOLED_SIZE, beta)) for model in FIELDS))
    for model in FIELDS:
        entries = [quantum(model, COOLED_SIZE, beta) for beta in COOLED_BETAS]
        draw(axes, COOLED_BETAS, entries, model)
    axes.set(title=f"{COOLED_SIZE} sites", xlabel="β", ylabel="gap", ylim=(0, None))
    axes.legend()


if __name__ == "__main__":
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    *panels, last = figure.subplots(1, 3)
    found = [entry for pair in zip(panels, FIELDS, strict=True) for entry in by_size(*pair)]
    by_temperature(last)
    save(figure, "gap_by_size")
    heading("The classical chain", "Sites", "β = 1")
    for sites in SIZES[-3:]:
        found.append(classical(sites, 1.0))
        row(sites, cell(found[-1]))
    print(f"\n† Not converged. Exact values in brackets. {time.process_time():.0f} CPU seconds.")
    checked = [(gap, exact) for gap, exact in found if gap.converged and exact is not None]
    sys.exit(any(not gap.low <= exact <= gap.high for gap, exact in checked))
