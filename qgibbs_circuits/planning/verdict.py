"""From the assessment of a design to a plan: the least degree that meets the request."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from qgibbs_circuits.constructions.base import Verdict
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.evaluators.base import Assessment
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.plan import ErrorBudget, Plan
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import SUCCESS_TOLERANCE, USABLE, Request
from qgibbs_circuits.polynomials.fit import fitted_threshold, weakened
from qgibbs_circuits.polynomials.minimax import PEAK, sufficient_degree
from qgibbs_circuits.polynomials.start_spectrum import Output, StartSpectrum
from qgibbs_circuits.polynomials.threshold import MAX_DEGREE, Threshold

GAP_AGREEMENT = (0.8, 1.05)
"""A stated gap within these multiples of the one found is taken to be that gap, rounded."""

_OVERLAP_AGREEMENT = 0.02  # likewise, as a fraction
_SHORT_DEGREE = 24  # below this, every degree of the minimax polynomial is tried too
_STRENGTHS = (0.75, 0.5, 0.25, 0.0)  # of a polynomial that would leave the start worse


_FAULT_TOLERANT_SHARES = (USABLE, 0.92, 0.8, 0.6)
"""Of the infidelity, for the plan. The rest goes to the synthesis of rotations."""

_COST_OF_PRECISION = 0.025
"""The T count goes as this negative power of that rest. Half of it lies in rotations of some 50 T
gates, and each takes 2.2 more for a rest that is e times smaller."""


def judge(request: Request, design: Design, found: Assessment, start: Quantity) -> Verdict:
    """The verdict on `design`, with the split of the infidelity that suits the objective."""
    if not objective_named(request.objective).fault_tolerant:
        return _judge_within(USABLE, request, design, found, start)
    verdicts = [_judge_within(s, request, design, found, start) for s in _FAULT_TOLERANT_SHARES]

    def cost(verdict: Verdict) -> float:
        plan = verdict.plan
        return plan.degree / plan.budget.synthesis**_COST_OF_PRECISION if plan else math.inf

    return min(verdicts, key=cost)


def _judge_within(
    share: float, request: Request, design: Design, found: Assessment, start: Quantity
) -> Verdict:
    """The verdict for this share of the infidelity, and a start whose overlap was found as `start`.

    A stated figure takes the place of the one found. If it is the lower, the start's spectrum
    describes another system than the one assumed, and the polynomial is made for the worst case.
    """
    gap = _reported(request.gap, found.gap, GAP_AGREEMENT[1])
    overlap = _reported(request.overlap, start, 1 + _OVERLAP_AGREEMENT)
    if gap.value >= design.alpha**2:
        raise InputError(
            f"The gap {gap.value:g} is impossible: no eigenvalue of 𝔹†𝔹 exceeds alpha² = "
            f"{design.alpha**2:.4g}. Take the scale from plan.gap of a smaller system."
        )
    edge = math.sqrt(_safe(gap, found.gap)) / design.alpha
    allowed, spent = share * request.infidelity, found.trotter + found.filter + found.temperature
    if max(found.kernel.high, spent) >= allowed:
        return Verdict(found, edge)

    def meets(output: Output) -> bool:
        within = max(output.infidelity, spent + output.leak) <= allowed
        return within and abs(output.success - 1) <= SUCCESS_TOLERANCE

    least = _safe(overlap, start)
    most = sufficient_degree(edge, least, allowed, found.kernel.high, spent)
    worst_case = [StartSpectrum.worst_case(least, found.kernel.high, found.lowest)]
    spectra, threshold = found.spectra, None
    agrees = gap.value >= GAP_AGREEMENT[0] * found.gap.value
    if spectra and agrees and overlap.value >= (1 - _OVERLAP_AGREEMENT) * start.value:
        guide = found.guide or spectra[0]

        def fitted(degree: int) -> Threshold:
            if degree > MAX_DEGREE:
                return Threshold(degree, edge)
            return fitted_threshold(guide, degree, edge, allowed)

        threshold = _least_degree(fitted, spectra, most, meets)
        # At a loose request the success binds, and a larger leak may offset the kernel's loss.
        short = range(2, min(threshold.degree if threshold else most, _SHORT_DEGREE), 2)
        plain = (Threshold(degree, edge) for degree in short)
        threshold = next((p for p in plain if meets(_worst(spectra, p))), threshold)
    else:
        spectra = worst_case
    if threshold is None:
        spectra = spectra if found.kernel.source == "computed" else worst_case
        threshold = _least_degree(lambda degree: Threshold(degree, edge), spectra, most, meets)
    if threshold is None:
        return Verdict(found, edge, abs(_worst(spectra, Threshold(most, edge)).kept - 1))

    output, unfiltered = _worst(spectra, threshold), 1 - least
    if output.infidelity > unfiltered:
        options = [weakened(threshold, strength) for strength in _STRENGTHS]
        outputs = [_worst(spectra, option) for option in options]
        outputs[-1] = outputs[-1]._replace(success=PEAK**2 / least, infidelity=unfiltered)
        output, threshold = min(zip(outputs, options, strict=True), key=lambda p: p[0].infidelity)
        if not meets(output):
            return Verdict(found, edge, abs(output.kept - 1))
    kernel = {} if found.kernel.source == "computed" else {"kernel error": found.kernel}
    plan = Plan(
        beta=request.beta,
        design=design,
        threshold=threshold,
        figures={"gap": gap, "overlap": overlap, **kernel},
        success_probability=min(output.success * (overlap.low or least), 1.0),
        budget=ErrorBudget(
            requested=request.infidelity,
            temperature=found.temperature,
            trotter=found.trotter,
            filter=found.filter,
            polynomial=output.leak,
            total=output.infidelity,
        ),
    )
    return Verdict(found, edge, abs(output.kept - 1), plan)


def _reported(assumed: Quantity | None, found: Quantity, tolerance: float) -> Quantity:
    """The assumed figure if there is one, marked if the one found contradicts it."""
    if assumed and found.converged and assumed.value > tolerance * found.high:
        return replace(assumed, converged=False, method=f"{found.method} give {found.value:.3g}")
    return assumed or found


def _safe(reported: Quantity, found: Quantity) -> float:
    """The value that the polynomial relies on. What is computed is never overruled."""
    return min(reported.low, found.value) if found.source == "computed" else reported.low


def _worst(spectra: Sequence[StartSpectrum], threshold: Threshold) -> Output:
    outputs = [spectrum.filtered(threshold) for spectrum in spectra]
    successes, infidelities, leaks, kept = zip(*outputs, strict=True)
    return Output(min(successes), max(infidelities), max(leaks), min(kept))


def _least_degree(
    make: Callable[[int], Threshold],
    spectra: Sequence[StartSpectrum],
    most: int,
    meets: Callable[[Output], bool],
) -> Threshold | None:
    """Climb a ladder of even degrees up to `most`, and bisect below the first that will do.

    Too high a degree fails as well, since it loses a kernel whose value is not quite 0.
    """
    low, high = 0, 2
    while not meets(_worst(spectra, best := make(high))):
        if high >= most:
            return None
        low, high = high, min(high + 2 * (high // 8 + 1), most)
    while best.degree - low > 2:
        trial = make((low + best.degree) // 4 * 2)
        low, best = (low, trial) if meets(_worst(spectra, trial)) else (trial.degree, best)
    return best
