"""The paper's claim: queries grow as α/√gap, where the Lindbladian's mixing time grows as 1/gap.

The gap is closed in two ways. Weakening the bond to a spin that no coupling touches leaves α and
the overlap alone, and cooling a metastable chain changes them too.
Every circuit is run on Aer, which raises an error unless it meets the infidelity.
"""

import sys

import numpy as np
from figures import save
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from qiskit.quantum_info import SparsePauliOp
from scipy.linalg import expm
from scipy.optimize import brentq
from tables import heading, row

import qgibbs_circuits as qg

SAMPLER, INFIDELITY = "dll-metropolis", 1e-3

Case = tuple[SparsePauliOp, float, list[SparsePauliOp]]


def couplings(sites: int) -> list[SparsePauliOp]:
    return [SparsePauliOp.from_sparse_list([(p, [q], 1)], 3) for q in range(sites) for p in "YZ"]


def weak_bond(bond: float) -> Case:
    chain = qg.models.tfim(2).apply_layout(None, 3) + SparsePauliOp("ZII", 0.7)
    return chain + SparsePauliOp(["XXI", "YYI", "ZZI"], bond), 1.0, couplings(2)


def metastable(beta: float) -> Case:
    return (
        qg.models.tfim(3, h=0.01) + SparsePauliOp(["ZII", "IZI", "IIZ"], 0.05),
        beta,
        couplings(3),
    )


def mixing_time(hamiltonian: SparsePauliOp, beta: float, jumps: list[SparsePauliOp]) -> float:
    """When the slowest basis state comes within a trace distance of √infidelity of Gibbs."""
    generator = qg.exact.lindbladian(hamiltonian, beta, sampler=SAMPLER, couplings=jumps)
    gibbs = qg.exact.gibbs_state(hamiltonian, beta).data

    def excess(log_time: float) -> float:
        states = expm(np.exp(log_time) * generator)[:, ::9].T.reshape(8, 8, 8).swapaxes(1, 2)
        return np.abs(np.linalg.eigvalsh(states - gibbs)).sum(axis=1).max() / 2 - INFIDELITY**0.5

    return float(np.exp(brentq(excess, -3, 18)))


def measure(axes: Axes, title: str, column: str, cases: dict[float, Case]) -> bool:
    heading(title, column, "Gap", "α", "Overlap", "Queries", "Infidelity", "Mixing time")
    points = []
    for value, (hamiltonian, beta, jumps) in cases.items():
        program = qg.compile_tfd(
            hamiltonian,
            beta,
            infidelity=INFIDELITY,
            sampler=SAMPLER,
            couplings=jumps,
            warm_start="bell",
        )
        plan, time = program.plan, mixing_time(hamiltonian, beta, jumps)
        points.append((plan.gap, plan.degree, time, plan.degree / plan.alpha))
        figures = (f"{plan.gap:.2e}", f"{plan.alpha:.2f}", f"{plan.overlap:.2f}", plan.degree)
        row(f"{value:.3g}", *figures, f"{1 - program.simulate().fidelity:.1e}", round(time))

    gaps, *measured = np.transpose(points)
    fits = [np.polyfit(np.log(gaps), np.log(values), 1) for values in measured]
    for name, values, (slope, offset) in zip(
        ("queries", "mixing time"), measured, fits, strict=False
    ):
        (dots,) = axes.loglog(gaps, values, "o", label=f"{name}: exponent {slope:.3f}")
        axes.loglog(gaps, np.exp(offset) * gaps**slope, color=dots.get_color(), linewidth=0.8)
    axes.set(title=title, xlabel="gap", ylabel="queries, or time")
    axes.legend()
    decades, (queries, time, scaled) = np.ptp(np.log10(gaps)), (fit[0] for fit in fits)
    print(f"\n{decades:.1f} decades: queries {queries:.3f}, over α {scaled:.3f}, time {time:.3f}")
    return decades >= 3 and abs(queries + 0.5) <= 0.05


if __name__ == "__main__":
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    met = measure(
        left, "A weakening bond", "Bond", {g: weak_bond(g) for g in np.geomspace(0.5, 0.01, 8)}
    )
    met &= measure(right, "A cooling chain", "β", {b: metastable(b) for b in np.linspace(1, 5, 9)})
    save(figure, "gap_scaling")
    sys.exit(not met)
