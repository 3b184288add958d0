"""Hamming-weight phasing: m commuting rotations by one angle, as m Toffolis and log m rotations."""

from collections import defaultdict, deque
from collections.abc import Sequence
from functools import lru_cache

from qiskit.circuit.library import CXGate, HGate, RZGate, SGate, XGate

from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.toffolis import toggle
from qgibbs_circuits.hamiltonians.terms import PauliString, Term
from qgibbs_circuits.rounding import significant

FEWEST_TERMS = 3
"""Three rotations become two. Two would stay two."""


def equal_terms(group: Sequence[Term], work: int) -> tuple[list[list[Term]], list[Term]]:
    """Batches of terms with equal |coefficient| that `work` qubits can count, and the others."""
    by_size: dict[float, list[Term]] = defaultdict(list)
    for term in group:
        by_size[significant(abs(term.coefficient), 14)].append(term)
    batches, others = list[list[Term]](), list[Term]()
    for terms in by_size.values():
        while len(terms) >= FEWEST_TERMS and (size := _longest_batch(terms, work)):
            batches.append(terms[:size])
            terms = terms[size:]
        others += terms
    return batches, others


def phase_by_weight(terms: Sequence[Term], time: float, width: int) -> Block:
    """e^{it Σ terms}, for commuting terms with equal |coefficient| on `width` qubits.

    Work qubits follow those. They must be 0, and are returned so.
    """
    count, bits = _counter(_signed(terms), width)
    angle, qubits = -2 * time * abs(terms[0].coefficient), range(count.num_qubits)
    rotations = [(RZGate(2**place * angle), [qubit]) for place, qubit in enumerate(bits)]
    phase = angle * (2 ** len(bits) - 1 - len(terms)) / 2
    steps = conjugate([(count, qubits)], rotations)
    return Block("phase_by_weight", count.num_qubits, steps, phase=phase, label="Hamming")


def _signed(terms: Sequence[Term]) -> tuple[tuple[PauliString, bool], ...]:
    return tuple((term.string, term.coefficient < 0) for term in terms)


def _longest_batch(terms: Sequence[Term], work: int) -> int:
    """How many of the first terms fit, or 0. A product of earlier terms takes a qubit more."""
    pivots: dict[int, int] = {}
    longest = dependent = 0
    for size, (string, _) in enumerate(terms, start=1):
        bits = sum(" XZY".index(letter) << 2 * qubit for qubit, letter in string)
        while bits.bit_length() in pivots:
            bits ^= pivots[bits.bit_length()]
        if bits:
            pivots[bits.bit_length()] = bits
        dependent += not bits
        if dependent + size - size.bit_count() > work:
            break
        longest = size
    return longest if longest >= FEWEST_TERMS else 0


@lru_cache(maxsize=64)  # every Trotter stage has the same strings
def _counter(strings: tuple[tuple[PauliString, bool], ...], width: int) -> tuple[Block, list[int]]:
    """The gate that counts the signed strings that are -1, and the bits of the count."""
    steps, ones, fresh = _diagonalise(strings, width)
    column, bits = deque(ones), []
    while column:
        carries = deque[int]()
        while len(column) > 1:
            first, *others = (column.popleft() for _ in range(min(len(column), 3)))
            steps += _adder(first, others, fresh)
            column.append(first)
            carries.append(fresh)
            fresh += 1
        bits.append(column[0])
        column = carries
    return Block("hamming_weight", fresh, steps, label="count"), bits


def _adder(first: int, others: list[int], carry: int) -> list[Step]:
    """Add two or three bits. The sum replaces `first`."""
    total = [(CXGate(), [other, first]) for other in others]
    if len(others) == 1:
        return [toggle(first, others, carry, erasable=True), *total]
    differences = [(CXGate(), [first, other]) for other in others]
    both_differ = toggle(others[0], others[1:], carry, erasable=True)
    return [*differences, both_differ, (CXGate(), [first, carry]), *total]


def _diagonalise(
    strings: Sequence[tuple[PauliString, bool]], width: int
) -> tuple[list[Step], list[int], int]:
    """Clifford gates that turn each signed string into Z on a qubit of its own.

    Also returns those qubits, and the first work qubit that is still 0.
    """
    frame, pivots, fresh = _Frame(strings), dict[int, None](), width
    for k in range(len(strings)):
        support = [q for q in list(frame.z) if (frame.x[q] | frame.z[q]) >> k & 1]
        # It commutes with the earlier strings, so it has at most a Z on their qubits.
        pivot = min((qubit for qubit in support if qubit not in pivots), default=fresh)
        if pivot == fresh:
            frame.z[pivot] |= 1 << k  # a Z on a qubit that is 0 changes nothing
            fresh += 1
        for qubit in support:
            if frame.x[qubit] >> k & 1:
                if frame.z[qubit] >> k & 1:
                    frame.s(qubit)
                frame.h(qubit)
        for qubit in support:
            if qubit != pivot:
                frame.cx(qubit, pivot)
        pivots[pivot] = None
    signs = [(XGate(), [pivot]) for k, pivot in enumerate(pivots) if frame.signs >> k & 1]
    return [*frame.steps, *signs], list(pivots), fresh


class _Frame:
    """Clifford gates, and what they have made of some strings. Bit k of a mask is string k."""

    def __init__(self, strings: Sequence[tuple[PauliString, bool]]) -> None:
        self.steps: list[Step] = []
        self.x, self.z = defaultdict[int, int](int), defaultdict[int, int](int)
        self.signs = sum(negative << k for k, (_, negative) in enumerate(strings))
        for k, (string, _) in enumerate(strings):
            for qubit, letter in string:
                self.x[qubit] |= (letter != "Z") << k
                self.z[qubit] |= (letter != "X") << k

    def h(self, qubit: int) -> None:
        self.steps.append((HGate(), [qubit]))
        self.signs ^= self.x[qubit] & self.z[qubit]
        self.x[qubit], self.z[qubit] = self.z[qubit], self.x[qubit]

    def s(self, qubit: int) -> None:
        self.steps.append((SGate(), [qubit]))
        self.signs ^= self.x[qubit] & self.z[qubit]
        self.z[qubit] ^= self.x[qubit]

    def cx(self, control: int, target: int) -> None:
        self.steps.append((CXGate(), [control, target]))
        self.signs ^= self.x[control] & self.z[target] & ~(self.x[target] ^ self.z[control])
        self.x[target] ^= self.x[control]
        self.z[control] ^= self.z[target]
