"""Apply the real Pauli string X^x Z^z that the term register chooses, up to a known sign.

The qubits are the window, the term register, the number of the list of strings if there are
several, and any work qubits.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import CXGate, CYGate, CZGate, SdgGate, XGate, ZGate

from qgibbs_circuits.encodings.local.codes import Codes, Uses, assign_codes, letters
from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.composition import span_of
from qgibbs_circuits.gates.parity import parity, solve_parities
from qgibbs_circuits.gates.partial_multiplexers import partial_diagonal, partial_rotation
from qgibbs_circuits.gates.roles import COUPLINGS
from qgibbs_circuits.gates.toffolis import inlined, toggle
from qgibbs_circuits.objectives.base import Objective

_MAX_MULTIPLEXED_WIDTH = 8
"""Multiplexers take up to 2 CX for each string and each qubit of the window, and flags about 8 for
each string. On a wider window they are not even built."""

_CONTROLLED = {1: CXGate(), 2: CZGate(), 3: CYGate()}


class Select(NamedTuple):
    """A gate; for each list, the code of each string and the sign that it comes with; and the
    widths of the term and work registers."""

    gate: Block
    entries: list[dict[int, tuple[int, int]]]
    term_bits: int
    work: int


@lru_cache(maxsize=32)  # a planner prices many factors with the same strings
def select_strings(
    lists: tuple[Uses, ...], width: int, objective: Objective, *, packed: bool, narrow: bool
) -> Select:
    """The cheaper synthesis, or with `narrow` one without work qubits.

    The term register has at least one qubit, on which U_prep can put the signs.
    """
    bits = max(1, (max(map(len, lists)) - 1).bit_length())
    codes = [assign_codes(uses, bits, width, packed=packed) for uses in lists]
    index = range(width, width + bits + (len(lists) - 1).bit_length())
    options = [] if narrow else [_by_flags(codes, index, bits)]
    if narrow or width <= _MAX_MULTIPLEXED_WIDTH:
        options.append(_by_multiplexers(codes, index, bits, objective))
    return min(options, key=lambda select: (objective.cost(select.gate.steps), select.work))


def _select(
    steps: list[Step], entries: list[dict[int, tuple[int, int]]], index: range, bits: int
) -> Select:
    used = span_of(steps, index.stop)
    steps, toffolis = inlined(steps)
    role = replace(COUPLINGS.using("couplings"), toffolis=toffolis)
    gate = Block("select_string", used, steps, label="P_k", role=role)
    return Select(gate, entries, bits, used - index.stop)


def _by_flags(codes: list[Codes], index: range, bits: int) -> Select:
    """Unary iteration over the lists, and within each a flag for every monomial."""
    width, term = index.start, index[:bits]

    def lists(these: list[Codes], number: range, flag: int | None, work: int) -> list[Step]:
        if len(these) == 1:
            return apply_monomials(these[0].monomials, term, flag, work)
        half = 2 ** (len(number) - 1)
        if len(these) <= half:
            return lists(these, number[:-1], flag, work)
        top, inner = (number[-1], work) if flag is None else (work, work + 1)
        low, high = (lists(part, number[:-1], top, inner) for part in (these[:half], these[half:]))
        if flag is None:
            return [*high, *conjugate([(XGate(), [top])], low)]
        conjunction = toggle(flag, number[-1:], work, erasable=True)
        negated = conjugate([(XGate(), [number[-1]])], [conjunction])
        return [conjunction, *high, (CXGate(), [flag, work]), *low, *negated]

    entries = [{s: (k, _sign(c, k, width)) for s, k in c.of_string.items()} for c in codes]
    return _select(lists(codes, index[bits:], None, index.stop), entries, index, bits)


def apply_monomials(
    strings: dict[int, int], term: range, flag: int | None, work: int
) -> list[Step]:
    """Apply the string of each monomial in rising order, where its bits and `flag` are 1.

    The strings act on the qubits below `term`, and work qubits begin at `work`.
    """
    steps, held = _string(strings.get(0, 0), term.start, flag), list[int]()
    for bit, qubit in enumerate(term):
        above = {m - 2**bit: string for m, string in strings.items() if m >> bit == 1}
        if above and flag is None:
            steps += apply_monomials(above, term[:bit], qubit, work)
        elif above and flag is not None:
            steps.append(toggle(flag, [*held, qubit], work, erasable=not held))
            steps += apply_monomials(above, term[:bit], work, work + 1)
            held = [qubit]
    return [*steps, toggle(flag, held, work, erasable=True)] if flag is not None and held else steps


def _string(string: int, width: int, flag: int | None) -> list[Step]:
    steps: list[Step] = []
    for qubit, letter in letters(string, width):
        if flag is None:
            steps += [(ZGate(), [qubit])] * (letter >> 1) + [(XGate(), [qubit])] * (letter & 1)
        else:  # XZ = -iY
            steps += [(_CONTROLLED[letter], [flag, qubit]), *[(SdgGate(), [flag])] * (letter == 3)]
    return steps


def _sign(codes: Codes, code: int, width: int) -> int:
    """The sign from moving each Z of the code's monomials past the X of the earlier ones."""
    product, sign = 0, 1
    for monomial, string in codes.monomials.items():
        if monomial & code == monomial:
            sign *= -1 if parity(string >> width & product) else 1
            product ^= string
    return sign


def _by_multiplexers(codes: list[Codes], index: range, bits: int, objective: Objective) -> Select:
    """Each Z and then each X, by controlled Paulis if it is a parity, or else by half-turns."""
    width = index.start
    strings = {n << bits | k: s for n, c in enumerate(codes) for s, k in c.of_string.items()}
    keys, turns, steps = np.array(list(strings)), np.zeros(len(strings), dtype=int), list[Step]()
    for place in reversed(range(2 * width)):
        equations = [(key << 1 | 1, bool(string >> place & 1)) for key, string in strings.items()]
        solution = solve_parities(equations)
        if all(parity(solution & mask) == value for mask, value in equations):
            for k, flag in enumerate([None, *index]):
                steps += _string((solution >> k & 1) << place, width, flag)
        else:
            present = np.array([value for _, value in equations])
            axis = "XZ"[place // width]
            steps += partial_rotation(
                axis, keys, np.pi * present, index, place % width, objective.gate_cost
            )
            turns += present
    steps.append(partial_diagonal(keys, np.pi / 2 * (turns % 2), index))  # a half-turn is -iP
    entries: list[dict[int, tuple[int, int]]] = [{} for _ in codes]
    for (key, string), count in zip(strings.items(), turns.tolist(), strict=True):
        entries[key >> bits][string] = key % 2**bits, (-1) ** (count // 2)
    return _select(steps, entries, index, bits)
