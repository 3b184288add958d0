"""The construction of Leng, Jiang and Lin: the factors at every point of a quadrature over t."""

import math
from dataclasses import dataclass, replace

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_real
from qgibbs_circuits.constructions.base import Judge, Verdict
from qgibbs_circuits.constructions.evolved.construction import EvolvedConstruction
from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.encodings.factors import b_flat_transpose, b_sharp
from qgibbs_circuits.encodings.stacked import b_stacked
from qgibbs_circuits.evaluators.base import Evaluator
from qgibbs_circuits.exact.gram import evolved_stack
from qgibbs_circuits.plans.design import Design, Generator
from qgibbs_circuits.plans.factors import Factors, sharp_matrices
from qgibbs_circuits.plans.quadrature import Quadrature
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.records.factors import (
    grid_record,
    on_grid,
    read_factors,
    read_grid,
)
from qgibbs_circuits.records.values import Record, read_array
from qgibbs_circuits.samplers.time_weights import (
    WEIGHT_TOLERANCE,
    PapersWeight,
    TimeWeight,
    Weight,
)

_FIRST_MARGIN, _MARGIN = 0.8, 0.9  # of the edge, for which a quadrature is made


@dataclass(frozen=True)
class PaperDesign(Design):
    """𝔹 stacks √w_k times each factor at the time t_k."""

    construction = "paper"

    quadrature: Quadrature

    @property
    def alpha(self) -> float:
        return 2 * self.factors.alpha * math.sqrt(sum(self.quadrature.weights))

    @property
    def grids(self) -> list[TimeGrid]:
        return [self.factors.grid, self.quadrature.grid]

    def stack(self, generator: Generator) -> np.ndarray:
        factors, points = self.factors, self.quadrature
        sharp = sharp_matrices(factors, generator(factors.grid)) / (2 * factors.alpha)
        outer, shares = generator(points.grid), np.divide(points.weights, sum(points.weights))
        bohr, times = outer.bohr_frequencies, points.grid.times
        return outer.from_eigenbasis(evolved_stack(outer.to_eigenbasis(sharp), bohr, times, shares))


class Paper(EvolvedConstruction):
    """See `b_stacked`."""

    name = "paper"

    def check_weight(self, weight: Weight | None) -> Weight:
        return "g" if weight is None else weight

    def design(self, request: Request, factors: Factors, edge: float) -> PaperDesign:
        error = _allowed_error(request, factors, edge)
        return PaperDesign(factors, make_quadrature(factors, request.time_weight, error))

    def submit(self, request: Request, factors: Factors, edge: float, judge: Judge) -> Verdict:
        """The lemma's quadrature depends on the gap, so it is refined if the gap is smaller."""
        design = self.design(request, factors, _FIRST_MARGIN * edge)
        verdict = judge(design)
        while verdict.plan and design.quadrature.error > _allowed_error(
            request, factors, verdict.edge
        ):
            design = self.design(request, factors, _MARGIN * verdict.edge)
            verdict = judge(design)
        return verdict

    def encode(self, design: Design) -> BlockEncoding:
        factors = design.factors
        return b_stacked(b_sharp(factors), b_flat_transpose(factors), design.quadrature)

    def with_errors(self, design: Design, evaluator: Evaluator) -> Design:
        assert design.quadrature
        drift = evaluator.evolution_error(design.quadrature.grid)
        points = replace(design.quadrature, evolution_error=drift)
        return replace(super().with_errors(design, evaluator), quadrature=points)

    def record(self, design: Design) -> Record:
        assert design.quadrature
        points = design.quadrature
        numbers = {key: getattr(points, key) for key in ("weights", "error", "evolution_error")}
        quadrature = {"grid": grid_record(points.grid), **numbers}
        return super().record(design) | {"quadrature": quadrature}

    def read(self, record: Record, hamiltonian: SparsePauliOp) -> Design:
        factors, points = read_factors(record["factors"], hamiltonian), record["quadrature"]
        grid = read_grid(points["grid"])
        weights = on_grid(read_array({"re": points["weights"]}), grid)
        error, drift = (check_real(k, points[k], minimum=0) for k in ("error", "evolution_error"))
        quadrature = Quadrature(
            hamiltonian, grid, weights, error, drift, objective=factors.objective
        )
        return PaperDesign(factors, quadrature)


def make_quadrature(factors: Factors, weight: TimeWeight, error: float) -> Quadrature:
    """The points for `factors`, with their Trotter order and a step no longer than theirs.

    The square of their subnormalisation takes the place of the lemma's J.
    """
    spacing, masses = weight.points(error / factors.alpha**2)
    weights, objective = tuple(masses.tolist()), factors.objective
    if len(weights) == 1:
        return Quadrature(factors.hamiltonian, TimeGrid(0.0, ()), weights, 0.0, objective=objective)
    doubling = tuple(2**bit for bit in range(len(weights).bit_length() - 1))
    steps = math.ceil(spacing / 2 / factors.grid.step) if factors.grid.step else 1
    coarse = TimeGrid(spacing / 2, doubling, offset=-1, conserving=factors.grid.conserving)
    grid = coarse.refined(steps, factors.grid.order)
    return Quadrature(factors.hamiltonian, grid, weights, error, objective=objective)


def _allowed_error(request: Request, factors: Factors, edge: float) -> float:
    """The ε of the quadrature. For g, the paper's main theorem sets it to √infidelity gap/2."""
    if isinstance(request.time_weight, PapersWeight):
        return math.sqrt(request.infidelity) * (edge * factors.alpha) ** 2
    return WEIGHT_TOLERANCE * request.time_weight.mass * factors.alpha**2
