"""Compute what given factors achieve: gap, kernel, and the least degree that meets the bound."""

import math
from dataclasses import dataclass, replace

import numpy as np

from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.gram import Gram, evolved_stack
from qgibbs_circuits.exact.lanczos import Eigenbasis, Krylov, Modes, lowest_beside
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.planning.request import (
    SUCCESS_TOLERANCE,
    Request,
    infidelity,
)
from qgibbs_circuits.plans.factors import Factors, sharp_matrices
from qgibbs_circuits.plans.plan import ErrorBudget, Plan
from qgibbs_circuits.plans.quadrature import Quadrature, allowed_error, make_quadrature
from qgibbs_circuits.polynomials.minimax import PEAK, chebyshev_filter, filter_degree

MIN_EDGE_SQUARED = 1e-13
"""Below this, gap/α² cannot be told from rounding error."""

USABLE = 0.98
"""The share of the requested infidelity that a plan may spend. The rest absorbs rounding."""

_DEGREES_TRIED = 512


@dataclass(frozen=True)
class Assessment:
    """What the planner learns from one candidate.

    Attributes:
        edge: √gap/α.
        trotter: As in `ErrorBudget`.
        filter: As in `ErrorBudget`.
        kernel: The infidelity between the kernel and the TFD of H.
        drift: How far the kernel's share of the success is from the overlap, as a fraction.
        plan: None if no degree meets the request.
        quadrature: The one that was used.
    """

    edge: float
    trotter: float
    filter: float
    kernel: float
    drift: float = 0.0
    plan: Plan | None = None
    quadrature: Quadrature | None = None


def assess(request: Request, factors: Factors, built: Spectrum, expected_edge: float) -> Assessment:
    """Assess `factors`, whose evolutions follow `built`.

    The lemma's quadrature depends on the gap, so it is refined if the gap turns out smaller.
    """
    quadrature = quadrature_for(request, factors, 0.8 * expected_edge)
    found = _assess(request, factors, built, quadrature)
    while found.plan and quadrature and quadrature.error > _allowed(request, factors, found.edge):
        quadrature = quadrature_for(request, factors, 0.9 * found.edge)
        found = _assess(request, factors, built, quadrature)
    return replace(found, quadrature=quadrature)


def quadrature_for(request: Request, factors: Factors, edge: float) -> Quadrature | None:
    """The quadrature that suffices at this edge, if the construction has one."""
    if request.weight is None:
        return None
    return make_quadrature(factors, request.weight, _allowed(request, factors, edge))


def _allowed(request: Request, factors: Factors, edge: float) -> float:
    assert request.weight
    gap = (edge * stacked_alpha(factors, None)) ** 2
    return allowed_error(factors, request.weight, request.infidelity, gap)


def _assess(
    request: Request, factors: Factors, built: Spectrum, quadrature: Quadrature | None
) -> Assessment:
    gram = built_gram(request.trotter, factors, quadrature, built)
    built_tfd = request.tfd_of(built)
    trotter = infidelity(request.tfd, built_tfd)

    # By interlacing this is a lower bound on the second eigenvalue, and close to it.
    floor, slow_mode = lowest_beside(gram, built_tfd, tolerance=1e-4)
    lost = Assessment(math.sqrt(max(floor, MIN_EDGE_SQUARED)), trotter, filter=1.0, kernel=1.0)
    if floor < MIN_EDGE_SQUARED:
        return lost
    space = (Krylov if request.start.ndim == 1 else Eigenbasis)(gram, request.start)
    lowest, kernel = space.lowest(absolute=1e-3 * math.sqrt(request.infidelity) * floor)
    if lowest >= floor:  # the start misses the kernel as built
        return lost
    filter_error, kernel_error = infidelity(built_tfd, kernel), infidelity(request.tfd, kernel)
    allowed = USABLE * request.infidelity
    if max(kernel_error, trotter + filter_error) >= allowed:
        return Assessment(math.sqrt(floor), trotter, filter_error, kernel_error)

    real_kernel = (kernel / np.sign(request.tfd @ kernel)).real
    edge = math.sqrt(lowest_beside(gram, real_kernel, guess=slow_mode)[0])
    # At this degree the polynomial's leakage is harmless however it interferes.
    spare = min((allowed**0.5 - kernel_error**0.5) ** 2, allowed - trotter - filter_error, 0.005)
    enough = int(filter_degree(edge, math.sqrt(spare * request.overlap)))
    degrees = 2 * np.unique(np.linspace(1, enough // 2, _DEGREES_TRIED).round())
    success, total, polynomial, kept = _outputs(request, space.modes(enough // 2), degrees, edge)

    drifts = np.abs(np.array([success, kept]) / request.overlap - 1)
    meets = np.maximum(total, trotter + filter_error + polynomial) <= allowed
    meets &= drifts[0] <= SUCCESS_TOLERANCE
    if not meets.any():
        return Assessment(edge, trotter, filter_error, kernel_error, float(drifts[1, -1]))
    best = int(meets.argmax())
    alpha = stacked_alpha(factors, quadrature)
    plan = Plan(
        factors=factors,
        quadrature=quadrature,
        degree=int(degrees[best]),
        gap=(edge * alpha) ** 2,
        alpha=alpha,
        overlap=request.overlap,
        success_probability=float(success[best]),
        budget=ErrorBudget(
            requested=request.infidelity,
            trotter=trotter,
            filter=filter_error,
            polynomial=float(polynomial[best]),
            total=float(total[best]),
        ),
    )
    return Assessment(edge, trotter, filter_error, kernel_error, float(drifts[1, best]), plan)


def stacked_alpha(factors: Factors, quadrature: Quadrature | None) -> float:
    """The subnormalisation of U_𝔹. The lean construction has one point, of weight 1/2."""
    return 2 * factors.alpha * math.sqrt(sum(quadrature.weights) if quadrature else 0.5)


def built_gram(
    trotter: DenseTrotter,
    factors: Factors,
    quadrature: Quadrature | None,
    built: Spectrum | None = None,
) -> Gram:
    """𝔹†𝔹/α² with its Trotter errors. Pass the factors' H_eff as `built` if it is known."""
    sharp = sharp_matrices(factors, built or trotter.effective(factors.grid)) / (2 * factors.alpha)
    if quadrature is None:
        return Gram(sharp)
    outer = trotter.effective(quadrature.grid)
    shares = np.divide(quadrature.weights, sum(quadrature.weights))
    stack = evolved_stack(
        outer.to_eigenbasis(sharp), outer.bohr_frequencies, quadrature.grid.times, shares
    )
    return Gram(outer.from_eigenbasis(stack))


def _outputs(
    request: Request, modes: Modes, degrees: np.ndarray, edge: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For each degree: success, infidelity to the TFD and to the kernel, the kernel's weight."""
    response = PEAK * chebyshev_filter(np.sqrt(np.abs(modes.values)), degrees[:, None], edge)
    weights = response**2 * (np.abs(modes.start) ** 2).sum(axis=1)
    success, leaked = weights.sum(axis=1), weights[:, 1:].sum(axis=1)
    on_tfd = (modes.basis @ request.tfd) @ modes.mixing
    fidelity = (np.abs((response * on_tfd) @ modes.start) ** 2).sum(axis=1) / success
    return success, np.maximum(1 - fidelity, 0), leaked / success, success - leaked
