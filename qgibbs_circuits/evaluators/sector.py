"""Compute every figure within a sector of fixed particle number, with matrices of its size."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import InputError, TooLargeError
from qgibbs_circuits.evaluators.base import (
    ERROR_PER_DEFECT,
    Assessment,
    Evaluator,
    Forecast,
    StartState,
)
from qgibbs_circuits.evaluators.dense import DenseEvaluator
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.exact.spectrum import MAX_DENSE_QUBITS
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.local_gates import LocalGate
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.polynomials.start_spectrum import StartSpectrum

MAX_DENSE_STATES = 2**MAX_DENSE_QUBITS

_MAX_WORK = 12 * MAX_DENSE_STATES**3  # qubits × states³ in a product with 𝔹†𝔹, as for LiH
_MAX_LEAK = 1e-12  # the probability outside the sector that rounding may give a start
_VACUOUS_EDGE = 0.5  # for a sector of one state, which leaves nothing to suppress


@runtime_checkable
class SectorState(Protocol):
    """A start that is made for a sector. See `CanonicalStart`."""

    def confined(self) -> np.ndarray:
        """Its amplitudes in the sector."""

    def on_patch(self, hamiltonian: SparsePauliOp, sector: Sector) -> np.ndarray:
        """Those of the same kind of start for another system."""


class _Confined(NamedTuple):
    output: np.ndarray

    @property
    def local_gates(self) -> Sequence[LocalGate]:
        raise TooLargeError("A start in a sector is not made from Bell pairs.")


class SectorEvaluator(DenseEvaluator):
    """Exact figures for a sector of up to `MAX_DENSE_STATES`. The gap is that within it."""

    def __init__(self, hamiltonian: SparsePauliOp, sector: Sector) -> None:
        super().__init__(hamiltonian, sector)
        self._sector = sector

    @classmethod
    def suited_to(cls, request: Request) -> Evaluator | None:
        if not (sector := request.sector) or sector.dimension > MAX_DENSE_STATES:
            return None
        affordable = sector.num_qubits * sector.dimension**3 <= _MAX_WORK
        return cls(request.hamiltonian, sector) if affordable else None

    def scout(self, request: Request) -> Evaluator | None:
        return None

    def overlap(self, beta: float, start: StartState) -> Quantity:
        return super().overlap(beta, _Confined(confined(start, self._sector)))

    def forecast(self, request: Request, dynamics: Dynamics) -> Forecast:
        if self._sector.dimension == 1:
            return Forecast(_VACUOUS_EDGE, ERROR_PER_DEFECT)
        return super().forecast(request, dynamics)

    def assess(self, request: Request, design: Design, start: StartState | None) -> Assessment:
        if self._sector.dimension > 1:
            return super().assess(
                request, design, start and _Confined(confined(start, self._sector))
            )
        lowest = 2 * float(np.linalg.norm(design.stack(self._trotter.effective).imag))
        return Assessment(
            gap=Quantity((_VACUOUS_EDGE * design.alpha) ** 2, method="a sector of one state"),
            alpha=design.alpha,
            trotter=0.0,
            filter=0.0,
            temperature=0.0,
            kernel=Quantity(0.0),
            lowest=lowest,
            spectra=[StartSpectrum(np.array([lowest]), np.ones(1), np.ones((1, 1)))],
        )


def confined(start: StartState, sector: Sector) -> np.ndarray:
    """The start's amplitudes in the sector, if it has no others."""
    if isinstance(start, SectorState):
        return start.confined()
    if len(output := start.output) == sector.dimension**2:
        return output
    inside = sector.confine(output)
    if (leak := 1 - math.pow(np.linalg.norm(inside), 2)) > _MAX_LEAK:
        raise InputError(
            f"The start lies outside the sector of {sector} with the probability {leak:.2g}, which "
            "no filter removes. Keep the system and its copy each in it, or use warm_start='auto'."
        )
    return inside
