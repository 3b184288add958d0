"""Thermodynamic quantities against temperature, and their values from the levels of H."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_reals
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.exact.thermal import check_beta
from qgibbs_circuits.hamiltonians.sectors import Particles, Sector, check_particles
from qgibbs_circuits.hamiltonians.validation import constant_of, hermitian_operator
from qgibbs_circuits.tables import Table, html_tables, text_tables

QUANTITIES = ("energy", "free_energy", "entropy", "specific_heat")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Thermodynamics:
    """Arrays with an entry for each β. All are of the whole system, with Boltzmann's constant 1.

    Attributes:
        betas: The inverse temperatures, in the order in which they were given.
        energy: E = Tr(σH).
        free_energy: F = -ln(Z)/β, which is -inf at β = 0.
        entropy: S = β(E - F), in nats.
        specific_heat: C = β²(⟨H²⟩ - E²).
        errors: For each of these four names, the half-widths of the intervals.
        source: Where the values and their errors came from.
        confidence: The least probability with which the shots keep all intervals true together.
        infidelities: For each β at which a state was prepared, the infidelity that was requested.
        shots: Runs of any circuit, heralded or not.
        doubts: A sentence for each precision that was missed, and each plan that is in doubt.
    """

    betas: np.ndarray
    energy: np.ndarray
    free_energy: np.ndarray
    entropy: np.ndarray
    specific_heat: np.ndarray
    errors: dict[str, np.ndarray]
    source: str
    confidence: float = 1.0
    infidelities: dict[float, float] = field(default_factory=dict)
    shots: int = 0
    doubts: tuple[str, ...] = ()

    @property
    def intervals(self) -> dict[str, np.ndarray]:
        """For each name in `errors`, a row (low, high) for each β."""
        return {
            name: getattr(self, name)[:, None] + np.outer(error, [-1, 1])
            for name, error in self.errors.items()
        }

    def _shown(self) -> tuple[list[Table], list[str]]:
        columns = [
            [
                f"{value:.4f}" + (f" ± {error:.2g}" if error else "")
                for value, error in zip(getattr(self, name), self.errors[name], strict=True)
            ]
            for name in QUANTITIES
        ]
        rows = list(zip(self.betas.tolist(), *columns, strict=True))
        header = ["beta", *(name.replace("_", " ") for name in QUANTITIES)]
        return [Table(header, rows)], [f"From {self.source}.", *self.doubts]

    def __repr__(self) -> str:
        return text_tables(*self._shown())

    def _repr_html_(self) -> str:
        return html_tables(*self._shown())


def thermodynamics(
    hamiltonian: SparsePauliOp, betas: Iterable[float], *, particles: Particles | None = None
) -> Thermodynamics:
    """The energy, free energy, entropy and specific heat, by dense diagonalisation.

    >>> thermodynamics(SparsePauliOp("Z"), [0.0, 1.0]).specific_heat.round(4).tolist()  # 1/cosh²
    [0.0, 0.42]
    """
    operator = hermitian_operator(hamiltonian)
    points = check_betas(betas, operator)
    levels = Spectrum.of(operator, check_particles(particles, operator)).energies
    ground = constant_of(operator) + levels.min()
    above = levels - levels.min()
    exponents = np.outer(points, above)
    weights = np.exp(-exponents)
    totals = weights.sum(axis=1)
    weights /= totals[:, None]
    excess = weights @ above
    deviations = np.sqrt(weights) * (exponents - (points * excess)[:, None])
    return Thermodynamics(
        betas=points,
        energy=ground + excess,
        free_energy=ground + free_energy_of(np.log(totals), points),
        entropy=np.log(totals) + points * excess,
        specific_heat=np.square(deviations).sum(axis=1),
        errors={name: np.zeros(len(points)) for name in QUANTITIES},
        source="dense diagonalisation",
    )


def log_dimension(hamiltonian: SparsePauliOp, sector: Sector | None) -> float:
    """ln Z at β = 0: the logarithm of the number of states in the ensemble."""
    return math.log(sector.dimension) if sector else float(hamiltonian.num_qubits * math.log(2))


def free_energy_of(log_partition: np.ndarray, betas: np.ndarray) -> np.ndarray:
    """-ln(Z)/β, and -inf at β = 0."""
    return np.divide(-log_partition, betas, out=np.full(len(betas), -np.inf), where=betas > 0)


def check_betas(betas: Iterable[float], hamiltonian: SparsePauliOp) -> np.ndarray:
    """One β or several, as an array."""
    return np.array([check_beta(beta, hamiltonian) for beta in check_reals("betas", betas)])
