"""The palindromic Trotter step, and the Hamiltonian that it evolves exactly.

Every evolution in a factor is a power of one step V = e^{i dt H_eff}. The factors therefore share
the kernel that belongs to H_eff, and the Trotter error is not divided by the gap.
"""

from collections import defaultdict
from functools import lru_cache, reduce
from operator import xor

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.hamiltonians.terms import Term, terms_of

_SUZUKI = 1 / (4 - 4 ** (1 / 3))

STAGES = {2: (1.0,), 4: (_SUZUKI, _SUZUKI, 1 - 4 * _SUZUKI, _SUZUKI, _SUZUKI)}
"""For each order, the fractions of a step that its second-order stages take."""


def commuting_groups(hamiltonian: SparsePauliOp) -> list[list[Term]]:
    """The terms, without the constant, in groups that commute. The cheapest terms come first."""
    return [list(group) for group in _grouped(tuple(terms_of(hamiltonian)))]


@lru_cache(maxsize=4)  # a planner prices many evolutions under H and its transpose
def _grouped(listed: tuple[Term, ...]) -> list[list[Term]]:
    terms = [term for term in listed if term.string and term.coefficient]
    terms.sort(key=lambda term: (len(term.string), [q for q, _ in term.string], term.string))
    groups: list[list[Term]] = []
    # Sets of the terms so far, with a bit for each: a group's, and those a letter clashes with.
    members, clashing = list[int](), defaultdict[tuple[int, str], int](int)
    for number, term in enumerate(terms):
        clashes, bit = reduce(xor, (clashing[letter] for letter in term.string)), 1 << number
        index = next((k for k, group in enumerate(members) if not group & clashes), len(groups))
        if index == len(groups):
            groups.append([])
            members.append(0)
        groups[index].append(term)
        members[index] |= bit
        for qubit, letter in term.string:
            for other in "XYZ".replace(letter, ""):
                clashing[qubit, other] |= bit
    return groups
