"""The gap and the overlap: computed on H if it is small, or else on smaller sizes of its model."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_real
from qgibbs_circuits.errors import InputError, PlanningError, TooLargeError
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.lanczos import lowest_beside
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.couplings import Couplings, site_couplings, stack_norm
from qgibbs_circuits.hamiltonians.models import Family
from qgibbs_circuits.planning.assessment import MIN_EDGE_SQUARED, built_gram, stacked_alpha
from qgibbs_circuits.planning.options import LETTERS, MAX_DENSE_QUBITS, Options
from qgibbs_circuits.planning.reference import diagnose, reference_edge
from qgibbs_circuits.planning.request import WEIGHT_TOLERANCE, Request, check_overlap
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.quadrature import make_quadrature

GAP_SIZES = (4, 6)
OVERLAP_SIZES = (6, 8)
MIN_STATED_OVERLAP = 1e-60


class Stated(NamedTuple):
    """The figures that the caller gave."""

    gap: float | None
    overlap: float | None


def check_stated(gap: float | None, overlap: float | None) -> Stated:
    """The caller's figures, if they are possible."""
    if gap is not None and (gap := check_real("gap", gap)) <= 0:
        raise InputError(f"gap must be positive, but is {gap:g}.")
    if (
        overlap is not None
        and not MIN_STATED_OVERLAP <= (overlap := check_real("overlap", overlap)) <= 1
    ):
        raise InputError(f"overlap must be from {MIN_STATED_OVERLAP:g} to 1, but is {overlap:g}.")
    return Stated(gap, overlap)


def check_measurable(options: Options, family: Family | None, start: str, stated: Stated) -> None:
    """Refuse if a figure is not stated and can be neither computed nor extrapolated."""
    qubits = options.hamiltonian.num_qubits
    small = qubits <= MAX_DENSE_QUBITS
    available = {
        "gap": stated.gap or small or (family and not options.couplings),
        "overlap": stated.overlap or small or start == "anneal" or (family and start != "custom"),
    }
    if missing := [name for name, found in available.items() if not found]:
        raise TooLargeError(
            f"The Hamiltonian is too large to compute the {' and the '.join(missing)}: it has "
            f"{qubits} qubits, and the limit is {MAX_DENSE_QUBITS}. Pass "
            f"{' and '.join(f'{name}= (--{name})' for name in missing)}. Only built-in chains, "
            "rings and SYK models are extrapolated, with the default couplings and a named start."
        )


def systems_for(
    hamiltonian: SparsePauliOp, family: Family | None, sizes: Sequence[int]
) -> list[SparsePauliOp]:
    """H alone if it is small enough, and otherwise its model on these numbers of qubits."""
    if hamiltonian.num_qubits <= MAX_DENSE_QUBITS:
        return [hamiltonian]
    assert family
    return [family(size) for size in sizes]


class GapMeasure:
    """The gap of factors on `systems`, continued to the size of `options.hamiltonian`.

    Attributes:
        couplings: The caller's, or the letters with the largest edge on the smallest system.
        guess: Roughly the gap, before there are factors.
    """

    def __init__(self, options: Options, beta: float, systems: list[SparsePauliOp]) -> None:
        self._qubits, self._letters = options.hamiltonian.num_qubits, ""
        self._requests = [_request(replace(options, hamiltonian=h), beta) for h in systems]
        smallest = self._requests[0]
        if options.couplings:
            choices = {"": options.couplings}
        else:
            choices = {p: site_couplings(systems[0].num_qubits, p) for p in LETTERS}
        edges = {letters: reference_edge(smallest, choice) for letters, choice in choices.items()}
        self._letters = max(edges, key=lambda letters: float(f"{edges[letters]:.2e}"))
        if not edges[self._letters]:
            raise diagnose(smallest, list(choices.values())[-1])
        self.couplings: Couplings = options.couplings or site_couplings(self._qubits, self._letters)
        self.guess = (edges[self._letters] * stack_norm(choices[self._letters])) ** 2

    def __call__(self, factors: Factors) -> float:
        gaps = [self._gap(request, factors) for request in self._requests]
        if len(gaps) == 1:
            return gaps[0]
        # A chain's gap tends to a constant at any temperature, so log gap is taken linear in 1/n.
        small, large = (1 / request.hamiltonian.num_qubits for request in self._requests)
        return _continued(gaps, (large - 1 / self._qubits) / (small - large))

    def _gap(self, request: Request, factors: Factors) -> float:
        system, weight = request.hamiltonian, request.weight
        if system.num_qubits != self._qubits:
            couplings = site_couplings(system.num_qubits, self._letters)
            factors = replace(factors, hamiltonian=system, couplings=couplings)
        tolerance = WEIGHT_TOLERANCE * factors.alpha**2
        quadrature = make_quadrature(factors, weight, tolerance * weight.mass) if weight else None
        gram = built_gram(request.trotter, factors, quadrature)
        value, _ = lowest_beside(gram, request.tfd, tolerance=1e-3)
        if value < MIN_EDGE_SQUARED:
            raise PlanningError(
                f"The gap on {system.num_qubits} qubits is below double precision. Lower beta."
            )
        return value * stacked_alpha(factors, quadrature) ** 2


def measure_overlap(
    hamiltonian: SparsePauliOp,
    family: Family | None,
    beta: float,
    output: Callable[[SparsePauliOp], np.ndarray],
) -> tuple[float, str]:
    """The overlap of the start whose `output` is given, and its source."""
    systems, overlaps = systems_for(hamiltonian, family, OVERLAP_SIZES), []
    for system in systems:
        tfd = Spectrum.of(system).sqrt_gibbs(beta).flatten("F")
        overlaps.append(min(float(np.sum(np.abs(tfd.conj() @ output(system)) ** 2)), 1.0))
    if len(systems) == 1:
        return check_overlap(overlaps[0]), "computed"
    small, large = OVERLAP_SIZES  # the logarithm is taken linear in n
    overlap = _continued(overlaps, (hamiltonian.num_qubits - large) / (large - small))
    return check_overlap(overlap, MIN_STATED_OVERLAP), "estimated"


def _continued(values: Sequence[float], distance: float) -> float:
    """The second value, falling on by `distance` times the step from the first. It never rises."""
    first, second = values
    return second * math.pow(min(second / first, 1.0), distance)


def _request(options: Options, beta: float) -> Request:
    """A request that serves only for its references."""
    system, trotter = options.hamiltonian, DenseTrotter(options.hamiltonian)
    bell = trotter.spectrum.sqrt_gibbs(0).ravel()
    return Request(system, trotter, beta, 1e-3, options.sampler, options.time_weight(beta), bell)
