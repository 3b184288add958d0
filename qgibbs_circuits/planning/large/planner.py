"""Plan a filter, or a chain of them, without computing its output."""

import math
from dataclasses import replace

import numpy as np

from qgibbs_circuits.constructions.evolved.candidates import QueryCost
from qgibbs_circuits.errors import PlanningError
from qgibbs_circuits.hamiltonians.couplings import site_couplings
from qgibbs_circuits.hamiltonians.models import Family
from qgibbs_circuits.hamiltonians.validation import without_constant
from qgibbs_circuits.planning.annealing import MAX_STAGES, TARGET_SUCCESS, chained
from qgibbs_circuits.planning.large.budget import Target, with_gap
from qgibbs_circuits.planning.large.design import Designer
from qgibbs_circuits.planning.large.measures import GAP_SIZES, GapMeasure, systems_for
from qgibbs_circuits.planning.options import Options
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.polynomials.minimax import PEAK
from qgibbs_circuits.progress import tracked

_STAGE_ERROR = 0.15  # of a stage's own step, as an angle


class LargePlanner:
    """Plans for the stated `gap`, or else for one that it measures."""

    def __init__(
        self,
        options: Options,
        beta: float,
        gap: float | None,
        family: Family | None,
        cost: QueryCost,
    ) -> None:
        self._options, self._beta, self._gap = options, beta, gap
        hamiltonian = options.hamiltonian
        if gap is None:
            systems = systems_for(hamiltonian, family, GAP_SIZES)
            self._measure = GapMeasure(options, beta, systems)
            self._source = "computed" if len(systems) == 1 else "estimated"
            couplings = self._measure.couplings
        else:
            # Adding couplings never lowers the gap, so a gap found with fewer letters still holds.
            # In this order, the sign that transposing gives to Y takes the fewest gates.
            pairs, rest = (site_couplings(hamiltonian.num_qubits, p) for p in ("XZ", "Y"))
            couplings = options.couplings or pairs + rest
            self._source = "stated"
        self._designer = Designer(options, couplings, cost)

    def plan(self, infidelity: float, overlap: float, overlap_source: str) -> Plan:
        """The filter for a start that has this overlap."""
        target = Target(self._beta, infidelity, self._gap or self._measure.guess, overlap)
        plan = self._designer.plan(target) if self._gap else self._settle(target)
        return replace(plan, gap_source=self._source, overlap_source=overlap_source)

    def plan_annealing(self, infidelity: float, overlap: float | None) -> Plan:
        """Equal steps in β, for the variance that H has at β = 0. All assume the last one's gap."""
        spread = float(
            np.linalg.norm(self._beta * without_constant(self._options.hamiltonian).coeffs)
        )
        counts = np.arange(1, MAX_STAGES + 1)
        angles = np.arccos(np.exp(-(np.minimum(spread / counts, 20) ** 2) / 8))
        overlaps = np.cos(np.minimum((1 + _STAGE_ERROR) * angles, np.pi / 2)) ** 2
        enough = (PEAK**2 * overlaps) ** counts >= TARGET_SUCCESS
        if not enough.any():
            raise PlanningError(
                f"No schedule of up to {MAX_STAGES} filters succeeds often enough. Lower beta, or "
                "use another start."
            )
        count = int(enough.argmax()) + 1
        each, error = float(overlaps[count - 1]), math.sin(_STAGE_ERROR * angles[count - 1]) ** 2
        last = self.plan(infidelity, overlap or each, "stated" if overlap else "estimated")
        stages = []
        for step in tracked(range(1, count), "Annealing", count - 1):
            stage = self._designer.plan(Target(self._beta * step / count, error, last.gap, each))
            stages.append(replace(stage, gap_source="estimated", overlap_source="estimated"))
        return chained(stages, last)

    def _settle(self, target: Target) -> Plan:
        """The filter depends on the gap and the gap on the filter, so iterate until it is safe."""
        plan = self._designer.plan(target)
        gap = self._measure(plan.factors)
        for _ in range(8):
            plan = self._designer.plan(target._replace(gap=0.95 * gap))
            if (gap := self._measure(plan.factors)) >= plan.gap:
                return with_gap(plan, gap)
        raise PlanningError("The gap does not settle as the filter is refined. Pass gap=.")
