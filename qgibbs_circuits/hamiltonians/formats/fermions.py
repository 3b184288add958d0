"""Map sums of fermionic ladder operators to Pauli strings, by Jordan-Wigner."""

import sys
from collections.abc import Iterator, Sequence

from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.labels import Label

# Of the largest term: what rounding leaves where terms cancel, or an integral vanishes by symmetry.
_NOISE = 64 * sys.float_info.epsilon


class JordanWigner:
    """A growing sum of products of a†_k ("+") and a_k ("-"), with mode k on qubit k.

    a†_k and a_k are X_k (1 ± Z_k)/2, times Z on the lower qubits, so |1> is occupied. The sum is
    kept as the coefficients of X^x Z^z, for bit masks x and z.
    """

    def __init__(self) -> None:
        self._sums: dict[tuple[int, int], complex] = {}
        self._lines: dict[int, int] = {}  # the first line that gave each x
        self._largest = 0.0

    def __len__(self) -> int:
        return len(self._sums)

    def add(self, ladders: str, modes: Sequence[int], value: complex, line: int = 0) -> None:
        """Add `value` times the product, whose factors are given from the left."""
        limits.check_count(len(modes), limits.MAX_LADDERS, "fermionic operators in a term")
        x, parts = 0, [(0, value)]
        for ladder, mode in zip(ladders, modes, strict=True):
            bit, sign = 1 << mode, 1 if ladder == "+" else -1
            x ^= bit
            halves = [(z ^ (bit - 1), -c / 2 if z & bit else c / 2) for z, c in parts]
            parts = halves + [(z ^ bit, sign * c) for z, c in halves]
        for z, c in parts:
            self._sums[x, z] = self._sums.get((x, z), 0) + c
        self._lines.setdefault(x, line)
        self._largest = max(self._largest, abs(value))

    def terms(self) -> Iterator[tuple[Label, complex, int]]:
        """Each Pauli string that is more than noise, with its coefficient and a line."""
        for (x, z), value in self._sums.items():
            if not abs(value) < _NOISE * self._largest:
                qubits = [k for k in range((x | z).bit_length()) if (x | z) >> k & 1]
                letters = "".join(["IXZY"[(x >> k & 1) + 2 * (z >> k & 1)] for k in qubits])
                phase = (1, -1j, -1, 1j)[(x & z).bit_count() % 4]  # XZ = -iY
                yield Label(letters, qubits), phase * value, self._lines[x]
