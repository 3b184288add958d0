"""Pauli strings as plain, hashable data."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

PauliString = tuple[tuple[int, str], ...]
"""Pairs of a qubit and one of "X", "Y" and "Z", in order of qubit. The identity is empty."""


class Term(NamedTuple):
    """One term of a Hermitian Pauli sum."""

    string: PauliString
    coefficient: float


Terms = tuple[Term, ...]


def terms_of(operator: SparsePauliOp) -> list[Term]:
    """The terms of a Hermitian Pauli sum."""
    x, z = operator.paulis.x, operator.paulis.z
    rows, qubits = np.divmod(np.flatnonzero(x | z), x.shape[1] or 1)
    codes = x[rows, qubits] + 2 * z[rows, qubits]
    strings: list[list[tuple[int, str]]] = [[] for _ in x]
    for row, qubit, code in zip(rows.tolist(), qubits.tolist(), codes.tolist(), strict=True):
        strings[row].append((qubit, "IXZY"[code]))
    return list(map(Term, map(tuple, strings), operator.coeffs.real.tolist()))


def sparse_list(terms: Iterable[Term]) -> list[tuple[str, list[int], float]]:
    """The terms as `SparsePauliOp.from_sparse_list` takes them."""
    return [
        ("".join(letter for _, letter in string), [qubit for qubit, _ in string], coefficient)
        for string, coefficient in terms
    ]


def operator_of(terms: Iterable[Term], qubits: int) -> SparsePauliOp:
    """The inverse of `terms_of`."""
    return SparsePauliOp.from_sparse_list(sparse_list(terms), qubits)


def support(string: PauliString) -> tuple[int, ...]:
    """The qubits on which a string acts."""
    return tuple(qubit for qubit, _ in string)


def places_of(qubits: Iterable[int]) -> dict[int, int]:
    """The numbering in which these qubits are 0, 1 and so on."""
    return {qubit: place for place, qubit in enumerate(qubits)}


def renumbered(string: PauliString, places: Mapping[int, int]) -> PauliString:
    """The string with its qubit q at `places[q]`."""
    return tuple(sorted([(places[qubit], letter) for qubit, letter in string]))


def terms_within(terms: Iterable[Term], places: Mapping[int, int]) -> Terms:
    """The terms whose qubits all have a place, `renumbered`."""
    return tuple(
        Term(renumbered(string, places), coefficient)
        for string, coefficient in terms
        if all(qubit in places for qubit, _ in string)
    )


def anticommute(first: PauliString, second: PauliString) -> bool:
    """Whether the strings differ on an odd number of shared qubits."""
    letters = dict(first)
    return sum(letters.get(qubit, letter) != letter for qubit, letter in second) % 2 == 1


def is_antisymmetric(string: PauliString) -> bool:
    """Whether Pᵀ = -P, which holds for an odd number of Y."""
    return sum(letter == "Y" for _, letter in string) % 2 == 1
