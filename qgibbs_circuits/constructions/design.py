"""Design the blocks' numbers to a stated error, for users who assemble circuits by hand."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_fraction
from qgibbs_circuits.constructions.evolved.fitters import Fitter, dense_factors, fitter_for
from qgibbs_circuits.constructions.evolved.fourier import MAX_MISFIT, MAX_TIME_QUBITS
from qgibbs_circuits.constructions.paper import make_quadrature
from qgibbs_circuits.errors import InputError, PlanningError, TooLargeError
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.jumps import check_dynamics
from qgibbs_circuits.exact.spectrum import MAX_DENSE_QUBITS, Spectrum
from qgibbs_circuits.hamiltonians.trotter import STAGES
from qgibbs_circuits.plans.factors import Factors, check_factors, factor_error
from qgibbs_circuits.plans.quadrature import Quadrature
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.time_weights import Weight, resolve_weight

MIN_ERROR = 1e-6  # the fit squares the error, and must stay above rounding


def design_factors(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    sampler: str | Sampler = "dll-gaussian",
    couplings: Iterable[SparsePauliOp] | None = None,
    error: float = 1e-3,
) -> Factors:
    """Times, weights and Trotter steps that give the sampler's B♯ and B♭ to within `error`.

    Args:
        hamiltonian: H, on at most 8 qubits, since the error is checked with dense matrices.
        beta: The inverse temperature.
        sampler: Any sampler but "dll", whose weights only `compile_tfd` designs.
        couplings: Hermitian Pauli sums A_j. None means X, Y and Z on each site in turn.
        error: The bound on sqrt(Σ ‖encoded B♯ - exact B♯‖²).
    """
    dynamics = check_dynamics(hamiltonian, beta, sampler, couplings)
    error = check_fraction("error", error, minimum=MIN_ERROR)
    if dynamics.hamiltonian.num_qubits > MAX_DENSE_QUBITS:
        raise TooLargeError(
            f"The factors are too large to design: their error is checked with dense matrices, on "
            f"at most {MAX_DENSE_QUBITS} qubits. compile_tfd works at "
            "any size, and has its own in .plan.factors."
        )
    trotter = DenseTrotter(dynamics.hamiltonian)
    fitter = fitter_for(dynamics, BohrLines.of(trotter.spectrum, dynamics))
    factors = _fit_times(fitter, trotter.spectrum, error / 2) if fitter else dense_factors(dynamics)
    if not factors.alpha > 1e-100:
        raise InputError("The sampler's weight vanishes at every Bohr frequency that is reached.")
    trotterised = [_refine_steps(factors, trotter, order, error) for order in STAGES]
    return min(trotterised, key=lambda f: f.grid.num_steps * len(STAGES[f.grid.order]))


def design_quadrature(factors: Factors, *, weight: Weight = "g", error: float = 1e-3) -> Quadrature:
    """Points for which ‖H_w - 𝔹†𝔹‖ ≤ `error`, with the Trotter order of `factors`.

    For the paper's weight "g", T and N are the quadrature lemma's, with N rounded up to a power
    of two. "delta" is the one point of H_0. Any function w(t) ≥ 0 that decays may be passed.
    """
    time_weight = resolve_weight(weight, check_factors(factors).hamiltonian, factors.beta)
    quadrature = make_quadrature(factors, time_weight, check_fraction("error", error))
    drift = DenseTrotter(factors.hamiltonian).evolution_error(quadrature.grid)
    return replace(quadrature, evolution_error=drift)


def _fit_times(fitter: Fitter, exact: Spectrum, error: float) -> Factors:
    """The factors within `error` that have the least product of subnormalisation and length."""
    penalties = np.geomspace(10 * error, max(1e-3 * error**2, 1e-16), 10)
    best, best_score = None, math.inf
    for shape in fitter.shapes():
        overhead = sum(shape) + 8
        if best and best.alpha * overhead > 2 * best_score:
            break
        for fits in fitter.fit(shape, fitter.units(shape), penalties):
            for factors, misfit in zip(fits.factors, fits.misfit, strict=True):
                if factors.alpha * overhead >= best_score:
                    break
                if misfit <= MAX_MISFIT and factor_error(factors, exact, exact) <= error:
                    best, best_score = factors, factors.alpha * overhead
    if best is None:
        raise PlanningError(
            f"No weights on up to {2**MAX_TIME_QUBITS} evolution times are within the error. "
            "Lower beta, raise the error, or choose a smoother weight."
        )
    return best


def _refine_steps(factors: Factors, trotter: DenseTrotter, order: int, error: float) -> Factors:
    steps = 1
    while True:
        refined = replace(factors, grid=factors.grid.refined(steps, order))
        found = factor_error(refined, trotter.effective(refined.grid), trotter.spectrum)
        if found <= error:
            return replace(refined, error=found)
        steps = math.ceil(steps * (found / error) ** (1 / order) * 1.05)
