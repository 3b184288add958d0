"""Gates and steps of imaginary time as matrix product operators on a few places of a line.

A place holds one qubit of the system and its copy. Its index is system + 2 · copy.
"""

import functools
import graphlib
import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import Pauli, SparsePauliOp

from qgibbs_circuits.hamiltonians.terms import (
    Term,
    operator_of,
    places_of,
    renumbered,
    support,
    terms_of,
    terms_within,
)
from qgibbs_circuits.plans.local_gates import LocalGate, Rotation

_GROUP_SITES = 3  # the exponential of the terms on so many sites has a bond dimension of at most 4
_ROUNDING = 1e-13  # smaller singular values of a gate, against its largest, are noise
_CACHED_GATES = 256  # more than the different gates in the bulk of a uniform line
_PAULIS = {letter: Pauli(letter).to_matrix() for letter in "IXYZ"}
_ON_PLACE = {(a, b): np.kron(_PAULIS[b], _PAULIS[a]) for a in _PAULIS for b in _PAULIS}


class LineOperator(NamedTuple):
    """A tensor with the legs (left, out, in, right) for each place from `first` on."""

    first: int
    tensors: tuple[np.ndarray, ...]

    @property
    def last(self) -> int:
        """The last place on which it acts."""
        return self.first + len(self.tensors) - 1


def line_terms(hamiltonian: SparsePauliOp, beta: float, qubits: Sequence[int]) -> list[Term]:
    """The terms of βH/2 without its constant, with `qubits[k]` renamed k, in sorted order."""
    moved = terms_within(terms_of(hamiltonian), places_of(qubits))
    terms = (Term(string, beta * coefficient / 2) for string, coefficient in moved)
    return sorted(term for term in terms if term.string and term.coefficient)


def trotter_step(terms: Sequence[Term], time: float) -> list[LineOperator]:
    """A multiple of e^{-time Σ terms} on the system, to second order: a sweep right and back.

    Terms on a few sites are exponentiated together, each shared among the largest groups that
    cover it. A longer term is a factor of its own.
    """
    short = [term for term in terms if len(term.string) <= _GROUP_SITES]
    sweep = [_exponential(sites, group, time / 2) for sites, group in _groups(short).items()]
    for string, coefficient in terms:
        if len(string) > _GROUP_SITES:
            letters = {place: (letter, "I") for place, letter in string}
            sweep.append(_plus_string(1.0, -math.tanh(time * coefficient / 2), letters))
    sweep.sort(key=lambda operator: (operator.first, operator.last))
    return sweep + sweep[::-1]


def gate_operators(gates: Sequence[LocalGate], qubits: Sequence[int]) -> list[LineOperator]:
    """The gates on a line, reordered to run from left to right where they share no site."""
    places = places_of(qubits)
    operators = [_gate_operator(gate, places) for gate in gates]
    sorter: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    latest: dict[int, int] = {}
    for index, gate in enumerate(gates):
        sorter.add(index, *(latest[site] for site in gate.sites if site in latest))
        latest |= dict.fromkeys(gate.sites, index)
    sorter.prepare()
    ready: list[tuple[int, int]] = []
    ordered = []
    while sorter.is_active():
        for index in sorter.get_ready():
            heapq.heappush(ready, (operators[index].first, index))
        _, index = heapq.heappop(ready)
        ordered.append(operators[index])
        sorter.done(index)
    return ordered


def _groups(terms: Sequence[Term]) -> dict[tuple[int, ...], list[Term]]:
    """Each support that lies within no other, with its share of the terms within it."""
    largest: dict[int, list[tuple[int, ...]]] = defaultdict(list)
    groups: dict[tuple[int, ...], list[Term]] = defaultdict(list)
    for string, coefficient in sorted(terms, key=lambda term: -len(term.string)):
        sites = support(string)
        hosts = [host for host in largest[sites[0]] if set(sites) <= set(host)]
        if not hosts:
            hosts = [sites]
            for site in sites:
                largest[site].append(sites)
        for host in hosts:
            within = renumbered(string, places_of(host))
            groups[host].append(Term(within, coefficient / len(hosts)))
    return groups


def _exponential(places: Sequence[int], terms: Iterable[Term], time: float) -> LineOperator:
    matrix = operator_of(terms, len(places)).to_matrix()
    energies, vectors = np.linalg.eigh(_real_if_possible(matrix))
    exponential = (vectors * np.exp(-time * (energies - energies[0]))) @ vectors.conj().T
    return _from_matrix(exponential, [(place, 0) for place in places])


def _gate_operator(gate: LocalGate, places: dict[int, int]) -> LineOperator:
    count = len(places)
    if isinstance(gate, Rotation):
        on = dict(gate.string)
        letters = {
            places[q % count]: (on.get(q % count, "I"), on.get(count + q % count, "I")) for q in on
        }
        return _plus_string(math.cos(gate.angle), -1j * math.sin(gate.angle), letters)
    return _from_matrix(gate.matrix, [(places[q % count], q // count) for q in gate.qubits])


def _plus_string(
    constant: float, weight: complex, letters: dict[int, tuple[str, str]]
) -> LineOperator:
    """constant + weight · S, where S has a letter for the system and the copy of each place."""
    line = range(min(letters), max(letters) + 1)
    pairs = tuple(letters.get(place, ("I", "I")) for place in line)
    return LineOperator(line[0], _plus_string_tensors(constant, weight, pairs))


@functools.lru_cache(_CACHED_GATES)
def _plus_string_tensors(
    constant: float, weight: complex, pairs: tuple[tuple[str, str], ...]
) -> tuple[np.ndarray, ...]:
    tensors = []
    for pair in pairs:
        pauli = _ON_PLACE[pair]
        if pauli.imag.any():  # real tensors are more than twice as fast
            pauli, weight = pauli.imag, 1j * weight
        tensor = np.zeros((2, 4, 4, 2))
        tensor[0, :, :, 0], tensor[1, :, :, 1] = np.eye(4), pauli.real
        tensors.append(tensor)
    tensors[0] = np.tensordot(_real_if_possible(np.array([[constant, weight]])), tensors[0], 1)
    tensors[-1] = tensors[-1].sum(axis=-1, keepdims=True)
    return tuple(tensors)


def _from_matrix(matrix: np.ndarray, qubits: Sequence[tuple[int, int]]) -> LineOperator:
    """Split a matrix whose qubits, lowest first, are (place, 0 for system or 1 for copy)."""
    places = sorted({place for place, _ in qubits})
    legs = [(place, side) for place in places for side in (1, 0)]
    idle = [leg for leg in legs if leg not in qubits]
    padded = np.kron(np.eye(2 ** len(idle)), _real_if_possible(matrix))
    axes = np.reshape([[*qubits, *idle][::-1].index(leg) for leg in legs], (-1, 2))
    rest = padded.reshape([2] * 2 * len(legs)).transpose(
        np.hstack([axes, axes + len(legs)]).ravel()
    )
    tensors, bond = [], 1
    for place in range(places[0], places[-1]):
        if place in places:
            left, values, right = np.linalg.svd(rest.reshape(16 * bond, -1), full_matrices=False)
            kept = values > _ROUNDING * values[0]
            tensors.append(left[:, kept].reshape(bond, 4, 4, -1))
            rest, bond = values[kept, None] * right[kept], int(kept.sum())
        else:
            tensors.append(np.einsum("lr,oi->loir", np.eye(bond), np.eye(4)))
    return LineOperator(places[0], (*tensors, rest.reshape(bond, 4, 4, 1)))


def _real_if_possible(array: np.ndarray) -> np.ndarray:
    return array if array.imag.any() else array.real
