"""Take shots of a circuit until enough of them are heralded."""

import math
from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit

from qgibbs_circuits.errors import QGibbsError
from qgibbs_circuits.execution.shots import ShotRunner, heralded_bits

PATIENCE = 20
"""So many times the expected shots are spent before giving up."""

_PLANNED_SHOTS = 10  # the planned rate of success weighs as much as so many that were taken


def hoeffding_shots(tolerance: float, risk: float) -> float:
    """How many values of ±1 have a mean within `tolerance` of its limit, except at this risk."""
    return 2 * math.log(2 / risk) / max(tolerance, 1e-100) ** 2


class HeraldedShots:
    """Runs circuits that are planned to be heralded with the probability `success`."""

    def __init__(self, runner: ShotRunner, success: float) -> None:
        self._runner, self._success = runner, success

    def next_shots(self, wanted: int, kept: int = 0, spent: int = 0) -> int:
        """Enough to finish, by three standard deviations, if `kept` of `spent` were heralded."""
        rate = min((kept + _PLANNED_SHOTS * self._success) / (spent + _PLANNED_SHOTS), 1.0)
        missing = wanted - kept
        enough = (missing + 3 * math.sqrt(missing * (1 - rate))) / rate
        return math.ceil(min(enough, self._most_shots(wanted) - spent))

    def means(
        self, circuit: QuantumCircuit, parities: Sequence[list[int]], wanted: int
    ) -> tuple[list[float], int]:
        """The mean of each product of Z on bits of the register "outcome", and the shots taken."""
        odd, kept, spent = np.zeros(len(parities)), 0, 0
        while kept < wanted:
            if spent >= self._most_shots(wanted):
                raise QGibbsError(
                    f"Only {kept:,} of {spent:,} shots were heralded, where {self._success:.0%} "
                    "were expected. The circuit is too deep for this device; raise the infidelity."
                )
            data = self._runner.run(circuit, self.next_shots(wanted, kept, spent))
            bits = heralded_bits(data)
            odd += [np.logical_xor.reduce(bits[:, columns], axis=1).sum() for columns in parities]
            kept, spent = kept + len(bits), spent + data.outcome.num_shots
        return (1 - 2 * odd / kept).tolist(), spent

    def _most_shots(self, wanted: int) -> float:
        return PATIENCE * (wanted + _PLANNED_SHOTS) / self._success
