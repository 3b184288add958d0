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
        length, lanes, sites = axis.length, size * groups, np.arange(axis.length)
        closed = lanes == length or (axis.wraps and not seam)
        reach = axis.width - 1
        # A window that crosses the seam is first exchanged with one in the interior.
        crossing = seam & ((sites + axis.lowest) % length + reach >= length)
        block, turn = np.divmod(np.where(crossing, (sites + 2 * reach) % length, sites), lanes)
        turn_bits, block_bits = (lanes - 1).bit_length(), int(block.max()).bit_length()
        self.codes = (crossing << block_bits | block) << turn_bits | turn
        self.site_bits = turn_bits + block_bits + seam
        self.bits = [self.codes >> bit & 1 for bit in range(self.site_bits)]
        self.parents: list[list[int]] = []
        exchange = [((cell + 2 * reach), cell % length) for cell in range(-reach, reach)]
        self.selecting = [Layer(self.site_bits - 1, exchange)] if seam else []

        cells = {c - axis.lowest: c for c in range(length)}
        cells = {place % length: c for place, c in cells.items()} if closed else cells
        heads = []
        for group in range(groups):
            members = range(group * size, (group + 1) * size)
            trees = [{p // lanes: c for p, c in cells.items() if p % lanes == m} for m in members]
            index = block + (turn >= members.stop)
            index = index % (length // lanes) if closed else index
            for control in self._index_bits(index, turn_bits, block_bits):
                pairs = [(t[k], t[k + 1]) for t in trees for k in t if k % 2 == 0 and k + 1 in t]
                self.selecting.append(Layer(control, pairs))
                trees = [{k // 2: t[k] for k in sorted(t, reverse=True)} for t in trees]
            heads += [tree[min(tree)] for tree in trees]
        self.ordering = [
            Layer(bit, _rotation(heads, 2**bit, 2**bit + reach))
            for bit in reversed(range(turn_bits))
        ]
        self.window = heads[: axis.width]

    def keys(self, bits: list[int]) -> np.ndarray:
        """For each site, the integer that these bits spell, lowest first."""
        return sum((self.bits[bit] << k for k, bit in enumerate(bits)), 0 * self.codes)

    def _index_bits(self, index: np.ndarray, turn_bits: int, block_bits: int) -> Iterator[int]:
        """The bits of `index`, which is the block or the next, each from the carry into it."""
        carry = list(range(turn_bits))
        for level in range(int(index.max()).bit_length()):
            own = [turn_bits + level] if level < block_bits else []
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
