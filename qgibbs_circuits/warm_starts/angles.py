"""Pauli rotations that take Bell pairs towards the thermofield double.

For a term P, take Paulis Q and R with Q Rᵀ = ±iP. A rotation about Q on the system times R on the
copy then acts on Bell pairs as e^{-τP} does. The rotations follow from the terms of H alone.
Their angles are fitted on patches of a few sites, so the work is linear in n for a local model.
"""

import math
from collections import defaultdict
from itertools import combinations

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.hamiltonians.patches import InteractionGraph, support
from qgibbs_circuits.hamiltonians.terms import Term, is_antisymmetric, terms_of
from qgibbs_circuits.plans.local_gates import Rotation
from qgibbs_circuits.progress import tracked
from qgibbs_circuits.warm_starts.patch_fit import Patch, PatchFit

PATCH_SITES = 6
CX_PER_SITE = 29  # with its Bell pair, a site takes at most 30

_MAX_ROUNDS = 4
_SWEEPS = 6  # more gain little, and let the angles drift
_LEAST_GAIN = 1e-6
_GAIN_RATIO = 0.15  # what a further rotation for a term gains, against the last, at β|c| = 1
_FOLLOWING = {"X": ("Y", "Z"), "Y": ("Z", "X"), "Z": ("X", "Y")}  # their product is i times it


def choose_rotations(hamiltonian: SparsePauliOp, beta: float) -> list[Rotation]:
    """Up to four rotations for each term, within the gate budget, with first-order angles."""
    graph = InteractionGraph(hamiltonian)
    offers = []
    for term in graph.terms:
        gain = math.tanh(beta * term.coefficient / 2) ** 2
        for turn in range(_MAX_ROUNDS):
            if gain > _LEAST_GAIN:
                offers.append(
                    (-float(f"{gain / len(term.string):.6e}"), turn, support(term.string), term)
                )
            gain *= _GAIN_RATIO * min(beta * abs(term.coefficient), 1.0)
    budget, turns = CX_PER_SITE * graph.num_qubits, defaultdict[Term, int](int)
    for _, turn, sites, term in sorted(offers):
        if turns[term] == turn and 2 * len(sites) <= budget:
            budget -= 2 * len(sites)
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

    Patches with the same terms and rotations are fitted as one, and get exactly the same angles.
    So the work grows with the number of different patches, and a uniform system has few.
    """
    angles = np.array([rotation.angle for rotation in rotations])
    copies = _equal_patches(InteractionGraph(hamiltonian), rotations)
    fits = [(PatchFit(patch, beta), np.array(rows)) for patch, rows in copies.items()]
    if len(fits) == 1 and fits[0][0].free.all():
        fit, rows = fits[0]
        angles[rows] = fit.best_angles(angles[rows[0]])
    else:
        # Neighbouring patches share rotations. Undamped, each would move them far along directions
        # that are flat only for itself, so they settle in several short sweeps.
        for fit, rows in tracked(fits * _SWEEPS, "Fitting the start", len(fits) * _SWEEPS):
            angles[rows[:, fit.free]] = fit.nearby_angles(angles[rows[len(rows) // 2]])
    return [r._replace(angle=angle) for r, angle in zip(rotations, angles.tolist(), strict=True)]


def _equal_patches(
    graph: InteractionGraph, rotations: list[Rotation]
) -> dict[Patch, list[list[int]]]:
    """Each different patch, and for each place where it occurs the indices of its rotations."""
    qubits = graph.num_qubits
    on_sites: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for index, rotation in enumerate(rotations):
        on_sites[rotation.sites].append(index)
    owned: dict[tuple[int, ...], set[int]] = defaultdict(set)
    for core, indices in on_sites.items():
        if qubits <= PATCH_SITES:
            owned[tuple(range(qubits))].update(indices)
        elif len(core) <= PATCH_SITES:
            owned[graph.grow(core, PATCH_SITES)].update(indices)
    copies: dict[Patch, list[list[int]]] = defaultdict(list)
    for sites, free in owned.items():
        subsets = (s for size in range(len(sites)) for s in combinations(sites, size + 1))
        inside = sorted(index for subset in subsets for index in on_sites.get(subset, ()))
        places = {q: place for place, q in enumerate([*sites, *(qubits + site for site in sites)])}
        patch = Patch(
            len(sites),
            tuple(sorted(terms_of(graph.restrict(sites)))),
            tuple(tuple((places[q], p) for q, p in rotations[k].string) for k in inside),
            tuple(index in free for index in inside),
        )
        copies[patch].append(inside)
    return copies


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
