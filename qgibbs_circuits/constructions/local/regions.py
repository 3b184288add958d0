"""The part of H about a site, in coordinates relative to that site."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from qiskit.quantum_info import PauliList, SparsePauliOp

from qgibbs_circuits.hamiltonians.commutators import (
    LETTER_BITS,
    MAX_SITES,
    Conjugation,
    PackedSum,
    SeriesTooLongError,
)
from qgibbs_circuits.hamiltonians.patches import InteractionGraph
from qgibbs_circuits.hamiltonians.terms import PauliString, Term, operator_of, terms_of
from qgibbs_circuits.rounding import significant

_DIGITS = 13  # coefficients that agree this far differ only by how they were computed


@dataclass(eq=False)
class Region:
    """The sites about an anchor, and the terms of βH/4 that touch them.

    A site is named by its offset, (site - anchor) mod n, and its bit is its place in `offsets`.
    `depths` has the distance of each from the coupling, counted in terms.
    """

    offsets: tuple[int, ...]
    depths: tuple[int, ...]
    anchor: int
    exponent: "Exponent"

    @cached_property
    def conjugation(self) -> Conjugation:
        """P → e^{βH/4} P e^{-βH/4}."""
        n = self.exponent.num_qubits
        terms = self.exponent.near((self.anchor + offset) % n for offset in self.offsets)
        strings = [relative(term.string, self.anchor, n) for term in terms]
        crossing = [any(offset not in self.bits for offset, _ in string) for string in strings]
        packed = PackedSum(self.pack(strings), np.array([term.coefficient for term in terms]))
        return Conjugation(packed, np.array(crossing, dtype=bool))

    @cached_property
    def bits(self) -> dict[int, int]:
        """The bit of each offset."""
        return {offset: bit for bit, offset in enumerate(self.offsets)}

    @cached_property
    def profile(self) -> list[tuple[int, list[float]]]:
        """Its coefficients by depth, whatever the numbering: one value for all sites of a torus."""
        sites = ((self.anchor + offset) % self.exponent.num_qubits for offset in self.offsets)
        values = (sorted(value for _, value in self.exponent.near([site])) for site in sites)
        return sorted(zip(self.depths, values, strict=True))

    def pack(self, strings: Iterable[PauliString]) -> np.ndarray:
        """The parts of strings, given by offsets, that lie within the region."""
        bits = self.bits
        packed = [sum(LETTER_BITS[p] << bits[k] for k, p in s if k in bits) for s in strings]
        return np.array(packed, dtype=np.uint64)

    def translate(self, strings: np.ndarray, source: "Region") -> np.ndarray:
        """Strings of `source` at the same offsets here. One that does not fit becomes 0."""
        moved, fits = np.zeros_like(strings), np.ones(len(strings), dtype=bool)
        used = int(np.bitwise_or.reduce(strings))
        for bit, offset in enumerate(source.offsets):
            if used >> bit & LETTER_BITS["Y"]:
                letters = strings >> np.uint64(bit) & np.uint64(LETTER_BITS["Y"])
                if offset in self.bits:
                    moved |= letters << np.uint64(self.bits[offset])
                else:
                    fits &= letters == 0
        return moved * fits

    def outermost(self, strings: np.ndarray) -> tuple[np.ndarray, int]:
        """Which of the strings reach the greatest depth, and how many sites they use there."""
        used = int(np.bitwise_or.reduce(strings))
        bits = [bit for bit in range(len(self.offsets)) if used >> bit & LETTER_BITS["Y"]]
        rim = [bit for bit in bits if self.depths[bit] == self.depths[bits[-1]] > 0]
        return strings & np.uint64(sum(LETTER_BITS["Y"] << bit for bit in rim)) > 0, len(rim)

    def place(self, operator: PackedSum, anchor: int) -> SparsePauliOp:
        """The operator on the whole system, with offset 0 at `anchor`."""
        n, bits = self.exponent.num_qubits, np.arange(len(self.offsets), dtype=np.uint64)
        sites = (anchor + np.array(self.offsets)) % n
        z, x = np.zeros((2, len(operator.strings), n), dtype=bool)
        x[:, sites] = operator.strings[:, None] >> bits & 1
        z[:, sites] = operator.strings[:, None] >> bits + MAX_SITES & 1
        return SparsePauliOp(PauliList.from_symplectic(z, x), operator.coefficients)


class Exponent:
    """The terms of `scale` × H by site.

    Attributes:
        near: The terms that touch any of some sites.
        kinds: A number for each site, which is equal for those whose terms are translates.
    """

    def __init__(self, hamiltonian: SparsePauliOp, scale: float) -> None:
        self.num_qubits = n = int(hamiltonian.num_qubits)
        scaled = (
            Term(string, significant(scale * value, _DIGITS))
            for string, value in terms_of(hamiltonian)
        )
        self.near = InteractionGraph(operator_of(sorted(scaled), n)).near
        self._regions: dict[Hashable, Region] = {}
        self._by_core: dict[tuple[int, ...], Region] = {}
        self._ties = [self._ties_of(site) for site in range(n)]
        kinds: dict[Hashable, int] = {}
        seen = (
            frozenset((relative(string, site, n), value) for string, value in self.near([site]))
            for site in range(n)
        )
        self.kinds = [kinds.setdefault(terms, len(kinds)) for terms in seen]

    def region(self, core: tuple[int, ...]) -> Region:
        """`core` and its neighbours, shell by shell. Translates share one object."""
        if len(core) > MAX_SITES:
            raise SeriesTooLongError
        if core not in self._by_core:
            sites = self._grow(core)
            offsets = tuple((site - core[0]) % self.num_qubits for site in sites)
            key = (len(core), offsets, tuple(self.kinds[site] for site in sites))
            region = Region(offsets, tuple(sites.values()), core[0], self)
            self._by_core[core] = self._regions.setdefault(key, region)
        return self._by_core[core]

    def _grow(self, core: tuple[int, ...]) -> dict[int, int]:
        """The depth of each site. The last shell keeps its most strongly tied sites."""
        sites, shell, depth = dict.fromkeys(core, 0), list(core), 0
        while shell and len(sites) < MAX_SITES:
            pulls = defaultdict[int, float](float)
            for site in shell:
                for other, tie in self._ties[site].items():
                    if other not in sites:
                        pulls[other] = max(pulls[other], tie)
            shell = sorted(pulls, key=lambda s: (-pulls[s], (s - core[0]) % self.num_qubits))
            depth += 1
            sites.update(dict.fromkeys(shell[: MAX_SITES - len(sites)], depth))
        return sites

    def _ties_of(self, site: int) -> dict[int, float]:
        """For each neighbour, the largest coefficient of a term that it shares with `site`."""
        ties: dict[int, float] = {}
        for string, value in self.near([site]):
            for other, _ in string:
                ties[other] = max(ties.get(other, 0.0), abs(value))
        return ties


def relative(string: PauliString, anchor: int, num_qubits: int) -> PauliString:
    """The string with each site replaced by its offset from `anchor`."""
    return tuple(sorted(((site - anchor) % num_qubits, letter) for site, letter in string))
