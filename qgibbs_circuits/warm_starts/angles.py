"""Pauli rotations that take Bell pairs towards the thermofield double.

For a term P, take Paulis Q and R with Q Rᵀ = ±iP. A rotation about Q on the system times R on the
copy then acts on Bell pairs as e^{-τP} does. The rotations follow from the terms of H alone.
Their angles are fitted on patches of a few sites, so the work is linear in n for a local model.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import scipy.optimize
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.patches import InteractionGraph, support
from qgibbs_circuits.hamiltonians.terms import PauliString, Term, is_antisymmetric, sparse_list
from qgibbs_circuits.plans.local_gates import Rotation

PATCH_SITES = 6
CX_PER_SITE = 29  # with its Bell pair, a site takes at most 30

_MAX_ROUNDS = 4
_SWEEPS, _DAMPING = 6, 0.05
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
    """Fit each angle on a patch about its term. A term too long for a patch keeps its angle."""
    graph, qubits = InteractionGraph(hamiltonian), hamiltonian.num_qubits
    owned: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for index, rotation in enumerate(rotations):
        if qubits <= PATCH_SITES:
            owned[tuple(range(qubits))].append(index)
        elif len(rotation.sites) <= PATCH_SITES:
            owned[graph.grow(rotation.sites, PATCH_SITES)].append(index)
    angles = np.array([rotation.angle for rotation in rotations])
    targets = {sites: Spectrum.of(graph.restrict(sites)).sqrt_gibbs(beta) for sites in owned}
    # Neighbouring patches share rotations. Undamped, each would move them far along directions
    # that are flat only for itself, so they settle in several short sweeps.
    sweeps, damping = (_SWEEPS, _DAMPING) if len(owned) > 1 else (1, 0.0)
    for sites, free in list(owned.items()) * sweeps:
        within = set(sites)
        inside = [k for k, rotation in enumerate(rotations) if within.issuperset(rotation.sites)]
        places = {q: place for place, q in enumerate([*sites, *(qubits + site for site in sites)])}
        strings = [tuple((places[q], p) for q, p in rotations[k].string) for k in inside]
        angles[inside] = _fit(
            strings, angles[inside], np.isin(inside, free), targets[sites], damping
        )
    return [r._replace(angle=angle) for r, angle in zip(rotations, angles.tolist(), strict=True)]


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


def _fit(
    strings: Sequence[PauliString],
    angles: np.ndarray,
    free: np.ndarray,
    target: np.ndarray,
    damping: float,
) -> np.ndarray:
    """The angles that maximise the overlap with `target`, less `damping` times their square shift.

    Only the free ones move.
    """
    width = 2 * (len(target).bit_length() - 1)
    terms = SparsePauliOp.from_sparse_list(sparse_list(Term(s, 1.0) for s in strings), width)
    paulis = [(m.indices, -1j * m.data) for m in terms.matrix_iter(sparse=True)]
    bell, goal = np.eye(len(target)).ravel() / math.sqrt(len(target)) + 0j, target.flatten("F")

    def loss(moving: np.ndarray) -> tuple[float, np.ndarray]:
        trial = angles.copy()
        trial[free] = moving
        state, states = bell, []
        for (sources, phases), angle in zip(paulis, trial, strict=True):
            state = math.cos(angle) * state + math.sin(angle) * phases * state[sources]
            states.append(state)
        overlap, back, slopes = np.vdot(goal, state), goal, []
        for (sources, phases), angle in zip(paulis[::-1], trial[::-1], strict=True):
            turned = phases * back[sources]
            slopes.append(-np.vdot(turned, states.pop()))
            back = math.cos(angle) * back - math.sin(angle) * turned
        shift, gradient = moving - angles[free], -(np.array(slopes[::-1]) / overlap).real[free]
        return damping * shift @ shift - math.log(abs(overlap)), gradient + 2 * damping * shift

    options = {"maxiter": 60, "ftol": 1e-7, "gtol": 1e-5}
    best = scipy.optimize.minimize(loss, angles[free], jac=True, method="L-BFGS-B", options=options)
    fitted = angles.copy()
    fitted[free] = best.x
    return fitted
