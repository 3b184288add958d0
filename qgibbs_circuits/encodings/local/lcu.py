"""The linear combination of Pauli strings that acts on the window."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.encodings.local.placement import Placement
from qgibbs_circuits.encodings.local.select import select_strings
from qgibbs_circuits.encodings.local.table import ratio_table
from qgibbs_circuits.encodings.local.weights import Weights
from qgibbs_circuits.gates.block import Block, Step
from qgibbs_circuits.gates.partial_multiplexers import (
    load_amplitudes,
    partial_diagonal,
    partial_rotation,
)
from qgibbs_circuits.gates.roles import WEIGHTS
from qgibbs_circuits.objectives.base import Objective


class Style(NamedTuple):
    """Choices that change the gates of an LCU, and not its matrix.

    Attributes:
        shared: Whether all kinds have one list of strings, so that the select ignores the kind.
        packed: Whether the strings are numbered for a cheap U_prep, or else for a cheap select.
        narrow: Whether the select does without work qubits.
    """

    shared: bool = False
    packed: bool = True
    narrow: bool = False


class Lcu:
    """U_prep on both sides of the select, for every kind and class of site at once.

    Args:
        placement: The factors.
        weights: Their amplitudes.
        labels: For each cell, the number by which the gates are multiplexed.
        objective: What to minimise.
        style: How the strings are listed and applied.
    """

    def __init__(
        self,
        placement: Placement,
        weights: Weights,
        labels: np.ndarray,
        objective: Objective,
        style: Style,
    ) -> None:
        owners = placement.terms.owners
        kinds, self._weights, self._shared = placement.kinds[owners], weights, style.shared
        self._cost = objective.gate_cost
        numbers = (0 * kinds if style.shared else kinds).tolist()
        uses = tuple(frozenset(counts.items()) for counts in placement.lists(shared=style.shared))
        select = select_strings(
            uses, placement.width, objective, packed=style.packed, narrow=style.narrow
        )
        self._select, self.term_bits, self.work = select.gate, select.term_bits, select.work
        self.kind_bits = int(placement.kinds.max()).bit_length()

        entries = [select.entries[n][s] for n, s in zip(numbers, placement.strings, strict=True)]
        codes, signs = np.array(entries).T
        keys = (labels[placement.sites[owners]] << self.kind_bits | kinds) << self.term_bits | codes
        self._keys, self._terms = np.unique(keys, return_index=True)
        # U_prep gives each term a sign for nothing, so the phases are only needed modulo π.
        values = (signs * placement.terms.coefficients)[self._terms]
        self._signs = np.where(values.imag, np.sign(values.imag), np.sign(values.real))
        self._phases = np.angle(self._signs * values)
        self._table = self._tabulate(labels[placement.sites]) if weights.digits else None

    def load(self, index: Sequence[int]) -> Step:
        """U_prep of the term and the kind. `index` is those registers and the label's qubits."""
        own = self.term_bits + self.kind_bits
        amplitudes = self._weights.ingoing[self._terms]
        if self._table:
            return self._prepare(amplitudes, index[:own], own)
        return self._prepare(self._signs * amplitudes, index, own)

    def unload(self, index: Sequence[int]) -> Step:
        """U_prep† of the term alone, so that the kind stays as an index of the rows."""
        index = index if self._weights.split == "own" else index[: self.term_bits + self.kind_bits]
        gate, qubits = self._prepare(self._weights.outgoing[self._terms], index, self.term_bits)
        return gate.inverse(), qubits

    def ratios(self, index: Sequence[int], digit: Sequence[int], work: Sequence[int]) -> list[Step]:
        """The table, if there is one."""
        if not self._table:
            return []
        qubits = [*digit, work[0], *index[: self._table_bits], *work[1:]]
        return [(self._table, qubits[: self._table.num_qubits])]

    def phases(self, index: Sequence[int], branch: Sequence[int], *, conjugated: bool) -> Step:
        """The phases, negated if `conjugated`, and again where the branch, if any, is 1."""
        phases, qubits = -self._phases if conjugated else self._phases, range(len(index))
        if branch:
            steps = partial_rotation("Z", self._keys, -2 * phases, qubits, len(index), self._cost)
        else:
            steps = [partial_diagonal(self._keys, phases, qubits)]
        gate = Block("term_phases", len(index) + len(branch), steps, label="phases", role=WEIGHTS)
        return gate, [*index, *branch]

    def select(self, window: Sequence[int], index: Sequence[int], work: Sequence[int]) -> Step:
        """Apply the term's string to the window."""
        read = self.term_bits + (0 if self._shared else self.kind_bits)
        return self._select, [*window, *index[:read], *work][: self._select.num_qubits]

    def _tabulate(self, labels: np.ndarray) -> Block:
        """Every class of sites is offered every string, and those that it lacks get the ratio 0."""
        own, weights = self.term_bits + self.kind_bits, self._weights
        keys = np.add.outer(np.unique(labels) << own, np.unique(self._keys % 2**own)).ravel()
        ratios = np.zeros(len(keys))
        ratios[np.searchsorted(keys, self._keys)] = self._signs * weights.ratios[self._terms]
        self._table_bits = int(keys.max()).bit_length()
        table = ratio_table(keys, ratios, self._table_bits, weights.digits)
        self.work = max(self.work, table.num_qubits - weights.digits - self._table_bits)
        return table

    def _prepare(self, amplitudes: np.ndarray, index: Sequence[int], targets: int) -> Step:
        """U_prep for the keys as far as `index` holds them. Equal ones have equal amplitudes."""
        keys, first = np.unique(self._keys % 2 ** len(index), return_index=True)
        steps = load_amplitudes(keys, amplitudes[first], range(len(index)), targets, self._cost)
        return Block("factor_prepare", len(index), steps, label="U_prep", role=WEIGHTS), index
