"""The palindromic Trotter step, and the Hamiltonian that it evolves exactly.

Every evolution in a factor is a power of one step V = e^{i dt H_eff}. The factors therefore share
the kernel that belongs to H_eff, and the Trotter error is not divided by the gap.
"""

import itertools
from collections import defaultdict
from collections.abc import Hashable
from functools import lru_cache, reduce
from operator import or_, xor

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.hamiltonians.terms import Term, is_antisymmetric, terms_of

_SUZUKI = 1 / (4 - 4 ** (1 / 3))

STAGES = {2: (1.0,), 4: (_SUZUKI, _SUZUKI, 1 - 4 * _SUZUKI, _SUZUKI, _SUZUKI)}
"""For each order, the fractions of a step that its second-order stages take."""


def commuting_groups(hamiltonian: SparsePauliOp, conserving: bool = False) -> list[list[Term]]:
    """The terms, without the constant, in groups that commute. The cheapest terms come first.

    With `conserving`, each group conserves every number of particles that H does.
    """
    return [list(group) for group in _grouped(tuple(terms_of(hamiltonian)), conserving)]


@lru_cache(maxsize=4)  # a planner prices many evolutions under H and its transpose
def _grouped(listed: tuple[Term, ...], conserving: bool) -> list[list[Term]]:
    terms = [term for term in listed if term.string and term.coefficient]
    terms.sort(key=lambda term: (len(term.string), [q for q, _ in term.string], term.string))
    groups: list[list[Term]] = []
    # Sets of the terms so far, with a bit for each: a group's, and those a letter clashes with.
    members, clashing = list[int](), defaultdict[tuple[int, str], int](int)
    bits = (1 << number for number in itertools.count())
    for bundle in _bundles(terms) if conserving else ([term] for term in terms):
        clashes = reduce(or_, (reduce(xor, map(clashing.__getitem__, t.string)) for t in bundle))
        index = next((k for k, group in enumerate(members) if not group & clashes), len(groups))
        if index == len(groups):
            groups.append([])
            members.append(0)
        groups[index] += bundle
        for term, bit in zip(bundle, bits, strict=False):
            members[index] |= bit
            for qubit, letter in term.string:
                for other in "XYZ".replace(letter, ""):
                    clashing[qubit, other] |= bit
    return groups


def _bundles(terms: list[Term]) -> list[list[Term]]:
    """Terms that differ only by X for Y in an even number of places, such as XX and YY.

    They commute, and a violation of the number can cancel only among them.
    """
    bundles = defaultdict[Hashable, list[Term]](list)
    for term in terms:
        shape = tuple((qubit, letter == "Z") for qubit, letter in term.string)
        bundles[shape, is_antisymmetric(term.string)].append(term)
    return list(bundles.values())
