"""A chain of filters at rising β, each of which starts from the output of the last."""

import math
from dataclasses import replace

import numpy as np

from qgibbs_circuits.errors import PlanningError
from qgibbs_circuits.evaluators.output import heralded_output
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.planning.planner import Planner
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.progress import tracked

TARGET_SUCCESS = 0.5
MAX_STAGES = 200

_STAGE_INFIDELITY = 0.02  # errors do not add up, since each filter projects afresh


def plan_annealing(planner: Planner, beta: float, infidelity: float) -> Plan:
    """The shortest chain that succeeds often enough."""
    spectrum = planner.trotter.spectrum
    for count in range(1, MAX_STAGES + 1):
        betas = schedule(spectrum, beta, count)
        roots = np.array([spectrum.thermal_amplitudes(b) for b in (0, *betas)])
        if np.prod((roots[1:] * roots[:-1]).sum(axis=1) ** 2) < 1.04 * TARGET_SUCCESS:
            continue
        plan = _plan_chain(planner, betas, infidelity)
        if plan.success_probability >= TARGET_SUCCESS:
            return plan
    raise PlanningError(f"No schedule of up to {MAX_STAGES} filters succeeds often enough.")


def schedule(spectrum: Spectrum, beta: float, count: int) -> list[float]:
    """`count` temperatures up to `beta` whose thermofield doubles are equally far apart.

    A step of size d succeeds with about exp(-d² Var(H)/4), so the steps shrink where Var(H) peaks.
    """
    width = float(np.ptp(spectrum.energies))
    if count == 1 or beta * width == 0:
        return [beta] * count
    grid = np.expm1(np.linspace(0, math.log1p(beta * width), 400)) / width
    roots = np.array([spectrum.thermal_amplitudes(b) for b in grid])
    length = np.r_[0, np.cumsum(np.linalg.norm(np.diff(roots, axis=0), axis=1))]
    return [*np.interp(length[-1] * np.arange(1, count) / count, length, grid).tolist(), beta]


def _plan_chain(planner: Planner, betas: list[float], infidelity: float) -> Plan:
    spectrum = planner.trotter.spectrum
    state = spectrum.sqrt_gibbs(0).flatten("F")
    stages = []
    for beta in tracked(betas[:-1], "Annealing", len(betas) - 1):
        stages.append(planner.plan(planner.request(beta, _STAGE_INFIDELITY, state)))
        state = heralded_output(planner.trotter, stages[-1], state[:, None])[:, 0]
        state /= np.linalg.norm(state)
    return chained(stages, planner.plan(planner.request(betas[-1], infidelity, state)))


def chained(stages: list[Plan], last: Plan) -> Plan:
    """The last filter's plan, with the others as its `stages` and the success of them all."""
    success = math.prod(plan.success_probability for plan in (*stages, last))
    return replace(last, stages=tuple(stages), success_probability=success, warm_start="anneal")
