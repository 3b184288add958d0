from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import Pauli, SparsePauliOp

from qgibbs_circuits.hamiltonians.terms import sparse_list, terms_of
from qgibbs_circuits.hamiltonians.trotter import commuting_groups

SUMS = st.dictionaries(
    st.text("IXYZ", min_size=4, max_size=4), st.floats(0.1, 2), min_size=1, max_size=25
).map(lambda terms: SparsePauliOp.from_list(terms.items()))


@given(SUMS)
def test_the_terms_spell_the_operator(operator):
    assert SparsePauliOp.from_sparse_list(sparse_list(terms_of(operator)), 4) == operator


@given(SUMS)
def test_each_term_is_in_the_first_group_that_it_commutes_with(operator):
    groups = [
        SparsePauliOp.from_sparse_list(sparse_list(group), 4).paulis
        for group in commuting_groups(operator)
    ]
    listed = sorted(label for group in groups for label in group.to_labels())
    assert listed == sorted(p.to_label() for p in operator.paulis if p != Pauli("IIII"))
    for index, group in enumerate(groups):
        for pauli in group:
            fits = [earlier.commutes(pauli).all() for earlier in groups[: index + 1]]
            assert fits == [False] * index + [True]
