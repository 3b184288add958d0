"""Plan the shallow construction: deepen a fitted circuit until it meets the request alone."""

from qgibbs_circuits.errors import PlanningError
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.request import USABLE, Request
from qgibbs_circuits.plans.shallow import ShallowDesign, shallow_plan
from qgibbs_circuits.warm_starts.fitted import Fitted, circuit_fitter
from qgibbs_circuits.warm_starts.preparation import Preparation

_FAULT_TOLERANT_SHARE = 0.6  # of the request: a few more gates let every rotation be coarser
_FIRST_SHARE = 0.97  # of what may be spent; the rest is for the uncertainty of the target
_ATTEMPTS = 3  # where that uncertainty turns out to be larger


def plan_shallow(request: Request) -> Preparation:
    """The cheapest fit whose gates meet the request, on the safe side of their fidelity.

    Raises:
        PlanningError: If the fit stalls, or the TFD cannot be computed.
    """
    share = _FAULT_TOLERANT_SHARE if objective_named(request.objective).fault_tolerant else USABLE
    fitter, allowed = circuit_fitter(request), share * request.infidelity
    goal = _FIRST_SHARE * allowed
    for _ in range(_ATTEMPTS):
        fit = fitter.fit(goal)
        start = Fitted(fit, fitter.target)
        fidelity = start.fidelity(request)
        if 1 - fidelity.low <= allowed:
            design = ShallowDesign.of(request.hamiltonian, request.beta, request.objective)
            return Preparation(shallow_plan(design, request.infidelity, fidelity), start)
        if fit.infidelity > goal or fidelity.uncertainty >= allowed:
            break
        goal = _FIRST_SHARE * min(allowed - fidelity.uncertainty, fit.infidelity)
    doubt = f" ± {fidelity.uncertainty:.1e}" if fidelity.uncertainty else ""
    raise PlanningError(
        f"The fitted circuit stalled at an infidelity of {1 - fidelity.value:.2e}{doubt}, with "
        f"{start.cx_count:,} CX, and the request is {request.infidelity:g}. Raise the infidelity, "
        "or use the filter: construction='auto', where warm_start='fitted' begins from such a fit."
    )
