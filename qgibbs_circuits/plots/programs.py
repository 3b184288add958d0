"""The polynomial, the Fourier weights and the gate breakdown of one program."""

from typing import TYPE_CHECKING, Any

import numpy as np

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.display import sources
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import Gram
from qgibbs_circuits.extras import import_extra
from qgibbs_circuits.plans.factors import FourierFactors, WindowFactors
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.shallow import no_filter
from qgibbs_circuits.program import Program

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_DIAGONALISED_QUBITS = 5
_COUNTS = {
    "two_qubit_gates": ("breakdown", "CX gates"),
    "rotations": ("rotation_breakdown", "rotations"),
    "t_gates": ("t_breakdown", "T gates"),
}


def polynomial(program: Program, *, ax: "Axes | None" = None) -> "Figure":
    """The size of the threshold polynomial, over the singular values of 𝔹/α on up to 5 qubits."""
    plan, axes = _filtered(program, "polynomial"), _axes(ax)
    floor = (plan.budget.requested * plan.overlap) ** 0.5 / 100  # far below what matters

    def size(x: np.ndarray) -> np.ndarray:
        return np.maximum(np.abs(plan.threshold(x)), floor)

    x = np.sin(np.linspace(0, np.pi / 2, min(max(60 * plan.degree, 1000), 30_000)))
    axes.semilogy(x, size(x), linewidth=0.8, label=f"polynomial of degree {plan.degree:,}")
    axes.axvline(plan.edge, color="grey", linestyle=":", label=f"edge √gap/α ({plan.gap_source})")
    hamiltonian, sector = plan.factors.hamiltonian, plan.factors.sector
    if hamiltonian.num_qubits <= _MAX_DIAGONALISED_QUBITS:
        stack = plan.design.stack(DenseTrotter(hamiltonian, sector=sector).effective)
        matrix = list(map(Gram(stack), np.eye(stack[0].size)))
        singular = np.sqrt(np.abs(np.linalg.eigvalsh(matrix)))
        axes.plot(singular, size(singular), ".", label="singular values (dense)")
    if plan.degree > 100:  # the passband would be a sliver
        axes.set_xscale("symlog", linthresh=10 ** np.ceil(np.log10(plan.edge)))
        axes.set_xlim(0, 1)
    axes.set(xlabel="singular value of 𝔹/α", ylabel="amplitude kept", ylim=(floor, 2))
    axes.legend(loc="upper right")
    return axes.figure


def weights(program: Program, *, ax: "Axes | None" = None) -> "Figure":
    """The weights c_k of B♯ = Σ c_k A(t_k), or for CKG and Davies the window over the times.

    For "local", whose factors are Pauli sums, the sizes of the coefficients of the longest B♯.
    """
    factors = _filtered(program, "weights").factors
    if isinstance(factors, LocalFactors):
        return _pauli_coefficients(factors, _axes(ax))
    if not isinstance(factors, FourierFactors | WindowFactors):
        raise InputError("A dense dilation has no Fourier weights. Use a DLL or CKG sampler.")
    is_fourier, axes = isinstance(factors, FourierFactors), _axes(ax)
    times, owners = np.unique(factors.grid.times, return_inverse=True)
    values = np.zeros(len(times), dtype=complex)
    given = factors.weights if isinstance(factors, FourierFactors) else factors.window.envelope
    np.add.at(values, owners, given)
    parts = [("real part", values.real, "C0o"), ("imaginary part", values.imag, "C1s")]
    for label, part, marker in parts if is_fourier else parts[:1]:
        axes.stem(times, part, linefmt=marker[:2], markerfmt=marker, basefmt=" ", label=label)
    axes.axhline(0, color="grey", linewidth=0.5)
    axes.set(xlabel="evolution time $t_k$", ylabel="weight $c_k$" if is_fourier else "window")
    axes.set_title(f"{factors.sampler.name}, β = {factors.beta:g}", parse_math=False)
    if is_fourier:
        axes.legend()
    return axes.figure


def _pauli_coefficients(factors: LocalFactors, axes: Any) -> "Figure":
    """One series for each number of sites that a string acts on."""
    index, sharp = max(enumerate(factors.sharps), key=lambda pair: len(pair[1]))
    sharp = sharp[np.argsort(-np.abs(sharp.coeffs), kind="stable")]
    spans = (sharp.paulis.x | sharp.paulis.z).sum(axis=1)
    for span in np.unique(spans):
        (ranks,) = np.nonzero(spans == span)
        label = f"on {span} site{'s' * int(span != 1)}"
        axes.semilogy(ranks + 1, np.abs(sharp.coeffs[ranks]), "o", label=label)
    axes.set(xlabel="Pauli string, from the largest", ylabel="size of the coefficient")
    axes.set_title(f"B♯ of coupling {index}, β = {factors.beta:g}")
    axes.locator_params(axis="x", integer=True)
    axes.legend()
    return axes.figure


def breakdown(
    program: Program, *, count: str = "two_qubit_gates", ax: "Axes | None" = None
) -> "Figure":
    """Where the "two_qubit_gates", the "rotations" or the "t_gates" of one run go."""
    plan = _plan(program)
    attribute, title = _COUNTS[check_choice("count", count, _COUNTS)]
    resources = program.resources()
    counts = getattr(resources, attribute)
    title += f" ({resources.t_source})" if count == "t_gates" else ""
    parts = sorted((part for part in counts if counts[part]), key=counts.get)
    axes, total = _axes(ax), sum(counts.values())
    bars = axes.barh(parts, [float(counts[part]) for part in parts])
    axes.bar_label(bars, [f"{counts[p]:,} ({counts[p] / total:.0%})" for p in parts], padding=3)
    notes = "" if plan.source == "computed" else f"; {sources(plan)}"
    notes += "; fitted to the classically computed state" if plan.warm_start == "fitted" else ""
    notes += "; figures in doubt" if plan.doubts else ""
    notes += "" if plan.scalable else "; dense dilation: not scalable"
    axes.set(xlabel=title, title=f"{total:,} in all{notes}")
    axes.margins(x=0.45)
    return axes.figure


def _plan(program: Program) -> Plan:
    if not isinstance(program, Program):
        raise InputError(f"Expected the Program from compile_tfd, not {type(program).__name__}.")
    return program.plan


def _filtered(program: Program, wanted: str) -> Plan:
    if not _plan(program).has_filter:
        raise no_filter(wanted)
    return program.plan


def _axes(ax: "Axes | None") -> Any:
    if ax is not None:
        return ax
    pyplot = import_extra("matplotlib.pyplot", "notebooks", "Plotting")
    return pyplot.subplots(figsize=(6.5, 3.5), layout="constrained")[1]
