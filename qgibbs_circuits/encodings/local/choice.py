"""Choose among the designs of U_𝔹. The degree goes as alpha, so the score is cost × alpha."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qgibbs_circuits.encodings.local.design import Design
from qgibbs_circuits.encodings.local.lcu import Style, Weights
from qgibbs_circuits.encodings.local.placement import Placement, real_terms
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.gates.controlled_swaps import Swap, controlled_swaps
from qgibbs_circuits.hamiltonians.grids import candidate_grids
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.local_factors import LocalFactors

_SHORTLIST = 1.6  # the estimates are good to about a quarter either way

_SIMULABLE_QUBITS = 24
"""A state of this size takes 256 MB. If the system and its copy fill at most half of it, the filter
is kept within it, or as near as can be, even at the price of more gates."""

# CX gates, for the estimates.
_PER_AMPLITUDE = 1.5  # in U_prep, with the detours between its rotations
_PER_STRING = 6  # in the select
_PER_SWAP = 5.5


def designs(factors: LocalFactors) -> Iterator[Design]:
    """Every design that has its own placement or lists, with its cheaper weights."""
    if not isinstance(factors, LocalFactors):
        raise InputError(
            f"Expected the factors of the local construction, not {type(factors).__name__}. "
            "Use b_lean or b_stacked for others."
        )
    for placement in placements(factors, candidate_grids(factors.hamiltonian)):
        splits = [
            Weights(placement, pooled=pooled) for pooled in (False, True)[: 1 + placement.grid.ndim]
        ]
        for shared in (True, False)[: 1 + int(placement.kinds.max())]:
            objective = objective_named(factors.objective)
            yield min(
                (Design(placement, w, objective, Style(shared)) for w in splits), key=_estimate
            )


def placements(factors: LocalFactors, grids: list[np.ndarray]) -> list[Placement]:
    """The placement without a lattice, and then that on each grid."""
    qubits = factors.hamiltonian.num_qubits
    sizes = {sharp.num_qubits for sharp in factors.sharps}
    if len(factors.sharps) != len(factors.couplings) or sizes != {qubits}:
        raise InputError(f"There must be one factor on {qubits} qubits for each coupling.")
    sharps, couplings = real_terms(factors.sharps), real_terms(factors.couplings)
    return [Placement(sharps, couplings, grid, qubits) for grid in [np.array(0), *grids]]


def shortlist(factors: LocalFactors) -> list[Design]:
    """The designs whose estimates are too close to decide between them."""
    estimates = {design: _estimate(design) for design in designs(factors)}
    least = min(estimates.values())
    return [design for design, estimate in estimates.items() if estimate <= _SHORTLIST * least]


def best(candidates: list[Design]) -> Design:
    """The cheapest as built, of those that can be simulated if the system is small."""
    limit = math.inf
    if 4 * candidates[0].size <= _SIMULABLE_QUBITS:
        limit = max(_SIMULABLE_QUBITS, min(_width(_narrowed(d)[-1]) for d in candidates))
        candidates = [design for d in candidates for design in _narrowed(d)]

    def cheapest(options: list[Design]) -> Design:
        return min((design for design in options if _width(design) <= limit), key=_score)

    design = cheapest(candidates)
    return cheapest([design, replace(design, style=design.style._replace(packed=False))])


def _narrowed(design: Design) -> list[Design]:
    """The design; and if it is too wide, without an address, and then without work qubits too."""
    if _width(design) <= _SIMULABLE_QUBITS:
        return [design]
    plain = replace(design, addressed=False)
    return [plain, replace(plain, style=design.style._replace(narrow=True))]


def _width(design: Design) -> int:
    return sum(design.sizes.values()) + 1  # the signal


def _score(design: Design) -> float:
    """Watching one more qubit in one of the two projectors costs a query about half a swap."""
    sizes, price = design.sizes, design.objective.cost
    watched = 2 * sizes["term"] + sizes[design.kind_register] + sizes["site"]
    projectors = watched * price(controlled_swaps(Swap.ONE_WAY, 0, [(1, 2)])) / 2
    return (price(design.parts[1]) + projectors) * design.weights.alpha


def _estimate(design: Design) -> float:
    """`_score` in CX, from the numbers of swaps, strings and amplitudes."""
    placement = design.placement
    kinds = placement.kinds[placement.terms.owners].tolist()
    own, union = len(set(zip(kinds, placement.strings, strict=True))), len(set(placement.strings))
    classes = math.prod(int(numbers.max()) + 1 for numbers in placement.classes)
    filled = len(placement.strings) / placement.grid.size
    # Steering past the strings that a coupling lacks takes rotations too.
    listed = union * (max(kinds) + 1) if design.style.shared else own
    amplitudes = filled * (1 + math.log2(max(listed / filled, 1)) / 2)
    loads = classes * amplitudes + (own if design.weights.pooled else classes * amplitudes)
    swaps = 2 * placement.width
    if placement.grid.ndim:
        swaps += 2 * placement.grid.size + 2 * placement.width * placement.grid.ndim
    cost = _PER_AMPLITUDE * loads + _PER_STRING * (union if design.style.shared else own)
    return (cost + _PER_SWAP * swaps) * design.weights.alpha
