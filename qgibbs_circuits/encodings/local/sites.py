"""Load the site register, and compute the classes of sites by which U_prep is multiplexed."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from qgibbs_circuits.encodings.local.shifts import Shift
from qgibbs_circuits.gates.block import GateCost, Step
from qgibbs_circuits.gates.partial_multiplexers import compute_bit, load_amplitudes

_FEWEST_LOW_BITS = 2  # with fewer, a flag for the unusual stretches costs more than it saves


class SiteLoader:
    """The gates that choose a site. Their qubits are the site register and then some flags.

    Args:
        shifts: For each axis, its shift, which has the codes of its sites.
        classes: For each axis, the class of each coordinate, or None to multiplex by its code.

    Attributes:
        site_bits: The width of the site register.
        num_qubits: That, and the number of flags.
        controls: The qubits that tell the classes apart.
        labels: What they hold for each cell.
    """

    def __init__(self, shifts: Sequence[Shift], classes: Sequence[np.ndarray | None]) -> None:
        self.site_bits = self.num_qubits = sum(shift.site_bits for shift in shifts)
        self.controls: list[int] = []
        self._shape = [len(shift.codes) for shift in shifts]
        self._values: dict[int, np.ndarray] = {}  # of each qubit at each cell
        self._stages: list[list[int]] = []
        first = 0
        for axis, (shift, numbers) in enumerate(zip(shifts, classes, strict=True)):
            site = list(range(first, first + shift.site_bits))
            first += shift.site_bits
            self._record(site, axis, shift.codes)
            if numbers is None:
                self._stages.append(site)
                self.controls += site
                continue
            # Most stretches of sites are alike. A flag for the others spares what follows from
            # reading every high bit.
            low = (len(site) - 2) // 2
            unusual = _unusual_stretches(shift.codes, numbers, max(low, 0))
            flag = self._flags(axis, unusual) if low >= _FEWEST_LOW_BITS else []
            bits = self._flags(axis, numbers)
            self._stages += [site[low:], flag, site[:low], bits] if flag else [site, bits]
            self.controls += bits
        self.labels = self._keys(self.controls)

    def steps(self, norms: np.ndarray, cost: GateCost) -> tuple[list[Step], list[Step]]:
        """The gates that take 0 to amplitudes ∝ `norms`, and those of them that set the flags."""
        steps, flagging, known = list[Step](), list[Step](), list[int]()
        present = np.flatnonzero(norms)
        for stage in filter(None, self._stages):
            if stage[0] < self.site_bits:
                qubits = stage + known
                keys, places = np.unique(self._keys(qubits)[present], return_inverse=True)
                amplitudes = np.sqrt(np.bincount(places, norms[present] ** 2))
                steps += load_amplitudes(keys, amplitudes, qubits, len(stage), cost)
                known = stage + known  # controls are dropped from the first on, and flags last
                continue
            for flag in stage:
                values = self._values[flag][present]
                gates = compute_bit(self._keys(known)[present], values, known, flag, cost)
                steps, flagging, known = steps + gates, flagging + gates, [*known, flag]
        return steps, flagging

    def _flags(self, axis: int, numbers: np.ndarray) -> list[int]:
        """New qubits that hold `numbers`."""
        flags = list(range(self.num_qubits, self.num_qubits + int(numbers.max()).bit_length()))
        self.num_qubits += len(flags)
        self._record(flags, axis, numbers)
        return flags

    def _record(self, qubits: list[int], axis: int, numbers: np.ndarray) -> None:
        at_cells = numbers[np.indices(self._shape)[axis].ravel()]
        self._values |= {qubit: at_cells >> k & 1 for k, qubit in enumerate(qubits)}

    def _keys(self, qubits: list[int]) -> np.ndarray:
        zeros = np.zeros(int(np.prod(self._shape)), dtype=int)
        return sum((self._values[qubit] << k for k, qubit in enumerate(qubits)), zeros)


def _unusual_stretches(codes: np.ndarray, classes: np.ndarray, low_bits: int) -> np.ndarray:
    """1 for each site whose stretch, the sites with its high bits, is not of the commonest sort."""
    table = np.full(((codes.max() >> low_bits) + 1, 2**low_bits), -1)
    table.flat[codes] = classes
    stretches = [table[high].tobytes() for high in codes >> low_bits]
    ((usual, _),) = Counter(stretches).most_common(1)
    return np.array([stretch != usual for stretch in stretches], dtype=int)
