"""Multiply by a ratio from a table, with Toffoli gates and no rotation.

A ratio is the mean of signs s_b, where b has the probability 2^{-b-1}. So one more register chooses
b, and the table only applies signs. It leaves nothing to be cleared, so it is read once.
"""

import itertools
import math

import numpy as np
from qiskit.circuit.library import CXGate, CZGate, HGate, RYGate, XGate

from qgibbs_circuits.encodings.local.select import apply_monomials
from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.composition import span_of
from qgibbs_circuits.gates.roles import WEIGHTS


def ratio_table(keys: np.ndarray, ratios: np.ndarray, index: int, digits: int) -> Block:
    """A gate whose block on "digit" = 0 is `ratios[k]` where the index holds `keys[k]`.

    Ratios lie in [-1, 1], and are met to within 2^-digits. The qubits are `digits` for that
    register, one work qubit, `index` for the index, and any further work qubits.
    """
    width = digits + 1
    strings = {key: mask << width for key, mask in _monomials(keys, _masks(ratios, digits)).items()}
    signs = apply_monomials(strings, range(width, width + index), None, width + index)
    steps = conjugate([*_choose_digit(digits), (XGate(), [digits])], signs)
    used = span_of(steps, width + index)
    return Block("ratio_table", used, steps, label="ratio", role=WEIGHTS)


def _choose_digit(digits: int) -> list[Step]:
    """No qubit is 1 for b = 0, and otherwise qubit b - 1 alone. The last takes what is left.

    The inverse keeps at most one qubit at 1 too, besides the first, so a sparse state stays sparse.
    """
    steps: list[Step] = [(HGate(), [0])]
    for earlier, qubit in itertools.pairwise(range(digits)):
        basis = [(CXGate(), [qubit, earlier]), (RYGate(-math.pi / 4), [qubit])]
        steps += conjugate(basis, [(CZGate(), [earlier, qubit])])
    return steps


def _masks(ratios: np.ndarray, digits: int) -> np.ndarray:
    """For each ratio, the qubits of its Z gates. One on the qubit after the digits is a sign."""
    minus = np.rint((1 - ratios) * 2 ** (digits - 1)).astype(np.int64)  # of 2^digits equal shares
    last = minus >> digits
    negative = [(minus - last) >> digits - 1 - place & 1 for place in range(digits)] + [last]
    changes = (negative[0] ^ other for other in negative[1:])
    return sum((change << k for k, change in enumerate(changes)), negative[0] << digits)


def _monomials(keys: np.ndarray, masks: np.ndarray) -> dict[int, int]:
    """A mask for some of the keys, so that each key's is the sum over those whose bits it has."""
    order, monomials = np.argsort(keys), {}
    keys, left = keys[order], masks[order]
    for place, key in enumerate(keys.tolist()):
        if mask := int(left[place]):
            monomials[key] = mask
            left[keys & key == key] ^= mask
    return monomials
