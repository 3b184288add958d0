from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qgibbs_circuits as qg
from qgibbs_circuits.hamiltonians.formats.text import read_text

MODES = 3
WORDS = st.lists(st.tuples(st.integers(0, MODES - 1), st.booleans()), min_size=1, max_size=5)


def ladder(mode, creates):
    """The matrix on occupation numbers, with a sign for each occupied lower mode."""
    matrix = np.zeros((2**MODES, 2**MODES))
    for state in range(2**MODES):
        if not state >> mode & 1:
            matrix[state | 1 << mode, state] = (-1) ** (state % 2**mode).bit_count()
    return matrix if creates else matrix.T


@given(st.lists(st.tuples(WORDS, st.complex_numbers(max_magnitude=2)), min_size=1, max_size=4))
def test_any_products_give_their_matrix(terms):
    lines = [
        f"({c.real}{c.imag:+}j) [{' '.join(f'{k}' + '^' * up for k, up in w)}]" for w, c in terms
    ]
    found = read_text(" +\n".join(["0 [2^ 2]", *lines]), None).operator().to_matrix()
    expected = sum(c * reduce(np.matmul, (ladder(*factor) for factor in w)) for w, c in terms)
    np.testing.assert_allclose(found, expected, atol=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "FermionOperator:\n2 [] +\n0.5 [0^ 2] +\n(0.5+0j) [2^ 0] +\n-4 [0^ 1^ 0 1]",
        "2.0 [] +\n-0.5 [2 0^] +\n0.5 [2^ 0] +\n4 [0^ 0 1^ 1]",
        "(2,0) + (0.5,0) 0^ 2 + (0.5,-0)2^ 0 +\n(4,0) 0^ 1^ 1 0",
        "4 0^ 1^ 1 0\n0.5 0^ 2\n0.5 2^ 0\n2 I",
        "0^ 2 0.5\n2^ 0 5e-1\n0^ 1^ 1 0 4.0\nI 2",
        "Fermionic Operator\nnumber spin orbitals=3, number terms=4\n  4 * ( +_0 +_1 -_1 -_0 )\n"
        "+ 0.5 * ( +_0 -_2 )\n+ 0.5 * ( +_2 -_0 )\n+ 2 * (  )",
        '{"": 2, "+_0 -_2": 0.5, "+_2 -_0": 0.5, "+_0 -_0 +_1 -_1": 4}',
        "{():2, ((0, 1), (2, 0)): 0.5, ((2, 1), (0, 0)): 0.5, ((0, 1), (1, 1), (1, 0), (0, 0)): 4}",
        "term,coeff\n[],2\n0^ 2,0.5\n[2^ 0],0.5\n0^ 0 1^ 1,4",
    ],
)
def test_every_spelling_gives_the_same_terms(read, load, text):
    assert read(text) == {"III": 3, "XZX": 0.25, "YZY": 0.25, "IIZ": -1, "IZI": -1, "IZZ": 1}
    assert "Jordan-Wigner" in load(text).notes[-1]


def test_terms_that_cancel_leave_no_noise(read):
    assert read("0.1 [0^ 0] + 0.2 [0^ 0] + 0.3 [0 0^] + 1e-12 [1^ 1]").keys() == {"II", "ZI"}


@pytest.mark.parametrize("text", ["1 [0^ 0] + 1 [Z1]", "1 Z1 * 0^ 0", "1 ZZ\n1 0^ 0"])
def test_paulis_and_fermions_do_not_mix(read, text):
    with pytest.raises(qg.HamiltonianFileError, match="mix"):
        read(text)
