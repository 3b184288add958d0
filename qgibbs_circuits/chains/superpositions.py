"""Sums of a few matrix product states in the Pauli basis, and their matrix elements."""

import math
from typing import TYPE_CHECKING

import numpy as np

from qgibbs_circuits.chains.operators import PAULIS, Operator
from qgibbs_circuits.chains.states import EDGE, State, absorb, extend, identity

if TYPE_CHECKING:
    from tenpy.networks.mps import MPS

Superposition = list[tuple[complex, State]]
"""Σ factor · state."""


def in_pauli_basis(state: "MPS") -> State:
    """The tensors of a state from `networks`, whose sites have the index system + 2 · copy."""
    tensors = (state.get_B(site).transpose(["vL", "p", "vR"]) for site in range(state.L))
    return [PAULIS.reshape(4, 4) @ tensor.to_ndarray() / math.sqrt(2) for tensor in tensors]


def real_parts(state: State) -> Superposition:
    """The state as a + ib up to a phase, for real states a and b with the least norm of b.

    As a matrix, a is Hermitian and ib is anti-Hermitian.
    """
    square = _contracted([tensor.conj() for tensor in state], identity(len(state)), state)
    state = [np.exp(-0.5j * np.angle(square)) * state[0], *state[1:]]
    first, *rest = (np.block([[[t.real, t.imag]], [[-t.imag, t.real]]]) for t in state)
    *body, last = [first[:1], *rest]
    return [(1, [*body, last[..., :1]]), (1j, [*body, last[..., 1:]])]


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
    environment = EDGE
    for bra_tensor, tensor, ket_tensor in zip(bra, operator, ket, strict=True):
        environment = extend(absorb(environment, tensor, ket_tensor), bra_tensor)
    return complex(environment.item())
