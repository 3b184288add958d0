"""From a Hamiltonian to a program."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_fraction
from qgibbs_circuits.exact.thermal import check_beta
from qgibbs_circuits.hamiltonians.models import Family, family_of
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.planning.annealing import plan_annealing
from qgibbs_circuits.planning.large.measures import (
    Stated,
    check_measurable,
    check_stated,
    measure_overlap,
)
from qgibbs_circuits.planning.large.planner import LargePlanner
from qgibbs_circuits.planning.options import MAX_DENSE_QUBITS, Options, check_options
from qgibbs_circuits.planning.planner import Planner
from qgibbs_circuits.planning.request import MIN_INFIDELITY, Request
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.polynomials.fixed_point import amplified
from qgibbs_circuits.polynomials.minimax import typical_degree
from qgibbs_circuits.program import Program
from qgibbs_circuits.qsvt.filter import cx_per_query
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.time_weights import Weight
from qgibbs_circuits.warm_starts.anneal import Anneal
from qgibbs_circuits.warm_starts.base import Start
from qgibbs_circuits.warm_starts.choice import WarmStart, check_start, make_start, starts_for
from qgibbs_circuits.warm_starts.preparation import Preparation


def compile_tfd(
    hamiltonian: SparsePauliOp,
    beta: float,
    *,
    infidelity: float = 1e-3,
    sampler: str | Sampler = "dll",
    couplings: Iterable[SparsePauliOp] | None = None,
    construction: str = "lean",
    warm_start: WarmStart = "auto",
    amplify: bool = False,
    gap: float | None = None,
    overlap: float | None = None,
    weight: Weight | None = None,
) -> Program:
    """Compile a circuit that prepares the thermofield double of H at inverse temperature β.

    >>> program = compile_tfd(SparsePauliOp(["X", "Y"], [0.6, 0.8]), beta=1.0)
    >>> program.simulate().fidelity >= 0.999
    True

    Args:
        hamiltonian: A Hermitian Pauli sum. Above 8 qubits, state `gap` and `overlap`, unless it
            is a built-in chain, ring or SYK model, for which they are extrapolated.
        beta: The inverse temperature, in the inverse of the units of H.
        infidelity: The bound on 1 - |<TFD|ψ>|² for the heralded, noiseless output ψ.
        sampler: "dll" for a designed filter, "dll-gaussian", "dll-metropolis", "ckg",
            "ckg-metropolis", "davies", or a `Sampler`. Check `plan.scalable` for the last two.
        couplings: Hermitian Pauli sums. None lets the planner choose among one-qubit Paulis.
        construction: "lean", or "paper" for the circuit of Leng, Jiang and Lin block for block.
        warm_start: "bell", "clusters", "rotations", "anneal", "dissipative", a `Dissipative`, or
            a unitary circuit on 2n qubits. "auto" takes whichever of the first three needs the
            fewest two-qubit gates per success, but not clusters that span the system.
        amplify: Whether to raise the success probability to 0.95 or more. Needs a unitary start.
        gap: The second eigenvalue of 𝔹†𝔹, to be assumed and not computed. The default couplings
            are then X, Y and Z on every site. The infidelity holds only if the true gap is no less.
        overlap: The start's fidelity, to be assumed likewise. With either, "auto" is "rotations".
        weight: For "paper": "g", which is the default, "delta", or a function w(t) ≥ 0.

    Raises:
        InputError: If an argument is not valid, the couplings leave the kernel degenerate, or
            the start has no overlap with the thermofield double.
        PlanningError: If the gap is below double precision, or no plan meets the bound.
        TooLargeError: If the gap or the overlap is needed and cannot be found at this size.
    """
    family, hamiltonian = family_of(hamiltonian), hermitian_operator(hamiltonian)
    beta = check_beta(beta, hamiltonian)
    infidelity = check_fraction("infidelity", infidelity, minimum=MIN_INFIDELITY)
    annealing = check_start(warm_start, amplify) == "anneal"
    options = check_options(hamiltonian, sampler, couplings, construction, weight)
    stated = check_stated(gap, overlap)

    if stated != (None, None) or hamiltonian.num_qubits > MAX_DENSE_QUBITS:
        plan, start = _plan_large(options, family, beta, infidelity, warm_start, stated)
        return Program(_prepare(plan, start, amplify))
    planner = Planner(options, cx_per_query)
    if annealing:
        plan = plan_annealing(planner, beta, infidelity)
        return Program(Preparation(plan, Anneal(hamiltonian.num_qubits, plan.stages)))
    starts = starts_for(warm_start, options, beta)
    requests = [(planner.request(beta, infidelity, start.output), start) for start in starts]
    return Program(_cheapest(planner, requests, amplify))


def _prepare(plan: Plan, start: Start, amplify: bool) -> Preparation:
    plan = replace(plan, warm_start=start.name)
    return Preparation(amplified(plan) if amplify else plan, start)


def _plan_large(
    options: Options,
    family: Family | None,
    beta: float,
    infidelity: float,
    warm_start: WarmStart,
    stated: Stated,
) -> tuple[Plan, Start]:
    """Plan from a gap and an overlap, of which any that is not stated is measured."""
    hamiltonian, name = options.hamiltonian, check_start(warm_start, False)
    check_measurable(options, family, name, stated)
    planner = LargePlanner(options, beta, stated.gap, family, cx_per_query)
    if name == "anneal":
        plan = planner.plan_annealing(infidelity, stated.overlap)
        return plan, Anneal(hamiltonian.num_qubits, plan.stages)
    start = make_start(warm_start, options, beta)

    def output(system: SparsePauliOp) -> np.ndarray:
        if system is hamiltonian:
            return start.output
        return make_start(warm_start, replace(options, hamiltonian=system), beta).output

    if stated.overlap:
        return planner.plan(infidelity, stated.overlap, "stated"), start
    return planner.plan(infidelity, *measure_overlap(hamiltonian, family, beta, output)), start


def _cheapest(
    planner: Planner, requests: list[tuple[Request, Start]], amplify: bool
) -> Preparation:
    """Plan for the starts in order of overlap, skipping those that are far behind."""
    first, *others = sorted(requests, key=lambda pair: -round(pair[0].overlap, 9))
    best = _prepare(planner.plan(first[0]), first[1], amplify)
    for request, start in others:
        # A start with many times the error needs a filter of about the degree that it predicts.
        plan = best.plan
        rival = 1 - request.overlap < 4 * (1 - plan.overlap + request.infidelity)
        degree = max(
            float(typical_degree(plan.edge, request.overlap, request.infidelity)), plan.degree
        )
        least = start.cx_count + (
            0 if rival else best.filter.cx_count * degree / plan.degree * 2 / 3
        )
        if least < best.cx_per_success * request.overlap:
            other = _prepare(planner.plan(request), start, amplify)
            best = min(best, other, key=lambda found: found.cx_per_success)
    return best
