"""Choose among the blueprints of U_𝔹. The degree goes as alpha, so the score is cost × alpha."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qgibbs_circuits.encodings.local.blueprint import Blueprint
from qgibbs_circuits.encodings.local.lcu import Style
from qgibbs_circuits.encodings.local.placement import Placement, real_terms
from qgibbs_circuits.encodings.local.weights import Split, Weights
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.gates.controlled_swaps import Swap, swap_cost
from qgibbs_circuits.gates.non_cliffords import rotations_are_dear
from qgibbs_circuits.hamiltonians.grids import candidate_grids
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.plans.local_factors import LocalFactors

_CLOSE = 1.25  # the estimates of two blueprints misjudge their ratio by up to about this much
_BUILDING_EFFORT = 4_000  # CX gates that are built only to be compared: a few tenths of a second

_SIMULABLE_QUBITS = 24
"""A state of this size takes 256 MB. If the system and its copy fill at most half of it, the filter
is kept within it, or as near as can be, even at the price of more gates."""

# Gates, for the estimates.
_PER_AMPLITUDE = {"cx": 1.5, "rotations": 1}  # in U_prep, with the detours between its rotations
_PER_STRING = {"cx": 6, "t": 6}  # in the select, and for each entry of a table
_PER_SWAP = {"cx": 5.5, "t": 4.5}
_PER_DIGIT = {"cx": 8, "t": 12}  # of a table: to choose it, and to watch it in a projector


def blueprints(factors: LocalFactors) -> Iterator[Blueprint]:
    """A blueprint for each placement and each way to list the strings, with its cheaper weights."""
    if not isinstance(factors, LocalFactors):
        raise InputError(
            f"Expected the factors of the local construction, not {type(factors).__name__}. "
            "Use b_lean or b_stacked for others."
        )
    objective, qubits = objective_named(factors.objective), factors.hamiltonian.num_qubits
    tabulate = rotations_are_dear(objective.gate_cost) and not _is_simulable(qubits)
    for placement in placements(factors, candidate_grids(factors.hamiltonian)):
        names: list[Split] = ["own", "pooled"] if placement.grid.ndim else ["own"]
        if placement.grid.ndim and tabulate:
            names.append("tabulated")
        splits = [Weights(placement, name, factors.error) for name in names]
        for shared in (True, False) if placement.kinds.any() else (True,):
            options = (Blueprint(placement, split, objective, Style(shared)) for split in splits)
            yield min(options, key=_estimated_score)


def placements(factors: LocalFactors, grids: list[np.ndarray]) -> list[Placement]:
    """The placement without a lattice, and then that on each grid."""
    qubits = factors.hamiltonian.num_qubits
    sizes = {sharp.num_qubits for sharp in factors.sharps}
    if len(factors.sharps) != len(factors.couplings) or sizes != {qubits}:
        raise InputError(f"There must be one factor on {qubits} qubits for each coupling.")
    sharps, couplings = real_terms(factors.sharps), real_terms(factors.couplings)
    grids = grids if len(sharps.letters) else []  # multiples of the identity have no window
    return [Placement(sharps, couplings, grid, qubits) for grid in [np.array(0), *grids]]


def shortlist(factors: LocalFactors) -> list[Blueprint]:
    """The blueprints whose estimates are too close to decide between them, the best first."""
    found = list(blueprints(factors))
    limit = _qubit_limit(found)
    scores = {
        blueprint: _estimated_score(blueprint)
        for blueprint in found
        if _narrowest(blueprint) <= limit
    }
    first, *others = sorted(scores, key=scores.__getitem__)
    close = [blueprint for blueprint in others if scores[blueprint] <= _CLOSE * scores[first]]
    return [first, *close][: _affordable(first)]


def best(candidates: list[Blueprint]) -> Blueprint:
    """The cheapest, after those of a small system are narrowed for simulation."""
    limit = _qubit_limit(candidates)
    fitting = [_narrowed(blueprint, limit) for blueprint in candidates]
    if _affordable(candidates[0]) == 1:
        return fitting[0]
    blueprint = min(fitting, key=_score)
    unpacked = replace(blueprint, style=blueprint.style._replace(packed=False))
    return min(blueprint, _narrowed(unpacked, limit), key=_score)


def _affordable(blueprint: Blueprint) -> int:
    """How many blueprints like this one may be built. The fetch is built once for them all."""
    return max(1, int(_BUILDING_EFFORT / _estimated_lcu(blueprint, CX)))


def _is_simulable(sites: int) -> bool:
    return 4 * sites <= _SIMULABLE_QUBITS


def _qubit_limit(candidates: list[Blueprint]) -> float:
    if not _is_simulable(candidates[0].size):
        return math.inf
    return max(_SIMULABLE_QUBITS, min(map(_narrowest, candidates)))


def _narrowest(blueprint: Blueprint) -> int:
    """The qubits of the filter, with branch and signal, but without address and work."""
    placement = blueprint.placement
    terms = max(2, *map(len, placement.lists(shared=blueprint.style.shared)))
    choices = (terms, int(placement.kinds.max()) + 1, *placement.grid.shape)
    return 2 * blueprint.size + sum((count - 1).bit_length() for count in choices) + 2


def _narrowed(blueprint: Blueprint, limit: float) -> Blueprint:
    """Give up the address register, and then the work qubits, until the filter fits."""
    unaddressed = replace(blueprint, addressed=False)
    if _narrowest(blueprint) < limit:
        for option in (blueprint, unaddressed):
            if sum(option.sizes.values()) + 1 <= limit:
                return option
    return replace(unaddressed, style=blueprint.style._replace(narrow=True))


def _score(blueprint: Blueprint) -> float:
    """Watching one more qubit in one of the two projectors costs a query about half a swap."""
    sizes, objective = blueprint.sizes, blueprint.objective
    watched = 2 * (sizes["term"] + sizes["digit"]) + sizes[blueprint.kind_register] + sizes["site"]
    projectors = watched * swap_cost(Swap.ONE_WAY, objective.gate_cost) / 2
    return (objective.cost(blueprint.parts[1]) + projectors) * blueprint.weights.alpha


def _estimated_score(blueprint: Blueprint) -> float:
    """`_score` without gates. Ordering a window takes about its box's size times its log."""
    placement = blueprint.placement
    swaps: float = placement.width
    if placement.grid.ndim:
        box = math.prod(axis.width for axis in placement.window.axes)
        swaps += placement.grid.size + box * math.log2(box)
    lcu = _estimated_lcu(blueprint, blueprint.objective)
    return (lcu + 2 * swaps * blueprint.objective.price(**_PER_SWAP)) * blueprint.weights.alpha


def _estimated_lcu(blueprint: Blueprint, objective: Objective) -> float:
    placement = blueprint.placement
    own, (union,) = sum(map(len, placement.lists(shared=False))), placement.lists(shared=True)
    classes = math.prod(int(numbers.max()) + 1 for numbers in placement.classes)
    filled = len(placement.strings) / placement.grid.size
    listed = len(union) * (int(placement.kinds.max()) + 1) if blueprint.style.shared else own
    # Steering past the strings that a coupling lacks takes rotations too.
    loading = classes * filled * (1 + math.log2(max(listed / filled, 1)) / 2)
    amplitudes = {"own": 2 * loading, "pooled": loading + own, "tabulated": 2 * own}
    strings = len(union) if blueprint.style.shared else own
    entries = classes * own if blueprint.weights.digits else 0
    return (
        amplitudes[blueprint.weights.split] * objective.price(**_PER_AMPLITUDE)
        + (strings + entries) * objective.price(**_PER_STRING)
        + blueprint.weights.digits * objective.price(**_PER_DIGIT)
    )
