"""Pauli rotations that take Bell pairs towards the thermofield double.

For a term P, take Paulis Q and R with Q Rᵀ = ±iP. A rotation about Q on the system times R on the
copy then acts on Bell pairs as e^{-τP} does. The rotations follow from the terms of H alone.
Their angles are fitted on patches of a few sites, so the work is linear in n for a local model.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.hamiltonians.patches import InteractionGraph
from qgibbs_circuits.hamiltonians.terms import (
    Term,
    is_antisymmetric,
    places_of,
    renumbered,
    support,
    terms_within,
)
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.plans.local_gates import Rotation
from qgibbs_circuits.progress import tracked
from qgibbs_circuits.rounding import significant
from qgibbs_circuits.warm_starts.patch_fit import Patch, PatchFit

PATCH_SITES = 6
_BUDGET_PER_SITE = {"cx": 29, "rotations": 16}
"""With its Bell pair, a site takes at most 30 CX. Where rotations are what costs, a long string is
as cheap as a short one, and three terms on each bond and one on each site get all their turns."""

_MAX_ROUNDS = 4
_SWEEPS = 6  # each further one costs as much, and gains little
_SAME_ANGLES = 1e-2  # against the largest; the overlap changes only with the square of this
_LEAST_GAIN = 1e-6
_GAIN_RATIO = 0.15  # what a further rotation for a term gains, against the last, at β|c| = 1
_FOLLOWING = {"X": ("Y", "Z"), "Y": ("Z", "X"), "Z": ("X", "Y")}  # their product is i times it


def choose_rotations(
    hamiltonian: SparsePauliOp, beta: float, objective: Objective = CX
) -> list[Rotation]:
    """Up to four rotations for each term, within the gate budget, with first-order angles."""
    graph = InteractionGraph(hamiltonian)
    offers = []
    for term in graph.terms:
        gain = math.tanh(beta * term.coefficient / 2) ** 2
        price = objective.price(cx=2 * len(term.string), rotations=1)
        for turn in range(_MAX_ROUNDS):
            if gain > _LEAST_GAIN:
                worth = significant(2 * gain / price, 7)
                offers.append((-worth, turn, support(term.string), term, price))
            gain *= _GAIN_RATIO * min(beta * abs(term.coefficient), 1.0)
    budget = objective.price(**_BUDGET_PER_SITE) * graph.num_qubits
    turns = defaultdict[Term, int](int)
    for _, turn, _, term, price in sorted(offers):
        if turns[term] == turn and price <= budget:
            budget -= price
            turns[term] += 1
    chosen = [(turn, term) for term, count in turns.items() for turn in range(count)]
    chosen.sort(
        key=lambda entry: (entry[0], -len(entry[1].string), support(entry[1].string), entry[1])
    )
    return [_rotation(term, turn, turns[term], beta, graph.num_qubits) for turn, term in chosen]


def fit_angles(
    hamiltonian: SparsePauliOp, beta: float, rotations: list[Rotation]
) -> list[Rotation]:
    """Fit each angle on a patch about its term. A term too long for a patch keeps its angle.

    The patches are visited in turn, several times. One with the same terms and rotations as an
    earlier one, and nearly its angles, takes its result. So the bulk of a uniform system needs
    few fits at any size, and gets exactly equal angles.
    """
    angles = np.array([rotation.angle for rotation in rotations])
    patches = list(_patches(InteractionGraph(hamiltonian), rotations))
    fits = {patch: PatchFit(patch, beta) for patch in dict.fromkeys(p for p, _ in patches)}
    visits = [(fits[patch], inside) for patch, inside in patches]
    if len(visits) == 1:
        fit, inside = visits[0]
        angles[inside[fit.free]] = fit.best_angles(angles[inside])
    else:
        # Neighbouring patches share rotations. Undamped, each would move them far along directions
        # that are flat only for itself, so they settle in several short sweeps.
        for _ in tracked(range(_SWEEPS), "Fitting the start", _SWEEPS):
            _sweep(visits, angles)
    return [r._replace(angle=angle) for r, angle in zip(rotations, angles.tolist(), strict=True)]


def _sweep(visits: list[tuple[PatchFit, np.ndarray]], angles: np.ndarray) -> None:
    """Improve `angles` in place on each patch, which comes with the indices of its rotations."""
    known: dict[PatchFit, list[tuple[np.ndarray, np.ndarray]]] = defaultdict(list)
    for fit, inside in visits:
        before = angles[inside]
        tolerance = _SAME_ANGLES * np.abs(before).max()
        matches = (new for old, new in known[fit][::-1] if np.abs(old - before).max() <= tolerance)
        if (after := next(matches, None)) is None:
            after = fit.nearby_angles(before)
            known[fit].append((before, after))
        angles[inside[fit.free]] = after


def _patches(
    graph: InteractionGraph, rotations: list[Rotation]
) -> Iterator[tuple[Patch, np.ndarray]]:
    """The patches about the rotations, each with the indices of the rotations within it."""
    qubits = graph.num_qubits
    on_sites: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for index, rotation in enumerate(rotations):
        on_sites[rotation.sites].append(index)
    terms_on: dict[tuple[int, ...], list[Term]] = defaultdict(list)
    for term in sorted(graph.terms):
        terms_on[support(term.string)].append(term)
    owned: dict[tuple[int, ...], set[int]] = defaultdict(set)
    for core, indices in on_sites.items():
        if qubits <= PATCH_SITES:
            owned[tuple(range(qubits))].update(indices)
        elif len(core) <= PATCH_SITES:
            owned[graph.grow(core, PATCH_SITES)].update(indices)
    for sites, free in owned.items():
        subsets = [s for size in range(len(sites)) for s in combinations(sites, size + 1)]
        inside = sorted(index for subset in subsets for index in on_sites.get(subset, ()))
        terms = [term for subset in subsets for term in terms_on.get(subset, ())]
        places = places_of([*sites, *(qubits + site for site in sites)])
        patch = Patch(
            len(sites),
            terms_within(terms, places),
            tuple(renumbered(rotations[index].string, places) for index in inside),
            tuple(index in free for index in inside),
        )
        yield patch, np.array(inside)


def _rotation(term: Term, turn: int, turns: int, beta: float, qubits: int) -> Rotation:
    """One of the `turns` rotations that share the work of e^{-βcP/2}. Each splits P differently."""
    swapped, mirrored = divmod(turn, 2)
    letters = dict(term.string)
    pivot = support(term.string)[0 if swapped else -1]
    first, second = _FOLLOWING[letters[pivot]][:: -1 if swapped else 1]
    left, right = tuple({**letters, pivot: first}.items()), ((pivot, second),)
    if mirrored:
        left, right = right, left
    # The rotation takes X to cos θ X - i sin θ left X rightᵀ, and left right = ±iP.
    sign = (-1) ** (swapped + mirrored + is_antisymmetric(right))
    angle = -sign * math.atan(math.tanh(beta * term.coefficient / 2)) / turns
    return Rotation((*left, *((qubits + q, p) for q, p in right)), angle, support(term.string))
