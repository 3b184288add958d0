"""ln Z(β) = ln Z(0) - ∫ E dβ, from the energy and its slope -⟨(H - E)²⟩ at a few nodes."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.observables.moments import Moments

_SAFETY = 3.0  # on an estimated error, since the fourth derivative of E varies between nodes
_MAX_RATIO = 20.0  # of the slopes at the ends of a panel, beyond which no polynomial is trusted
_NEAREST, _FARTHEST = 0.4, 4.0  # a third node, in widths: a nearer one would magnify the noise


class Panels(NamedTuple):
    """For each pair of neighbouring nodes: ∫ E dβ, the bound from their errors, and the rule's."""

    integrals: np.ndarray
    propagated: np.ndarray
    quadrature: np.ndarray


def integrate(nodes: Mapping[float, Moments]) -> Panels:
    """Integrate the cubic that has the energy and the slope of both ends.

    Its error is estimated from the quintics through one more node. As E never rises, the integral
    also lies between the two ends' energies times the width, which is used where it is tighter.
    """
    betas = np.array(sorted(nodes))
    energy, energy_error, variance, variance_error = np.transpose(
        [(*nodes[beta].energy, *nodes[beta].variance) for beta in betas]
    )
    widths = np.diff(betas)
    trapezia, bracket = widths * (energy[:-1] + energy[1:]) / 2, widths * abs(np.diff(energy)) / 2
    estimated = np.array([_rule_error(betas, energy, -variance, k) for k in range(len(widths))])
    larger, smaller = np.sort([variance[:-1], variance[1:]], axis=0)[::-1]
    cubic = (estimated < bracket) & (larger <= _MAX_RATIO * smaller)
    slopes = cubic * widths**2 / 12
    return Panels(
        trapezia + slopes * np.diff(variance),
        widths * np.maximum(energy_error[:-1], energy_error[1:])
        + slopes * (variance_error[:-1] + variance_error[1:]),
        np.where(cubic, estimated, bracket),
    )


def _rule_error(betas: np.ndarray, values: np.ndarray, slopes: np.ndarray, panel: int) -> float:
    """From the nearest suitable node on each side; infinite if there is none.

    A quintic can miss the error by chance, so it is at least that of an exponential decay.
    """
    width = betas[panel + 1] - betas[panel]
    x = (betas - betas[panel]) / width
    before = np.flatnonzero((x <= -_NEAREST) & (x >= -_FARTHEST))[-1:]
    after = np.flatnonzero((x >= 1 + _NEAREST) & (x <= 1 + _FARTHEST))[:1]
    powers, changes = np.arange(6), []
    for third in (*before, *after):
        chosen = [panel, panel + 1, third]
        rows = np.vander(x[chosen], 6, increasing=True)
        system = np.vstack([rows, powers * np.roll(rows, 1, axis=1)])
        quintic = np.linalg.solve(system, np.r_[values[chosen], width * slopes[chosen]])
        # The rule misses 1/30 of x⁴ and 2.5/30 of x⁵. The last term allows for their cancelling.
        changes.append((abs(quintic[4] + 2.5 * quintic[5]) + abs(quintic[5]) / 2) / 30)
    # For E = e^{-x}, the trapezium misses x³/12 of the fall x, and the cubic x⁴/720 of the mean.
    fall = values[panel] - values[panel + 1]
    curved = abs(fall + width * (slopes[panel] + slopes[panel + 1]) / 2)
    exponential = (12 * curved) ** 1.5 / (720 * max(fall, curved) ** 0.5 or 1.0)
    return float(_SAFETY * width * max(exponential, max(changes, default=np.inf)))
