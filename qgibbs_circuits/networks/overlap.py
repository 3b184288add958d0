"""The overlap of a start with the thermofield double of a chain, a ring or a narrow ladder."""

import math
from collections.abc import Sequence

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.hamiltonians.ordering import SiteOrder
from qgibbs_circuits.networks.comparisons import Comparisons, Precision
from qgibbs_circuits.networks.operators import gate_operators, line_terms
from qgibbs_circuits.networks.stretches import Stretch
from qgibbs_circuits.plans.local_gates import LocalGate
from qgibbs_circuits.plans.quantity import Quantity

MAX_WORK = 6e10
"""In the units of `recipes`, which is one or two minutes of one core."""

_MAX_WIDTH = 4  # the bond dimension that is needed grows exponentially with the width
_MAX_ROUNDS = 8  # a start orthogonal to the TFD gives rounding noise, which never settles
_FIRST_BOND = 16  # enough for a warm chain, and smaller ones are hardly faster
_FIRST_MARGIN = 12  # whole unit cells of 1, 2, 3, 4 or 6 qubits, so that stretches are equal

_TOLERANCE = 0.003  # of the overlap
_LOG_TOLERANCE = 0.05  # against its logarithm, which near 1 is the start's infidelity
_RELATIVE_TOLERANCE = 0.1  # of a tiny overlap, and so of the cost per success
_RESOLUTION = 1e-6  # of the logarithm: comparisons miss the Schmidt values that are always dropped


def is_narrow(order: SiteOrder) -> bool:
    """Whether matrix product states are worth trying. At widths of 3 and 4 they need warmth."""
    return order.width <= _MAX_WIDTH


def chain_overlap(
    hamiltonian: SparsePauliOp, beta: float, gates: Sequence[LocalGate], order: SiteOrder
) -> Quantity:
    """|⟨TFD|gates|Bell pairs⟩|², from matrix product states along `order`.

    The Trotter steps, the bond dimension of each state and the stretches of a long uniform line are
    each compared with half their size, and the uncertainty is the sum of what that changes. Those
    that change most are doubled until it is 0.003, or less for an overlap near 0 or 1.

    Returns:
        An estimate, which has not converged if `MAX_WORK` ran out first. If that does not allow
        even one round of comparisons, it is 0.5 ± 0.5.
    """
    terms = line_terms(hamiltonian, beta, order.qubits)
    line = Stretch(len(order.qubits), tuple(terms), tuple(gate_operators(gates, order.qubits)))
    comparisons = Comparisons(line, MAX_WORK)
    result = Quantity(0.5, 0.5, "estimated", "no MPS within the limit of work", converged=False)
    choices = [_first_precision(line)]
    for _ in range(_MAX_ROUNDS):
        precision = next(filter(comparisons.build_if_affordable, choices), None)
        if precision is None:
            break
        logarithm, errors = comparisons.estimate(precision)
        value, error = math.exp(logarithm), sum(errors.values())
        tolerance = _tolerance(logarithm)
        high, low = (math.exp(min(logarithm + s * (error + _RESOLUTION), 0)) for s in (1, -1))
        method = f"MPS of bond dimension {comparisons.largest_bond}"
        result = Quantity(
            value, max(high - value, value - low), "estimated", method, error <= tolerance
        )
        if result.converged:
            break
        worst = max(errors, key=errors.__getitem__)
        finer = precision
        for name in errors:
            if name == worst or errors[name] > tolerance / 2:
                finer = finer.scaled(name, 2)
        choices = [finer, precision.scaled(worst, 2)]
    return result


def _first_precision(line: Stretch) -> Precision:
    """At a quarter of these steps, the terms on one site still add up to at most 1 in each."""
    strengths: dict[int, float] = {}
    for string, coefficient in line.terms:
        for place, _ in string:
            strengths[place] = math.hypot(strengths.get(place, 0.0), coefficient)
    strength = round(max(strengths.values(), default=0.0), 6)  # rounding must not add a step
    margin = _FIRST_MARGIN * max(math.ceil(4 * line.reach / _FIRST_MARGIN), 1)
    steps = 4 * max(math.ceil(min(strength, MAX_WORK)), 1)
    return Precision(steps, _FIRST_BOND, _FIRST_BOND, margin)


def _tolerance(logarithm: float) -> float:
    """The error that is allowed in the logarithm of an overlap."""
    relative = _TOLERANCE / max(math.exp(logarithm), _TOLERANCE / _RELATIVE_TOLERANCE)
    return max(min(relative, -_LOG_TOLERANCE * logarithm), 10 * _RESOLUTION)
