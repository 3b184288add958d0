"""The factors as Pauli sums on a window that moves with the site of their coupling."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.encodings.local.network import Window
from qgibbs_circuits.encodings.local.shifts import Axis
from qgibbs_circuits.errors import InputError

_EQUAL_COEFFICIENTS = 1e-13
"""Relative to the largest, coefficients this close differ by rounding, and are made equal."""


class RealTerms(NamedTuple):
    """The terms of several Pauli sums, each as a coefficient times a real string X^x Z^z.

    The complex conjugate of a sum then has the same strings, with conjugate coefficients.

    Attributes:
        sums: The number of sums.
        owners: For each term, the sum that it belongs to.
        coefficients: For each term, its coefficient.
        letters: A row for each letter: its term, its qubit, and x + 2z.
    """

    sums: int
    owners: np.ndarray
    coefficients: np.ndarray
    letters: np.ndarray


def real_terms(sums: Sequence[SparsePauliOp]) -> RealTerms:
    """The `RealTerms` of `sums`, without those whose coefficient is 0."""
    owners = np.repeat(np.arange(len(sums)), [len(operator) for operator in sums])
    x, z = (np.concatenate([getattr(s.paulis, part) for s in sums]) for part in "xz")
    terms, qubits = np.divmod(np.flatnonzero(x | z), x.shape[1])
    letters = x[terms, qubits] + 2 * z[terms, qubits]
    turns = np.bincount(terms[letters == 3], minlength=len(owners))  # Y = iXZ
    values = np.concatenate([s.coeffs for s in sums]) * np.array([1, 1j, -1, -1j])[turns % 4]
    if not np.isfinite(values).all() or not values.any():
        raise InputError("The coefficients of the factors must be finite, and not all zero.")
    tolerance = _EQUAL_COEFFICIENTS * np.abs(values).max()
    values = _snapped(values.real, tolerance) + 1j * _snapped(values.imag, tolerance)
    kept = values != 0
    rows = np.column_stack([np.cumsum(kept)[terms] - 1, qubits, letters])[kept[terms]]
    return RealTerms(len(sums), owners[kept], values[kept], rows)


class Placement:
    """Each coupling has a site and a kind, and its factor is a sum of strings on the window.

    Args:
        sharps: The terms of the factors.
        couplings: The terms of their couplings. One's site is the first cell that it acts on.
        grid: The qubit at each cell of a lattice. Without axes, every coupling is a kind of its
            own at a single site, whose window is the whole system.
        qubits: The size of the system.

    Attributes:
        window: The window.
        width: Its number of qubits.
        sites: For each coupling, its cell.
        kinds: For each coupling, a number that those with the same strings around their site share.
        strings: For each term of the factors, x + 2^width z over the slots of the window.
    """

    def __init__(
        self, sharps: RealTerms, couplings: RealTerms, grid: np.ndarray, qubits: int
    ) -> None:
        self.terms, self.grid = sharps, grid
        count = couplings.sums
        if grid.ndim:
            self.sites = np.full(count, grid.size - 1)
            terms, acted_on, _ = couplings.letters.T
            np.minimum.at(self.sites, couplings.owners[terms], np.argsort(grid, None)[acted_on])
            self.kinds = self._kinds(couplings)
            self.window, slots = self._window()
            self.width = len(self.window.slots)
        else:
            self.sites, self.kinds = np.zeros(count, dtype=int), np.arange(count)
            self.window, slots, self.width = Window((), ()), sharps.letters[:, 1], qubits
        self.strings = [0] * len(sharps.owners)
        for (term, _, letter), slot in zip(sharps.letters.tolist(), slots.tolist(), strict=True):
            self.strings[term] |= (letter & 1 | letter >> 1 << self.width) << slot
        if len(set(zip(sharps.owners.tolist(), self.strings, strict=True))) < len(self.strings):
            raise InputError("A factor lists a Pauli string twice. Call its simplify() first.")

    def lists(self, *, shared: bool) -> list[Counter[int]]:
        """For each kind, or for all together, how many factors have each string."""
        return [Counter(self.strings)] if shared else self._lists

    @cached_property
    def _lists(self) -> list[Counter[int]]:
        lists = [Counter[int]() for _ in range(self.kinds.max() + 1)]
        for kind, string in zip(self.kinds[self.terms.owners].tolist(), self.strings, strict=True):
            lists[kind][string] += 1
        return lists

    @cached_property
    def classes(self) -> list[np.ndarray]:
        """For each axis, a number for each coordinate, which those with equal factors share.

        The most common is 0.
        """
        owners, values = self.terms.owners, self.terms.coefficients.tolist()
        terms = zip(self.kinds[owners].tolist(), self.strings, values, strict=True)
        contents: list[set[object]] = [set() for _ in range(self.grid.size)]
        for site, term in zip(self.sites[owners].tolist(), terms, strict=True):
            contents[site].add(term)
        labels = _ranked([frozenset(content) for content in contents]).reshape(self.grid.shape)
        return [
            _ranked([cut.tobytes() for cut in np.moveaxis(labels, axis, 0)])
            for axis in range(self.grid.ndim)
        ]

    def _offsets(self, sums: RealTerms) -> tuple[np.ndarray, np.ndarray]:
        """For each axis and letter, the coordinate of its site, and how far on from that it is."""
        terms, qubits, _ = sums.letters.T
        cells = (self.sites[sums.owners[terms]], np.argsort(self.grid, None)[qubits])
        sites, places = (np.array(np.unravel_index(cell, self.grid.shape)) for cell in cells)
        return sites, (places - sites) % np.array(self.grid.shape)[:, None]

    def _kinds(self, couplings: RealTerms) -> np.ndarray:
        offsets = np.ravel_multi_index(tuple(self._offsets(couplings)[1]), self.grid.shape)
        shapes: list[list[tuple[int, int]]] = [[] for _ in self.sites]
        for (term, _, letter), offset in zip(couplings.letters.tolist(), offsets, strict=True):
            shapes[couplings.owners[term]].append((int(offset), letter))
        seen, kinds = Counter[object](), []
        for site, letters in zip(self.sites.tolist(), shapes, strict=True):
            shape = tuple(sorted(letters))
            seen[site, shape] += 1
            kinds.append((shape, seen[site, shape]))
        return _ranked(kinds)

    def _window(self) -> tuple[Window, np.ndarray]:
        """The smallest window that holds every string, and the slot of each letter."""
        axes, places = [], []
        for length, sites, offsets in zip(self.grid.shape, *self._offsets(self.terms), strict=True):
            used = np.append(np.union1d(offsets, 0), length)
            widest_gap = int(np.diff(used).argmax())
            lowest = int(used[widest_gap + 1]) - length
            places.append((offsets - lowest) % length)
            cells = sites + lowest + places[-1]
            wraps = bool((cells != cells % length).any())
            axes.append(Axis(length, lowest, int(used[widest_gap]) - lowest + 1, wraps))
        widths = [axis.width for axis in axes]
        slots, letters = np.unique(np.ravel_multi_index(places, widths), return_inverse=True)
        coordinates = np.transpose(np.unravel_index(slots, widths)).tolist()
        return Window(tuple(axes), tuple(map(tuple, coordinates))), letters


def _ranked(items: Sequence[object]) -> np.ndarray:
    """Number the distinct items, the more common first."""
    ranks = {item: rank for rank, (item, _) in enumerate(Counter(items).most_common())}
    return np.array([ranks[item] for item in items])


def _snapped(values: np.ndarray, tolerance: float) -> np.ndarray:
    """Give each run of magnitudes with gaps below `tolerance` its least, which may be 0."""
    levels = np.union1d(np.abs(values), 0)
    levels = levels[np.diff(levels, prepend=-np.inf) > tolerance]
    return np.sign(values) * levels[np.searchsorted(levels, np.abs(values), side="right") - 1]
