import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp, Statevector, random_statevector
from scipy.linalg import expm

import qgibbs_circuits as qg
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.multiplexers import diagonal
from qgibbs_circuits.gates.parity import parity, solve_parities
from qgibbs_circuits.gates.pauli_network import palindrome
from qgibbs_circuits.gates.pauli_select import Choice, pauli_select
from qgibbs_circuits.hamiltonians.terms import sparse_list, terms_of
from qgibbs_circuits.hamiltonians.trotter import commuting_groups
from qgibbs_circuits.objectives.cx import CX
from tests.references import lowered, pauli_sums, unitary


@given(st.lists(st.floats(-7, 7), min_size=8, max_size=8))
def test_diagonal(phases):
    expected = np.diag(np.exp(1j * np.array(phases)))
    np.testing.assert_allclose(unitary(diagonal(np.array(phases))), expected, atol=1e-10)


@given(st.lists(st.integers(0, 31), max_size=8), st.integers(0, 31))
def test_consistent_parities_are_solved(masks, hidden):
    solution = solve_parities((mask, parity(mask & hidden)) for mask in masks)
    assert [parity(mask & solution) for mask in masks] == [parity(mask & hidden) for mask in masks]


@settings(max_examples=60)
@given(pauli_sums(4, max_terms=14))
def test_palindrome(operator):
    groups = commuting_groups(operator + SparsePauliOp("XYZX", 1.5))
    halves = [
        expm(0.35j * SparsePauliOp.from_sparse_list(sparse_list(group), 4).to_matrix())
        for group in groups
    ]
    built = unitary(Block("palindrome", 4, palindrome(groups, 0.7, CX)))
    np.testing.assert_allclose(built, np.linalg.multi_dot(halves + halves[::-1]), atol=1e-10)


@settings(max_examples=40)
@given(
    st.dictionaries(
        st.integers(0, 15),
        st.tuples(
            st.sampled_from(["IX", "IY", "IZ", "XI", "YI", "ZI", "II", "XY", "ZZ"]),
            st.sampled_from([1.0, -1.0]),
        ),
        min_size=1,
    )
)
def test_pauli_select(table):
    choices = [
        Choice(value, sign, terms_of(SparsePauliOp(label))[0].string)
        for value, (label, sign) in table.items()
    ]
    gate = pauli_select(choices, range(2, 6), 6)
    start, expected = np.zeros((2, 2 ** (gate.num_qubits - 2), 4), dtype=complex)
    for value, (label, sign) in table.items():
        start[value] = random_statevector(4, seed=value).data
        expected[value] = sign * SparsePauliOp(label).to_matrix() @ start[value]
    output = Statevector(start.ravel()).evolve(lowered(gate.definition))
    np.testing.assert_allclose(output.data, expected.ravel(), atol=1e-10)


def test_pauli_select_grows_linearly():
    def cost(sites):
        terms = terms_of(qg.models.tfim(sites, j=0))
        choices = [Choice(k, 1.0, term.string) for k, term in enumerate(terms)]
        return pauli_select(choices, range(sites, sites + 10), sites + 10).cx_count

    assert cost(512) < 8.5 * cost(64)


def test_one_cx_each_way_serves_both_hopping_terms():
    groups = commuting_groups(SparsePauliOp(["XX", "YY"], [0.3, 0.4]))
    assert Block("hop", 2, palindrome(groups, 1.0, CX)).cx_count == 2
