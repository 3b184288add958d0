"""Compute every figure from the encoded operator, with 2^n × 2^n matrices."""

import math
from dataclasses import replace

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.errors import DegenerateKernelError, GapTooSmallError
from qgibbs_circuits.evaluators.base import (
    ERROR_PER_DEFECT,
    MIN_EDGE_SQUARED,
    Assessment,
    Evaluator,
    Forecast,
    StartState,
)
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.evaluators.clusters.evaluator import ClusterEvaluator
from qgibbs_circuits.evaluators.small_systems import (
    ideal_edge,
    infidelity,
    spectrum_of,
    state_coordinates,
    tfd_coordinates,
    thermal_infidelity,
)
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import Gram
from qgibbs_circuits.exact.jumps import Dynamics, Jumps
from qgibbs_circuits.exact.lanczos import Eigenbasis, Krylov, lowest_beside
from qgibbs_circuits.exact.spectrum import BOHR_TOLERANCE, MAX_DENSE_QUBITS
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.factors import Factors, factor_error
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import USABLE, Request
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.polynomials.minimax import sufficient_degree
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.dll import DLL
from qgibbs_circuits.samplers.time_weights import Delta, resolve_weight

_EFFORT = {3: 50, 4: 30, 5: 20, 6: 14, 7: 8, 8: 4}  # assessments for so many qubits


class DenseEvaluator(Evaluator):
    """Exact figures for up to `MAX_DENSE_QUBITS`."""

    is_exact = True

    def __init__(self, hamiltonian: SparsePauliOp, sector: Sector | None = None) -> None:
        super().__init__()
        self._trotter = DenseTrotter(hamiltonian, sector=sector)
        self._spectrum = self._trotter.spectrum

    @classmethod
    def suited_to(cls, request: Request) -> Evaluator | None:
        small = request.hamiltonian.num_qubits <= MAX_DENSE_QUBITS
        return cls(request.hamiltonian) if small else None

    def scout(self, request: Request) -> Evaluator | None:
        """A named sampler and a quadrature are held to the exact gap, which clusters lack."""
        slow = request.hamiltonian.num_qubits == MAX_DENSE_QUBITS and request.weight == "delta"
        clusters = (
            ClusterEvaluator.on_clusters(request) if slow and request.sampler.designed else None
        )
        return clusters and clusters.as_scout()

    def effort(self, request: Request) -> int:
        # A quadrature multiplies the work about as two qubits do, and a frequency register as one.
        qubits = (len(self._spectrum.energies) - 1).bit_length() + 2 * (request.weight != "delta")
        qubits += not isinstance(request.sampler, DLL)
        return _EFFORT[min(max(qubits, min(_EFFORT)), max(_EFFORT))]

    def overlap(self, beta: float, start: StartState) -> Quantity:
        amplitudes = tfd_coordinates(self._spectrum, beta) @ state_coordinates(start.output)
        return Quantity(min(float(np.sum(np.abs(amplitudes) ** 2)), 1.0))

    def thermal_infidelity(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return thermal_infidelity(self._spectrum.energies, first, second)

    def forecast(self, request: Request, dynamics: Dynamics) -> Forecast:
        tolerance = 1e-2 if dynamics.sampler.designed else 1e-4  # a named one is held to this gap
        jumps, weight = self._jumps(dynamics.beta, dynamics.sampler), request.time_weight
        edge = ideal_edge(jumps, dynamics.beta, dynamics.couplings, weight, tolerance)
        return Forecast(edge, ERROR_PER_DEFECT)

    def no_gap(self, request: Request, dynamics: Dynamics) -> Exception:
        """A kernel that is degenerate stays so at high temperature."""
        width, sampler = np.ptp(self._spectrum.energies), dynamics.sampler
        warm = min(dynamics.beta, 1 / width) if width else dynamics.beta
        jumps, papers = self._jumps(warm, DLL()), resolve_weight("g", request.hamiltonian, warm)
        ergodic = ideal_edge(jumps, warm, dynamics.couplings, papers)
        one_jump_each = isinstance(sampler, DLL) and isinstance(request.time_weight, Delta)
        if ergodic and (not one_jump_each or ideal_edge(jumps, warm, dynamics.couplings, Delta())):
            return GapTooSmallError(
                f"The gap of the {sampler.name} sampler at beta = {request.beta:g} is below double "
                f"precision (gap/alpha² < {MIN_EDGE_SQUARED:g}). Lower beta, or pass couplings "
                "that connect the low-energy states"
                + ("." if sampler.designed else ", or use sampler='dll'.")
            )
        return DegenerateKernelError(
            "The couplings leave the kernel degenerate: states other than the thermofield double "
            "are annihilated too, so the filter cannot single it out. Add couplings, or pass "
            "couplings=None." + (" They do suffice for construction='paper'." if ergodic else "")
        )

    def lines(self, dynamics: Dynamics, grid: TimeGrid | None = None) -> BohrLines:
        return BohrLines.of(self._trotter.effective(grid) if grid else self._spectrum, dynamics)

    def trotter_error(self, beta: float, grid: TimeGrid) -> float:
        spectra = (self._spectrum, self._trotter.effective(grid))
        return infidelity(*(tfd_coordinates(spectrum, beta) for spectrum in spectra))

    def assess(self, request: Request, design: Design, start: StartState | None) -> Assessment:
        beta, grid = design.factors.beta, design.factors.grid
        tfd = tfd_coordinates(self._spectrum, request.beta)
        built_tfd = tfd_coordinates(self._trotter.effective(grid), beta)
        trotter = self.trotter_error(beta, grid)
        gram = Gram(design.stack(self._trotter.effective))

        # By interlacing this is a lower bound on the second eigenvalue, and close to it.
        floor, slow_mode = lowest_beside(gram, built_tfd, tolerance=1e-3)
        found = Assessment(
            gap=Quantity(max(floor, MIN_EDGE_SQUARED) * design.alpha**2),
            alpha=design.alpha,
            trotter=trotter,
            filter=1.0,
            temperature=infidelity(tfd, tfd_coordinates(self._spectrum, beta)),
            kernel=Quantity(1.0),
        )
        if floor < MIN_EDGE_SQUARED:
            return found
        state = state_coordinates(start.output) if start else built_tfd
        space = Krylov(gram, gram.equivalent(state)) if state.ndim == 1 else Eigenbasis(gram, state)
        lowest, kernel = space.lowest(absolute=1e-3 * math.sqrt(request.infidelity) * floor)
        if lowest >= floor:  # the start misses the encoded 𝔹's kernel
            return found
        error = infidelity(tfd, kernel)
        found = replace(found, filter=infidelity(built_tfd, kernel), kernel=Quantity(error))
        parts, allowed = trotter + found.filter + found.temperature, USABLE * request.infidelity
        if max(error, parts) >= allowed:
            return found

        second, _ = lowest_beside(gram, (kernel / np.sign(tfd @ kernel)).real, slow_mode, 1e-4)
        found = replace(found, gap=Quantity(second * design.alpha**2), lowest=abs(lowest) ** 0.5)
        if start is None:
            return found
        overlap = self.overlap(request.beta, start).value
        degree = sufficient_degree(math.sqrt(second), overlap, allowed, error, parts)
        return replace(found, spectra=[spectrum_of(space.modes(degree // 2), tfd)])

    def factor_error(self, factors: Factors) -> float:
        return factor_error(factors, self._trotter.effective(factors.grid), self._spectrum)

    def evolution_error(self, grid: TimeGrid) -> float:
        return self._trotter.evolution_error(grid)

    def _jumps(self, beta: float, sampler: Sampler) -> Jumps:
        spectrum = self._spectrum
        return self._once(beta, sampler, lambda: Jumps(spectrum, beta, sampler, BOHR_TOLERANCE))
