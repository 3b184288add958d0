"""Layers of controlled swaps that bring a window along one axis of a lattice to a fixed place.

The cells are dealt into a few lanes in turn, so that a window has at most one cell in each. A
binary tree of swaps selects that cell in each lane, which takes fewer swaps than there are cells.
A cyclic shift of the lanes then puts the window in order.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.gates.partial_multiplexers import determines


class Axis(NamedTuple):
    """The window of site x is the cells x + lowest to x + lowest + width - 1.

    Those beyond an end come from the other end if the axis `wraps`, and are not needed otherwise.
    """

    length: int
    lowest: int
    width: int
    wraps: bool


class Layer(NamedTuple):
    """Swap each of `pairs` of cells in turn, where the bit numbered `control` is 1."""

    control: int
    pairs: list[tuple[int, int]]


class Shift:
    """One way to fetch along an axis, with `groups` groups of `size` lanes that share controls.

    Attributes:
        codes: The value of the site register for each site.
        site_bits: The width of that register.
        bits: For each control bit, its value at each site. The site register's bits come first.
        parents: For each later bit, the earlier ones from which it is computed.
        selecting: The layers that leave one cell in each lane.
        ordering: The layers that shift the lanes.
        window: The cells at which the window arrives.
    """

    def __init__(self, axis: Axis, size: int, groups: int, *, seam: bool = False) -> None:
        length, lanes, reach = axis.length, size * groups, axis.width - 1
        closed = lanes == length or (axis.wraps and not seam)
        firsts = np.arange(length) + axis.lowest
        # A window that crosses the seam is first exchanged with one further back.
        crossing = seam & (firsts % length + reach >= length)
        firsts = np.where(crossing, firsts % length - 2 * reach, firsts)
        exchange = [(length + cell - 2 * reach, cell % length) for cell in range(-reach, reach)]

        # Complete trees are cheapest, so block 0 begins with the first cell that the seam leaves
        # alone. Earlier blocks take the highest numbers.
        origin = axis.lowest if closed else reach * seam
        places = np.arange(length) - origin
        places = places % length if closed else places
        block, turn = np.divmod(firsts - origin, lanes)
        blocks = int(np.ptp(np.append(block, places // lanes))) + 1
        turn_bits, block_bits = (lanes - 1).bit_length(), (blocks - 1).bit_length()
        period = blocks if closed else 2**block_bits
        self.codes = (crossing << block_bits | block % period) << turn_bits | turn
        self.site_bits = turn_bits + block_bits + seam
        self.bits = [self.codes >> bit & 1 for bit in range(self.site_bits)]
        self.parents: list[list[int]] = []
        self.selecting = [Layer(self.site_bits - 1, exchange)] if seam else []

        lane_cells: list[dict[int, int]] = [{} for _ in range(lanes)]
        for cell, place in enumerate(places.tolist()):
            lane_cells[place % lanes][place // lanes % period] = cell
        heads = []
        for end in range(size, lanes + 1, size):
            controls = self._index_bits((block + (turn >= end)) % period, turn_bits, block_bits)
            heads += self._select(lane_cells[end - size : end], controls)
        self.ordering = [
            Layer(bit, _rotation(heads, 2**bit, 2**bit + reach))
            for bit in reversed(range(turn_bits))
        ]
        self.window = heads[: axis.width]

    def _select(self, lanes: list[dict[int, int]], controls: Iterator[int]) -> list[int]:
        """Add a tree for each lane, given its cell in each block. Returns their roots."""
        for control in controls:
            pairs = [(c[k], c[k + 1]) for c in lanes for k in c if k % 2 == 0 and k + 1 in c]
            self.selecting.append(Layer(control, pairs))
            lanes = [{k // 2: c[k] for k in sorted(c, reverse=True)} for c in lanes]
        return [cells[0] for cells in lanes]

    def keys(self, bits: list[int]) -> np.ndarray:
        """For each site, the integer that these bits spell, lowest first."""
        return sum((self.bits[bit] << k for k, bit in enumerate(bits)), 0 * self.codes)

    def _index_bits(self, index: np.ndarray, turn_bits: int, block_bits: int) -> Iterator[int]:
        """The bits of `index`, which is the block or the next, each from the carry into it."""
        carry = list(range(turn_bits))
        for level in range(block_bits):
            own = [turn_bits + level]
            values = index >> level & 1
            bit = next((k for k, b in enumerate(self.bits) if (b == values).all()), len(self.bits))
            if bit == len(self.bits):
                enough = determines(self.keys(carry + own), values)
                self.parents.append(carry + own if enough else list(range(self.site_bits)))
                self.bits.append(values)
            carry = list({*own, bit})
            yield bit


def shifts(axis: Axis) -> list[Shift]:
    """The ways to fetch that are worth pricing. The first has one lane for each cell."""
    reach = axis.width - 1
    found = [Shift(axis, axis.length, 1)]
    # A window that begins at the last lane of a group must end before that group comes again.
    for size in sorted({1, 2, max(reach, 1), 1 << max(reach - 1, 0).bit_length()}):
        fewest = -(-reach // size) + 1
        if size * fewest < axis.length and (not axis.wraps or 4 * reach <= axis.length):
            found.append(Shift(axis, size, fewest, seam=axis.wraps))
        dividing = [g for g in range(fewest, 2 * fewest) if axis.length % (size * g) == 0]
        if axis.wraps and dividing and size * dividing[0] < axis.length:
            found.append(Shift(axis, size, dividing[0]))
    return found


def _rotation(cells: list[int], distance: int, needed: int) -> list[tuple[int, int]]:
    """Swaps after which each of the first `needed` cells holds the one `distance` further on."""
    holder = list(range(len(cells)))  # where the content of each cell is now
    content, pairs = holder.copy(), []
    for place in range(min(needed, len(cells))):
        source = holder[(place + distance) % len(cells)]
        if source != place:
            pairs.append((cells[place], cells[source]))
            content[source] = content[place]
            holder[content[source]] = source
    return pairs
