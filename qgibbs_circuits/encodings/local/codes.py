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


class Codes(NamedTuple):
    """The code of each string, and the string of each monomial that has one, in rising order."""

    of_string: dict[int, int]
    monomials: dict[int, int]


@lru_cache(maxsize=1024)  # a planner prices many factors with the same strings
def assign_codes(strings: frozenset[int], bits: int, width: int) -> Codes:
    """Distinct codes of `bits` bits, by the best of a few greedy attempts."""
    bases = sorted(strings, key=lambda string: (_weight(string, width), string))
    attempts = bases[: max(1, _SEARCH_EFFORT // max(1, len(bases)) ** 2)]
    return min(
        (_greedy(strings, base, bits, width) for base in attempts),
        key=lambda codes: _cost(codes, width),
        default=Codes({}, {}),
    )


def letters(string: int, width: int) -> Iterator[tuple[int, int]]:
    """The qubits on which the string acts, each with x + 2z."""
    support = (string | string >> width) & (1 << width) - 1
    while support:
        qubit = support.bit_length() - 1
        support ^= 1 << qubit
        yield qubit, (string >> qubit & 1) + 2 * (string >> width + qubit & 1)


def _greedy(strings: frozenset[int], base: int, bits: int, width: int) -> Codes:
    """Double the codes bit by bit, with the factor that turns the most strings into new ones."""
    codes, products, left = Codes({base: 0}, {0: base}), [base], set(strings) - {base}
    for bit in range(bits):
        if not left:
            break
        half = 2**bit
        hits = Counter(old ^ new for old in set(products) for new in left)
        factor = min((base ^ new for new in left), key=lambda f: (-hits[f], _weight(f, width), f))
        codes.monomials[half], factors = factor, [factor] * half
        for low in range(half):
            product = products[low] ^ factors[low]
            if product not in left and len(left) == 2**bits - half - low:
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
