"""Cut a long line into overlapping stretches, so that equal ones are computed once.

The logarithm of an overlap is a sum of local parts. A part no longer than the stretches' common
margin is counted exactly once by the stretches less their intersections.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from qgibbs_circuits.hamiltonians.terms import Term
from qgibbs_circuits.networks.operators import LineOperator


@dataclass(frozen=True)
class Stretch:
    """Consecutive places, numbered from 0, with the terms and the start's gates within them."""

    length: int
    terms: tuple[Term, ...]
    gates: tuple[LineOperator, ...] = field(compare=False)
    gate_data: tuple[tuple[int, bytes], ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        data = ((gate.first, b"".join(t.tobytes() for t in gate.tensors)) for gate in self.gates)
        object.__setattr__(self, "gate_data", tuple(data))

    @property
    def reach(self) -> int:
        """The greatest distance between the two ends of a term or a gate."""
        spans = [string[-1][0] - string[0][0] for string, _ in self.terms]
        return max([*spans, *(gate.last - gate.first for gate in self.gates)], default=0)

    def split(self, margin: int) -> dict["Stretch", int]:
        """Stretches of two margins and their intersections, with how often each is to be added.

        An intersection is subtracted. The margin must be at least `reach`.
        """
        count = -(-self.length // margin)
        terms: list[list[Term]] = [[] for _ in range(count)]
        gates: list[list[int]] = [[] for _ in range(count)]
        for term in self.terms:
            terms[term.string[0][0] // margin].append(term)
        for index, gate in enumerate(self.gates):
            gates[gate.first // margin].append(index)
        weights: Counter[Stretch] = Counter()
        for size, sign, blocks in ((2, 1, range(max(count - 1, 1))), (1, -1, range(1, count - 1))):
            for block in blocks:
                near = slice(block, block + size)
                places = range(self.length)[block * margin : (block + size) * margin]
                indices = sorted(index for group in gates[near] for index in group)
                candidates = [term for group in terms[near] for term in group]
                weights[_within(places, candidates, [self.gates[k] for k in indices])] += sign
        return {stretch: weight for stretch, weight in weights.items() if weight}


def _within(places: range, terms: Sequence[Term], gates: Sequence[LineOperator]) -> Stretch:
    """The stretch on `places`, from terms and gates that begin there."""
    moved_terms = (
        Term(tuple((place - places.start, letter) for place, letter in string), coefficient)
        for string, coefficient in terms
        if string[-1][0] in places
    )
    moved_gates = (g._replace(first=g.first - places.start) for g in gates if g.last in places)
    return Stretch(len(places), tuple(moved_terms), tuple(moved_gates))
