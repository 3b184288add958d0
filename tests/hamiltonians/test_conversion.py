from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp, random_hermitian

import qgibbs_circuits as qg
from qgibbs_circuits.hamiltonians.validation import hermitian_operator

MIXED = SparsePauliOp(["III", "YIX", "IZI"], [-0.5, 0.25, -1.5])


class PauliWord(dict):
    __hash__ = object.__hash__


class FermionOperator(SimpleNamespace):
    pass


class CirqSum(list):
    qubits = from_pauli_strings = None


def cirq(coefficient, *factors):
    items = [(SimpleNamespace(x=q) if isinstance(q, int) else q, p) for q, p in factors]
    return SimpleNamespace(qubits=None, coefficient=coefficient, items=lambda: items)


def pytket(*terms):
    records = [{"string": string, "coefficient": value} for string, value in terms]
    return SimpleNamespace(all_qubits=None, to_list=lambda: records)


def openfermion(terms):
    return SimpleNamespace(terms=terms)


def pennylane(wires, *terms):
    return SimpleNamespace(wires=wires, pauli_rep={PauliWord(word): c for word, c in terms})


@pytest.mark.parametrize(
    "operator",
    [
        openfermion({(): -0.5, ((0, "X"), (2, "Y")): 0.25 + 0j, ((1, "Z"),): -1.5}),
        pennylane([2, 0, 1], ({}, np.array(-0.5)), ({2: "Y", 0: "X"}, 0.25), ({1: "Z"}, -1.5)),
        CirqSum([cirq(-0.5), cirq(0.25 + 0j, (2, "Y"), (0, "X")), cirq(-1.5, (1, "Z"))]),
        pytket(
            ([], [-0.5, 0]),
            ([[["q", [0]], "X"], [["q", [2]], "Y"]], [0.25, 0]),
            ([[["q", [1]], "Z"]], [-1.5, 0]),
        ),
        MIXED.to_matrix(),
        MIXED.to_matrix().astype(np.complex64).T.conj(),
        MIXED.to_matrix(sparse=True),
        scipy.sparse.dok_array(MIXED.to_matrix()),
        Operator(MIXED),
        SparseObservable(MIXED),
    ],
)
def test_other_frameworks_give_the_same_terms(operator):
    assert dict(hermitian_operator(operator).to_list()) == dict(MIXED.to_list())


def test_a_pennylane_matrix_is_placed_on_its_wires():
    def matrix(wire_order):
        factors = {3: np.diag([1, -1]), 1: np.array([[0, 1], [1, 0]])}
        return np.kron(*(factors[wire] for wire in wire_order))

    operator = SimpleNamespace(wires=[3, 1], pauli_rep=None, matrix=matrix)
    assert hermitian_operator(operator).to_list() == [("ZIXI", 1)]


def test_one_cirq_string_and_a_fermion_operator():
    assert hermitian_operator(cirq(2, (1, "X"))).to_list() == [("XI", 2)]
    number = FermionOperator(terms={((1, 1), (1, 0)): 2})
    assert hermitian_operator(number).to_list() == [("II", 1), ("ZI", -1)]


def test_operators_without_a_size_are_widened():
    assert hermitian_operator(openfermion({((0, "Z"),): 1}), qubits=2).to_list() == [("IZ", 1)]
    assert hermitian_operator(pennylane([0, 2], ({0: "Z"}, 1))).to_list() == [("IIZ", 1)]
    assert hermitian_operator(openfermion({})).to_list() == [("I", 0)]


@given(st.integers(1, 4), st.integers(0, 99), st.sampled_from([1e-300, 1e-20, 1.0, 1e20, 1e300]))
def test_a_matrix_is_kept_at_every_scale(qubits, seed, scale):
    matrix = random_hermitian(2**qubits, seed=seed).data
    found = hermitian_operator(matrix * scale)
    assert len(found) == 4**qubits
    np.testing.assert_allclose(found.to_matrix() / scale, matrix, atol=1e-13)


@pytest.mark.parametrize("scale", [1e-30, 1.0, 1e30])
def test_rounding_makes_no_terms_and_small_terms_survive(scale):
    terms = {"III": 1e6, "ZZI": 0.1, "IZZ": 0.3, "XXI": 0.7, "YYI": 0.2, "IIX": 1e-12}
    matrix = SparsePauliOp(list(terms), list(terms.values())).to_matrix() * scale
    found = {label: value.real / scale for label, value in hermitian_operator(matrix).to_list()}
    assert found == pytest.approx(terms, rel=1e-8, abs=0)


def test_a_sparse_matrix_is_never_made_dense():
    chain = qg.models.tfim(14, j=0.3, h=0.7)
    found = hermitian_operator(chain.to_matrix(sparse=True))
    assert dict(found.to_list()) == pytest.approx(dict(chain.to_list()))


def test_the_public_functions_take_a_matrix():
    state = qg.exact.tfd_state(MIXED.to_matrix(), beta=1.0)
    np.testing.assert_allclose(state, qg.exact.tfd_state(MIXED, beta=1.0), atol=1e-14)


@pytest.mark.parametrize(
    ("operator", "message"),
    [
        (np.array([[0, 1e-20], [0, 0]]), "not Hermitian"),
        (np.array([[1e15, 1], [0, 1e15]]), "not Hermitian"),
        (np.diag([1, np.nan]), "not finite"),
        (np.eye(3), r"2\^n by 2\^n"),
        (np.ones(4), r"2\^n by 2\^n"),
        (np.array([["X"]]), "matrix of numbers"),
        (openfermion({((1, 1), (0, 0)): 1.0}), "jordan_wigner"),
        (openfermion({(0, 1): 1.0}), "jordan_wigner"),
        (openfermion({((0, "X"),): object()}), "not a number"),
        (openfermion({((0, "X"),): np.inf}), "not finite"),
        (openfermion({((10**9, "X"),): 1}), "limit"),
        (FermionOperator(terms={((0, 1), (0, 0)): np.inf}), "not finite"),
        (cirq(1, ("grid", "X")), "LineQubits"),
        (pytket(([[["node", [0]], "X"]], [1, 0])), r"wire 'node\[0\]'"),
        (pytket(([], "theta")), "not a number"),
        (pennylane(["a"], ({"a": "X"}, 1)), "wire 'a'"),
        (SimpleNamespace(wires=[0], pauli_rep=None), "has no matrix"),
    ],
)
def test_what_is_not_a_hermitian_pauli_sum_is_refused(operator, message):
    with pytest.raises(qg.InputError, match=message):
        hermitian_operator(operator)
