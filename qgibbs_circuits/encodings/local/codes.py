"""Number a list of Pauli strings so that most are products of others.

A string is the integer x + 2^width z, so that up to a sign a product is an XOR. Each set of bits
of the code, a monomial, has a string, and a code's string is the product over the monomials in it.
A monomial of one bit needs only controlled Paulis, and one whose string is the identity no gate.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

_CONJUNCTION_COST = 5  # CX for the flag of a monomial of several bits, against one for a letter
_SEARCH_EFFORT = 2**12  # an attempt takes time as the square of the number of strings

Uses = frozenset[tuple[int, int]]
"""Strings, each with the number of factors that have it."""


class Codes(NamedTuple):
    """The code of each string, and the string of each monomial that has one, in rising order."""

    of_string: dict[int, int]
    monomials: dict[int, int]


@lru_cache(maxsize=1024)  # a planner prices many factors with the same strings
def assign_codes(uses: Uses, bits: int, width: int, *, packed: bool) -> Codes:
    """Distinct codes of `bits` bits, by the best of a few greedy attempts.

    If `packed`, the more common strings get the lower codes, and only the top bit's have gaps. That
    finds fewer products, but U_prep has fewer empty codes to steer past.
    """
    ranks = {string: count * packed for string, count in uses}
    ranked = sorted(ranks, key=lambda string: (-ranks[string], _weight(string, width), string))
    if not ranked:
        return Codes({}, {})
    # Bit b takes its strings from those that rank with the first 2^(b+1).
    least = [ranks[ranked[: 2**bit][-1]] for bit in range(bits + 1)]
    bases, *pools = ([string for string in ranked if ranks[string] >= rank] for rank in least)
    attempts = bases[: max(1, _SEARCH_EFFORT // len(ranked) ** 2)]
    found = (_greedy(base, pools, width, packed=packed) for base in attempts)
    return min(found, key=lambda codes: _cost(codes, width))


def letters(string: int, width: int) -> Iterator[tuple[int, int]]:
    """The qubits on which the string acts, each with x + 2z."""
    support = (string | string >> width) & (1 << width) - 1
    while support:
        qubit = support.bit_length() - 1
        support ^= 1 << qubit
        yield qubit, (string >> qubit & 1) + 2 * (string >> width + qubit & 1)


def _greedy(base: int, pools: list[list[int]], width: int, *, packed: bool) -> Codes:
    """Double the codes bit by bit, with the factor that turns the most strings into new ones."""
    codes, products = Codes({base: 0}, {0: base}), [base]
    for bit, pool in enumerate(pools):
        half, left = 2**bit, set(pool) - codes.of_string.keys()
        if not left:
            break
        hits = Counter(old ^ new for old in set(products) for new in left)
        factor = min((base ^ new for new in left), key=lambda f: (-hits[f], _weight(f, width), f))
        codes.monomials[half], factors = factor, [factor] * half
        end = 2 * half if packed else 2 ** len(pools)
        for low in range(half):
            product = products[low] ^ factors[low]
            if product not in left and len(left) >= end - half - low:
                # There is no code to spare, so this one is corrected to the nearest string.
                change = min((product ^ s for s in left), key=lambda c: (_weight(c, width), c))
                codes.monomials[half + low], product = change, product ^ change
                factors = [f ^ change if k & low == low else f for k, f in enumerate(factors)]
            if product in left:
                left.remove(product)
                codes.of_string[product] = half + low
            products.append(product)
    return codes


def _cost(codes: Codes, width: int) -> int:
    flagged = {m >> k << k for m in codes.monomials for k in range(m.bit_length())}
    conjunctions = sum(monomial.bit_count() > 1 for monomial in flagged)
    weights = sum(_weight(string, width) for m, string in codes.monomials.items() if m)
    return _CONJUNCTION_COST * conjunctions + weights


def _weight(string: int, width: int) -> int:
    return ((string | string >> width) & (1 << width) - 1).bit_count()
