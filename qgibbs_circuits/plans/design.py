"""The numbers that fix U_𝔹 in one construction."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.couplings import Couplings
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.quadrature import Quadrature
from qgibbs_circuits.plans.time_grid import TimeGrid

Generator = Callable[[TimeGrid], Spectrum]
"""For a grid, the spectrum of the Hamiltonian H_eff that its Trotter step evolves exactly."""


class Cluster(NamedTuple):
    """Some sites, with the terms and the couplings within them on qubits 0, 1 and so on.

    `indices` are those of the couplings in the whole system.
    """

    sites: tuple[int, ...]
    hamiltonian: SparsePauliOp
    couplings: Couplings
    indices: list[int]


@dataclass(frozen=True)
class Design(ABC):
    """A candidate for 𝔹, as evaluators see it. Each construction has its own subclass."""

    construction: ClassVar[str]

    factors: Factors
    quadrature: Quadrature | None = None

    @property
    @abstractmethod
    def alpha(self) -> float:
        """The subnormalisation of U_𝔹."""

    @abstractmethod
    def stack(self, generator: Generator) -> np.ndarray:
        """Dense matrices S_j for which 𝔹/α stacks the maps X → S_j X - X S_j†."""

    @property
    def grids(self) -> list[TimeGrid]:
        """The times of its evolutions under H."""
        return [self.factors.grid]

    @property
    def residual(self) -> float:
        """An estimate of ‖𝔹|TFD>‖², as far as its Fourier weights and `on` do not show it."""
        return 0.0

    def residual_error(self, gap: float) -> float:
        """The kernel's infidelity from `residual`, on the safe side."""
        return self.residual / gap

    def labels(self) -> Sequence[Hashable]:
        """For each coupling, what its factor depends on besides the terms around it."""
        return [None] * len(self.factors.couplings)

    def on(self, cluster: Cluster) -> "Design":
        """The same design for a part of the system."""
        factors = replace(
            self.factors, hamiltonian=cluster.hamiltonian, couplings=cluster.couplings
        )
        return replace(self, factors=factors)
