"""Sums of a few matrix product states in the Pauli basis, and their matrix elements."""

import math
from typing import TYPE_CHECKING

from qgibbs_circuits.chains.operators import PAULIS, Operator
from qgibbs_circuits.chains.states import environments, identity
from qgibbs_circuits.networks.tensors import State, real_and_imaginary, tensors_of

if TYPE_CHECKING:
    from tenpy.networks.mps import MPS

Superposition = list[tuple[complex, State]]
"""Σ factor · state."""


def in_pauli_basis(state: "MPS") -> State:
    """The tensors of a state from `networks`, whose sites have the index system + 2 · copy."""
    return [PAULIS.reshape(4, 4) @ tensor / math.sqrt(2) for tensor in tensors_of(state)]


def real_parts(state: State) -> Superposition:
    """The state as a + ib up to a phase, for real states a and b with the least norm of b.

    As a matrix, a is Hermitian and ib is anti-Hermitian.
    """
    real, imaginary = real_and_imaginary(state)
    return [(1, real), (1j, imaginary)]


def matrix_element(
    bra: Superposition, ket: Superposition, operator: Operator | None = None
) -> complex:
    """⟨bra|operator|ket⟩, or the overlap if there is no operator."""
    return sum(
        (
            left.conjugate() * right * _contracted(one, operator or identity(len(one)), other)
            for left, one in bra
            for right, other in ket
        ),
        start=0j,
    )


def square_norm(state: Superposition) -> float:
    """⟨state|state⟩."""
    return matrix_element(state, state).real


def normalised(state: Superposition) -> Superposition:
    """The same state with a norm of 1, unless it is zero."""
    norm = math.sqrt(max(square_norm(state), 0.0)) or 1.0
    return [(factor / norm, part) for factor, part in state]


def fidelity(one: Superposition, other: Superposition) -> float:
    """|⟨one|other⟩|² for normalised states."""
    return min(abs(matrix_element(one, other)) ** 2, 1.0)


def _contracted(bra: State, operator: Operator, ket: State) -> complex:
    return complex(environments(bra, operator, ket)[-1].item())
