"""Rotations that take a sector's Dicke state towards its thermofield double, from the terms of H.

The terms of one Z and of two set the probabilities that are loaded, in a mean field. Each term that
moves one particle or two then gives a rotation of the system and one of its copy.
"""

import cmath
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.hamiltonians.terms import Term, terms_of
from qgibbs_circuits.rounding import significant
from qgibbs_circuits.warm_starts.dicke import Links, load_sector
from qgibbs_circuits.warm_starts.exchanges import Exchange, Recipe

CX_PER_SITE = 60
"""For each round of rotations after the loading."""

_MEAN_FIELD_PASSES = 2  # more would break the symmetries that a thermal state keeps
_LEAST_GAIN = 1e-6  # in probability, for which a rotation or a link is worth its gates
_NEGLIGIBLE = 1e-7  # likewise for a gate of the loading, of which there are many more
_MAX_TILT = 1.0  # of a link: two qubits may be certain of each other, but the third is not asked


class _Move(NamedTuple):
    """A term of H that takes particles from `source` to `target`, with Z on the qubits `string`."""

    source: tuple[int, ...]
    target: tuple[int, ...]
    string: tuple[int, ...]
    amplitude: complex


def thermal_recipe(hamiltonian: SparsePauliOp, beta: float, sector: Sector) -> Recipe:
    """The rotations, with the angles of perturbation theory."""
    qubits, flipping = sector.num_qubits, defaultdict[tuple[int, ...], list[Term]](list)
    fields, ties = np.zeros(qubits), np.zeros((qubits, qubits))  # of βH
    for string, coefficient in sorted(terms_of(hamiltonian)):
        sites = [site for site, _ in string]
        if flipped := tuple(site for site, letter in string if letter != "Z"):
            flipping[flipped].append(Term(string, beta * coefficient))
        elif len(sites) == 1:
            fields[sites] = beta * coefficient
        elif len(sites) == 2:
            ties[sites, sites[::-1]] = beta * coefficient
    felt = np.zeros(qubits)
    for _ in range(_MEAN_FIELD_PASSES):
        means = 1 - 2 * load_sector(sector, -2 * felt, negligible=1.0)[1]
        felt = fields + ties @ means
    means = 1 - 2 * load_sector(sector, -2 * felt, negligible=1.0)[1]

    offers, pulls = [], ties.copy()
    for move in (m for item in flipping.items() for m in _moves(*item, sector, means)):
        sites = [*move.source, *move.target]
        before = np.repeat([-1, 1], len(move.source))
        rise = 2 * before @ (ties[np.ix_(sites, sites)] @ means[sites] - felt[sites])
        size, chance = (
            abs(move.amplitude),
            np.prod((1 + np.outer([1, -1], before * means[sites])) / 2, 1),
        )
        is_detuned = abs(rise) > 2 * size
        if is_detuned:  # both registers turn into the eigenbasis of the two levels
            angle, effect = -math.atan(2 * size / rise) / 2, np.ptp(np.sqrt(chance)) ** 2
        else:  # each turns one way or the other as its partner is, which acts as e^{-βh/4}
            width = math.hypot(rise, 2 * size)
            angle, effect = math.atan(2 * size / width * math.tanh(width / 4)) / 2, 2 * chance.sum()
            if len(sites) == 2:  # no rotation of two qubits can favour their being unlike
                pulls[sites, sites[::-1]] += (np.logaddexp(size, -size) - math.log(2)) / 2
        offers.append((angle**2 * effect, _rotations(move, angle, is_detuned, qubits)))
    loading = load_sector(sector, -2 * felt, _links(pulls, means, sector), _NEGLIGIBLE)[0]
    return loading._replace(mixing=_within_budget(offers, CX_PER_SITE * qubits))


def in_two_rounds(recipe: Recipe) -> Recipe:
    """Half of each rotation, and then the other halves backwards."""
    halves = [gate._replace(angle=gate.angle / 2) for gate in recipe.mixing]
    return recipe._replace(mixing=halves + halves[::-1])


def _moves(
    flipped: tuple[int, ...], terms: list[Term], sector: Sector, means: np.ndarray
) -> Iterator[_Move]:
    """Those in the terms that flip these qubits. A Z that the largest term lacks takes its mean."""
    if len(flipped) > 4:
        return
    strings = [{site for site, letter in term.string if letter == "Z"} for term in terms]
    leading = strings[int(np.argmax([significant(abs(term.coefficient), 10) for term in terms]))]
    for others in itertools.combinations(flipped[1:], len(flipped) // 2 - 1):
        source = (flipped[0], *others)
        target = tuple(site for site in flipped if site not in source)
        amplitude = sum(
            coefficient
            * means[sorted(own ^ leading)].prod()
            * math.prod(-1j if site in source else 1j for site, letter in string if letter == "Y")
            for (string, coefficient), own in zip(terms, strings, strict=True)
        )
        stays = all(
            len({*source} & {*group}) == len({*target} & {*group}) for group in sector.groups
        )
        if amplitude and stays:
            yield _Move(source, target, tuple(sorted(leading)), complex(amplitude))


def _rotations(move: _Move, angle: float, is_detuned: bool, qubits: int) -> list[Exchange]:
    """That of the system, and its complex conjugate on the copy."""
    phase = cmath.phase(move.amplitude)
    turns = round(phase / math.pi)  # a sign needs no gate
    phase, angle = round(phase - turns * math.pi, 12), angle * (-1) ** turns
    rotations = []
    for own, other, sign in ((0, qubits, 1), (qubits, 0, -1)):
        source, target, signs = (tuple(own + site for site in sites) for sites in move[:3])
        signs += () if is_detuned else (other + move.source[0],)
        rotations.append(Exchange(source, target, angle, signs=signs, phase=sign * phase))
    return rotations


def _within_budget(offers: list[tuple[float, list[Exchange]]], budget: int) -> list[Exchange]:
    """The pairs of rotations that gain most for their gates, in their given order."""
    merits = [-significant(gain / pair[0].cx_count, 7) for gain, pair in offers]
    chosen = []
    for index in np.argsort(merits, kind="stable"):
        gain, pair = offers[index]
        if gain > _LEAST_GAIN and (cost := sum(gate.cx_count for gate in pair)) <= budget:
            budget -= cost
            chosen.append(index)
    return [gate for index in sorted(chosen) for gate in offers[index][1]]


def _links(pulls: np.ndarray, means: np.ndarray, sector: Sector) -> Links:
    """For each qubit, the one loaded before it whose fluctuations it follows most."""
    order, links = list(itertools.chain(*sector.groups)), {}
    tilts, spreads = np.clip(pulls, -_MAX_TILT, _MAX_TILT), 1 - means**2
    for place, qubit in enumerate(order[1:], 1):
        earlier = order[place - 1 :: -1]
        gains = (tilts[qubit, earlier] ** 2 * spreads[earlier] * spreads[qubit] / 4).round(12)
        if gains.max() > _LEAST_GAIN:
            links[qubit] = earlier[gains.argmax()], float(tilts[qubit, earlier[gains.argmax()]])
    return links
