"""Prepare a warmer TFD where the system is so cold that it meets the request."""

from dataclasses import replace

import numpy as np

from qgibbs_circuits.evaluators.base import Evaluator
from qgibbs_circuits.hamiltonians.validation import one_norm, without_constant
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.samplers.dll import DLL
from qgibbs_circuits.samplers.windowed import WindowedSampler

_SHARE, _MAX_ERROR = 0.02, 1e-4  # the lesser is spent, since more would gain only logarithmically
_LEAST_WARMING = 1.2  # a smaller change of β is not worth the surprise
_COLD = 0.25  # the least infidelity with Bell pairs of a TFD that counts as cold
_STEP = 1.05  # between the values of β that are tried


def warmest_request(request: Request, evaluator: Evaluator) -> Request:
    """The request with the least `prepared_beta` whose TFD is as good as the one asked for.

    A cold system has the gap of its slowest thermal transitions, which closes on cooling although
    the state no longer changes. A user's own Kossakowski matrix holds at one β only, and stays.
    """
    norm = one_norm(without_constant(request.hamiltonian))
    warmest_change = request.beta / _LEAST_WARMING
    if not isinstance(request.sampler, DLL | WindowedSampler) or warmest_change * norm <= 1:
        return request
    tolerance = min(_SHARE * request.infidelity, _MAX_ERROR)

    def error(beta: float) -> float:
        return float(evaluator.thermal_infidelity(np.array([beta]), np.array([request.beta]))[0])

    if error(warmest_change) > tolerance or error(0.0) < _COLD:
        return request
    # Bisect on a ladder that does not depend on the request, so that all colder ones share a plan.
    low, high = 0, int(np.log(warmest_change * norm) / np.log(_STEP)) + 1
    while low < high:
        middle = (low + high) // 2
        low, high = (
            (low, middle) if error(_STEP**middle / norm) <= tolerance else (middle + 1, high)
        )
    return replace(request, prepared_beta=_STEP**high / norm)
