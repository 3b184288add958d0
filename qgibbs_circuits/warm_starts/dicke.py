"""Load the states of a sector with chosen probabilities. Equal ones make a Dicke state.

The circuit is that of Bärtschi and Eidenbenz (arXiv:1904.07358). The particles that are still to
be placed wait in a row. Each qubit in turn keeps the first of them, or sends it to the row's end.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy.special import expit

from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.warm_starts.exchanges import Exchange, Recipe

Links = Mapping[int, tuple[int, float]]
"""For some qubits, one that is loaded earlier, and K in a weight e^{-K δZ δZ'} of the two."""


def load_sector(
    sector: Sector, costs: np.ndarray, links: Links | None = None, negligible: float = 0.0
) -> tuple[Recipe, np.ndarray]:
    """Gates that give each state a probability in proportion to Π e^{-costs[q]} over its ones.

    Also returns each qubit's chance of being 1. That is exact without `links`, which only tilt each
    choice by an earlier one. A gate that moves no more than `negligible` probability is left out.
    """
    filled, gates, occupied = list[int](), list[Exchange](), np.zeros(sector.num_qubits)
    for group, count in sector.particles.items():
        filled += group[:count]
        waiting = np.r_[np.zeros(count), 1.0]  # the chance of each number still to be placed
        for place, odds in enumerate(_log_odds(costs[list(group)], count)):
            qubit, kept = group[place], waiting * expit(odds)
            occupied[qubit] = kept.sum()
            fewest = max(count - place, 1)
            for row in range(fewest, min(count, len(group) - place - 1) + 1):
                if negligible and waiting[row] - kept[row] <= negligible:
                    continue
                when = (group[place + row - 1],) if row > fewest else ()
                gate = Exchange((qubit,), (group[place + row],), _angle(odds[row]), when)
                if links and qubit in links:
                    earlier, strength = links[qubit]
                    tilts = 2 * strength * (np.array([0, -2]) + 2 * occupied[earlier])
                    empty, full = (_angle(odds[row] + tilt) for tilt in tilts)
                    gates.append(gate._replace(angle=(empty - full) / 2, signs=(earlier,)))
                    gate = gate._replace(angle=(empty + full) / 2)
                gates.append(gate)
            waiting += np.r_[kept[1:], 0.0] - kept
    return Recipe(tuple(filled), gates), occupied


def _log_odds(costs: np.ndarray, count: int) -> list[np.ndarray]:
    """For each qubit and each number still to be placed, the odds that the qubit takes one."""
    totals, odds = np.r_[0.0, np.full(count, -np.inf)], []  # ln Z of the later qubits
    for cost in costs[::-1]:
        taken = np.r_[-np.inf, totals[:-1]] - cost
        odds.append(
            np.subtract(taken, totals, out=np.full(count + 1, np.inf), where=totals > -np.inf)
        )
        totals = np.logaddexp(taken, totals)
    return odds[::-1]


def _angle(log_odds: float) -> float:
    """The θ whose cos² is that chance."""
    return math.atan2(math.sqrt(expit(-log_odds)), math.sqrt(expit(log_odds)))
