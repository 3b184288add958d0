"""Thermodynamic quantities against temperature, from a prepared state at each β."""

import math
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from qiskit.primitives import BaseSamplerV2
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import (
    check_choice,
    check_fraction,
    check_positive,
    check_seed,
)
from qgibbs_circuits.errors import InputError, PlanWarning
from qgibbs_circuits.exact.spectrum import MAX_DENSE_QUBITS
from qgibbs_circuits.exact.thermodynamics import (
    Thermodynamics,
    check_betas,
    free_energy_of,
    log_dimension,
)
from qgibbs_circuits.execution.devices.transpiling import MAX_ERROR
from qgibbs_circuits.execution.mps.scope import narrow_order
from qgibbs_circuits.hamiltonians.sectors import Particles, Sector, check_particles
from qgibbs_circuits.hamiltonians.validation import constant_of, hermitian_operator
from qgibbs_circuits.observables.integration import integrate
from qgibbs_circuits.observables.measurement import refuse_sampler
from qgibbs_circuits.observables.moments import Bounded, Moments, Tolerances
from qgibbs_circuits.progress import tracked
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.thermometer import DENSE_METHODS, SHOT_METHODS, Thermometer

_INTEGRATED = "and ln Z from the integral of the energy, whose quadrature error is estimated"
_FITTED = ", from circuits that are fitted to the classically computed state"
_SOURCES = {
    "emulate": "the emulated states, with rigorous errors",
    "aer": "the states simulated on Aer, with rigorous errors",
    "mps": f"matrix product states, with errors against the TFD as an MPS, {_INTEGRATED}",
    "sampling": f"heralded shots, {_INTEGRATED}",
    "amplitude": f"amplitude estimation, {_INTEGRATED}",
}
_MAX_BETA = 1e60  # so that β² and the fourth moment of H stay within double precision
_MAX_EXTRA_NODES = 24  # each is a compile; halving from β‖H‖ = 1,000 down to 1 takes ten

# The error of S = ln Z + βE, in parts of the precision: βE takes 2, the integral 2 from the nodes'
# energies, 1 from their variances, and 3 from the rule.
_ENERGY_SHARE, _RULE_SHARE = 2 / 8, 3 / 8


def thermodynamics(
    hamiltonian: SparsePauliOp,
    betas: Iterable[float],
    precision: float = 0.02,
    *,
    method: str = "auto",
    sampler: BaseSamplerV2 | Sampler | str | None = None,
    confidence: float = 0.95,
    seed: int | None = None,
    max_error: float = MAX_ERROR,
    particles: Particles | None = None,
    **options: Any,
) -> Thermodynamics:
    """The energy, free energy, entropy and specific heat of H, from prepared states.

    >>> found = thermodynamics(SparsePauliOp("Z"), [1.0])
    >>> found.energy.round(1).tolist(), found.entropy.round(1).tolist()
    ([-0.8], [0.4])

    Args:
        hamiltonian: As for `compile_tfd`.
        betas: The inverse temperatures. Each costs a compile.
        precision: The half-width that is wanted of every interval, for the whole system. The
            infidelity at each β is chosen for it, unless you pass `infidelity=`.
        method: "emulate", "aer" or "mps", as in `Program.simulate`; or "sampling" or "amplitude",
            as in `Program.estimate`. The last three prepare further states, to integrate the
            energy from β = 0. "auto" is "sampling" with a Qiskit sampler, "mps" on a chain of more
            than 8 qubits, and otherwise "emulate".
        sampler: A Qiskit SamplerV2 that runs the circuits; or a Gibbs sampler for `compile_tfd`.
        confidence: The least probability with which the shots keep all intervals true together.
        seed: For the default simulator's shots.
        max_error: As in `Program.run`.
        particles: For the canonical ensemble, as in `compile_tfd`. It has no method "mps".
        options: Passed on to `compile_tfd`.

    Warns:
        PlanWarning: If an interval is wider than the precision, or a plan is in doubt.
    """
    operator = hermitian_operator(hamiltonian)
    points = check_betas(betas, operator)
    if points.max() > _MAX_BETA:
        raise InputError(f"betas must be at most {_MAX_BETA:g}. Give H in a smaller unit.")
    precision = check_positive("precision", precision)
    if isinstance(sampler, str | Sampler):
        options["sampler"], sampler = sampler, None
    if sector := check_particles(particles, operator):
        options["particles"] = sector.particles
    method = _choose_method(method, sampler, operator, sector)
    wanted = sorted(set(points.tolist()))
    estimates = 2 * (len(wanted) + 1 + _MAX_EXTRA_NODES)
    confidence = check_fraction("confidence", confidence)
    shots = {
        "confidence": 1 - (1 - confidence) / estimates,
        "sampler": sampler,
        "max_error": max_error,
    }
    rng = np.random.default_rng(check_seed(seed))
    thermometer = Thermometer(operator, method, options, shots, rng)
    if method in DENSE_METHODS:
        nodes = _direct(thermometer, wanted, precision)
    else:
        nodes = _integrated(thermometer, wanted, precision, log_dimension(operator, sector))

    energy, energy_error, variance, variance_error, log_z, log_z_error = np.transpose(
        [np.array(nodes[beta][:3]).ravel() for beta in points]
    )
    errors = {
        "energy": energy_error,
        "free_energy": log_z_error / np.where(points > 0, points, np.inf),
        "entropy": log_z_error + points * energy_error,
        "specific_heat": points**2 * variance_error,
    }
    doubts = (*thermometer.doubts, *_misses(errors, points, precision, thermometer))
    for doubt in doubts:
        warnings.warn(doubt, PlanWarning, stacklevel=2)
    is_fitted = options.get("construction") == "shallow" or options.get("warm_start") == "fitted"
    return Thermodynamics(
        betas=points,
        energy=constant_of(operator) + energy,
        free_energy=constant_of(operator) + free_energy_of(log_z, points),
        entropy=log_z + points * energy,
        specific_heat=points**2 * variance,
        errors=errors,
        source=_SOURCES[method] + (_FITTED if is_fitted else ""),
        confidence=confidence if method in SHOT_METHODS else 1.0,
        infidelities=dict(sorted(thermometer.infidelities.items())),
        shots=sum(node.shots for node in nodes.values()),
        doubts=doubts,
    )


def _choose_method(
    method: str, sampler: object, hamiltonian: SparsePauliOp, sector: Sector | None = None
) -> str:
    if sampler is not None and not isinstance(sampler, BaseSamplerV2):
        raise InputError(
            "sampler must be a Qiskit SamplerV2 primitive, or a Gibbs sampler as for compile_tfd, "
            f"not {type(sampler).__name__}."
        )
    if check_choice("thermodynamics method", method, ["auto", *_SOURCES]) != "auto":
        if method not in SHOT_METHODS:
            refuse_sampler(sampler, method)
        return method
    if sampler is not None:
        return "sampling"
    if sector or hamiltonian.num_qubits <= MAX_DENSE_QUBITS:
        return "emulate"
    try:
        narrow_order(hamiltonian)
    except InputError:
        return "emulate"
    return "mps"


def _over(precision: float, factor: float) -> float:
    return precision / factor if factor else math.inf


def _direct(thermometer: Thermometer, betas: list[float], precision: float) -> dict[float, Moments]:
    """One state for each β. The error of ln Z is of second order, and needs little of that of S."""
    nodes = {}
    for beta in tracked(betas[::-1], "Temperatures", len(betas)):
        energy, variance = precision / max(1, beta / 0.8), _over(precision, beta**2)
        log_partition = precision * min(0.2, beta or 1)
        nodes[beta] = thermometer.read(beta, Tolerances(energy, variance, log_partition))
    return nodes


def _integrated(
    thermometer: Thermometer, betas: list[float], precision: float, at_zero: float
) -> dict[float, Moments]:
    """Halve the panel with the largest error until the rule is good enough at each of `betas`."""
    energy, nodes = _ENERGY_SHARE * precision / max(1, betas[-1]), {}

    def add(beta: float, width: float) -> None:
        # Two variances with the error v move a panel's integral by width² v/6.
        variance = min(_over(3 * energy, width), _over(precision, beta**2 * (beta in betas)))
        nodes[beta] = thermometer.read(beta, Tolerances(energy, variance, math.inf))

    grid = np.array(sorted({0.0, *betas}))
    widths = np.maximum(np.diff(grid, prepend=0), np.diff(grid, append=grid[-1]))
    for k in tracked(range(len(grid))[::-1], "Temperatures", len(grid)):  # the hardest first
        add(float(grid[k]), float(widths[k]))
    for _ in tracked(range(_MAX_EXTRA_NODES), "Further temperatures"):
        rule = integrate(nodes).quadrature
        allowed = _RULE_SHARE * precision * np.minimum(grid[1:], 1)
        missed = np.flatnonzero(np.isin(grid[1:], betas) & (np.cumsum(rule) > allowed))
        if not len(missed):
            break
        worst = int(np.argmax(rule[: missed[0] + 1]))
        low, high = grid[worst : worst + 2].tolist()
        add((low + high) / 2, (high - low) / 2)
        grid = np.array(sorted(nodes))
    panels = integrate(nodes)
    values = at_zero - np.cumsum([0, *panels.integrals])
    errors = np.cumsum([0, *(panels.propagated + panels.quadrature)])
    return {
        beta: nodes[beta]._replace(log_partition=Bounded(value, error))
        for beta, value, error in zip(grid.tolist(), values, errors, strict=True)
    }


def _misses(
    errors: dict[str, np.ndarray], betas: np.ndarray, precision: float, thermometer: Thermometer
) -> Iterable[str]:
    for name, error in errors.items():
        if error.max() > precision:
            beta = betas[error.argmax()]
            yield (
                f"The {name.replace('_', ' ')} at beta = {beta:g} is known to ± {error.max():.2g} "
                f"only, at an infidelity of {thermometer.infidelities[beta]:.1e}. That misses the "
                f"precision of {precision:g}."
            )
