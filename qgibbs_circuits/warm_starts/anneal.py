"""Bell pairs, then heralded filters at rising β."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from qgibbs_circuits.constructions.filter import Filter
from qgibbs_circuits.errors import PlanningError, TooLargeError
from qgibbs_circuits.evaluators.base import Evaluator
from qgibbs_circuits.evaluators.output import heralded_output
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.gates.composition import sequence
from qgibbs_circuits.gates.simulation import final_amplitudes
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.hamiltonians.validation import one_norm, without_constant
from qgibbs_circuits.plans.local_gates import LocalGate
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import SUCCESS_TOLERANCE, Request
from qgibbs_circuits.polynomials.minimax import PEAK
from qgibbs_circuits.progress import tracked
from qgibbs_circuits.records.values import Record
from qgibbs_circuits.warm_starts.base import Start
from qgibbs_circuits.warm_starts.bell import bell_pairs
from qgibbs_circuits.warm_starts.canonical import dicke_pairs
from qgibbs_circuits.warm_starts.kind import FilterPlanner, StartKind
from qgibbs_circuits.warm_starts.preparation import Preparation

TARGET_SUCCESS = 0.5
MAX_STAGES = 200

_STAGE_INFIDELITY = 0.02  # errors do not add up, since each filter projects afresh
_STAGE_ERROR = 0.15  # where states are not computed: a stage's error against its step, as angles
_SCHEDULE_POINTS = 400  # twice `MAX_STAGES`, on which the distances are summed


class Anneal(Start):
    """Ancillas that read 0 are ready for the next filter, so no reset is needed."""

    name = "anneal"

    def __init__(
        self, num_qubits: int, stages: Sequence[Plan], sector: Sector | None = None
    ) -> None:
        self._bell = dicke_pairs(sector) if sector else bell_pairs(num_qubits)
        self._filters, self._sector = [Filter(plan) for plan in stages], sector
        self.sites = num_qubits
        self.outline = sequence("anneal", [self._bell, *(f.outline for f in self._filters)])
        self.pauses, self.grids = len(stages), [grid for plan in stages for grid in plan.grids]
        self.heralds = sum(len(stage.herald) for stage in self._filters)

    def append_to(self, circuit: QuantumCircuit) -> None:
        circuit.append(self._bell, range(self._bell.num_qubits))
        bits = iter(circuit.clbits)
        for stage in self._filters:
            circuit.append(stage.threshold.gate, range(stage.num_qubits))
            circuit.measure(stage.herald, [next(bits) for _ in stage.herald])

    def record(self) -> Record:
        return {"kind": self.name}

    @cached_property
    def emulated(self) -> np.ndarray:
        side = self._sector.dimension if self._sector else 2**self.sites
        columns = np.eye(side).reshape(-1, 1) / math.sqrt(side)
        for stage in self._filters:
            trotter = DenseTrotter(stage.plan.factors.hamiltonian, sector=self._sector)
            columns = heralded_output(trotter, stage.plan, columns)
        return self._sector.embed(columns[:, 0]) if self._sector else columns[:, 0]

    @cached_property
    def output(self) -> np.ndarray:
        state = Statevector(self._bell.definition).data
        for stage in self._filters:
            state = final_amplitudes(
                stage.threshold.gate, np.arange(len(state)), start=state, work=stage.encoding.work
            )
        return state


class _Reached(NamedTuple):
    """The normalised state after some stages, as the start of the next."""

    output: np.ndarray

    @property
    def local_gates(self) -> Sequence[LocalGate]:
        raise TooLargeError("A filtered state is made by no local gates.")


def schedule(evaluator: Evaluator, request: Request) -> Iterator[np.ndarray]:
    """Ever longer lists of β, from 0 to the prepared one, whose TFDs are equally far apart.

    A step of size d succeeds with about exp(-d² Var(H)/4), so the steps shrink where Var(H) peaks.
    """
    beta, norm = request.prepared_beta, one_norm(without_constant(request.hamiltonian)) or 1.0
    grid = np.expm1(np.linspace(0, math.log1p(beta * norm), _SCHEDULE_POINTS)) / norm
    length = np.r_[0, np.cumsum(np.sqrt(evaluator.thermal_infidelity(grid[:-1], grid[1:])))]
    for count in range(1, MAX_STAGES + 1):
        yield np.r_[0, np.interp(length[-1] * np.arange(1, count) / count, length, grid), beta]


def _plan(request: Request, planner: FilterPlanner) -> Preparation:
    """The shortest chain of filters that succeeds often enough."""
    evaluator = planner.evaluator
    for betas in schedule(evaluator, request):
        angles = np.arcsin(np.sqrt(evaluator.thermal_infidelity(betas[:-1], betas[1:])))
        margin = 0.0 if evaluator.is_exact else _STAGE_ERROR
        overlaps = np.cos(np.minimum((1 + margin) * angles, np.pi / 2)) ** 2
        if np.prod(PEAK**2 * overlaps) < (1 + SUCCESS_TOLERANCE) * TARGET_SUCCESS:
            continue
        if evaluator.is_exact:
            *stages, last = _computed_chain(request, planner, betas[1:-1].tolist())
        else:
            errors = np.sin(margin * angles) ** 2
            *stages, last = _assumed_chain(request, planner, np.c_[betas[1:], overlaps, errors])
        success = math.prod(plan.success_probability for plan in (*stages, last))
        if success >= TARGET_SUCCESS or request.overlap:
            plan = replace(last, stages=tuple(stages), success_probability=success)
            start = Anneal(request.hamiltonian.num_qubits, stages, request.sector)
            return Preparation.of(request, plan, start)
    raise PlanningError(
        f"No schedule of up to {MAX_STAGES} filters succeeds often enough. Lower beta, or use "
        "another start."
    )


def _computed_chain(request: Request, planner: FilterPlanner, betas: list[float]) -> list[Plan]:
    """Each filter is fitted to the output of the one before."""
    trotter, plans = DenseTrotter(request.hamiltonian, sector=request.sector), []
    state = trotter.spectrum.tfd(0)
    early = replace(request, infidelity=_STAGE_INFIDELITY, overlap=None)
    for beta in tracked(betas, "Annealing", len(betas)):
        stage = replace(early, beta=beta, prepared_beta=beta)
        plans.append(planner.plan_filter(stage, _Reached(state)))
        state = heralded_output(trotter, plans[-1], state[:, None])[:, 0]
        state /= np.linalg.norm(state)
    return [*plans, planner.plan_filter(request, _Reached(state))]


def _assumed_chain(request: Request, planner: FilterPlanner, steps: np.ndarray) -> list[Plan]:
    """Filters for rows of β, overlap and infidelity. All assume the gap of the last and coldest."""

    def assumed(value: float, method: str) -> Quantity:
        return Quantity(value, 0.0, "estimated", method)

    overlaps = [assumed(value, "the variance of H") for value in steps[:, 1].tolist()]
    last = planner.plan_filter(replace(request, overlap=request.overlap or overlaps[-1]), None)
    gap, plans = assumed(last.figures["gap"].low, "the last stage"), []
    early = replace(
        request, gap=gap, couplings=last.factors.couplings, construction=last.construction
    )
    for k, (beta, _, error) in enumerate(tracked(steps[:-1].tolist(), "Annealing", len(steps) - 1)):
        stage = replace(early, beta=beta, prepared_beta=beta, infidelity=error, overlap=overlaps[k])
        plans.append(planner.for_request(stage).plan_filter(stage, None))
    return [*plans, last]


def _read(record: Record, plan: Plan) -> Start:
    return Anneal(plan.factors.hamiltonian.num_qubits, plan.stages, plan.factors.sector)


ANNEAL = StartKind("anneal", _plan, read=_read, unitary=False, canonical=True)
