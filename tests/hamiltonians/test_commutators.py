import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp
from scipy.linalg import expm

from qgibbs_circuits.hamiltonians.commutators import LETTER_BITS, Conjugation, PackedSum
from tests.references import random_hamiltonian

EXPONENT = random_hamiltonian(3, seed=2).simplify() * 0.4
OPERATOR = SparsePauliOp(["IYX", "ZIY"], [0.6, 0.8j])


def packed(operator):
    strings = [
        sum(LETTER_BITS[letter] << qubit for letter, qubit in zip(letters, qubits, strict=True))
        for letters, qubits, _ in operator.to_sparse_list()
    ]
    return np.array(strings, dtype=np.uint64)


def conjugation():
    return Conjugation(
        PackedSum(packed(EXPONENT), EXPONENT.coeffs.real), np.zeros(len(EXPONENT), bool)
    )


def exact_image(operator):
    exponent = EXPONENT.to_matrix()
    matrix = expm(exponent) @ operator.to_matrix() @ expm(-exponent)
    return SparsePauliOp.from_operator(matrix, atol=1e-14, rtol=1e-14)


@pytest.mark.parametrize("cutoff", [1e-3, 1e-9])
def test_a_sum_is_conjugated_to_within_about_what_it_lost(cutoff):
    image, lost = conjugation().of_sum(PackedSum(packed(OPERATOR), OPERATOR.coeffs), cutoff)
    found, exact = dict(zip(*image, strict=True)), exact_image(OPERATOR)
    pairs = zip(packed(exact), exact.coeffs, strict=True)
    miss = sum(abs(found.get(string, 0) - value) ** 2 for string, value in pairs)
    assert lost / 10 < miss < 10 * lost < 1e4 * cutoff**2


def test_each_string_has_the_real_and_imaginary_parts_of_its_image():
    images, _ = conjugation().of_each(packed(OPERATOR), np.full(2, 1e-10))
    for column, pauli in enumerate(OPERATOR.paulis):
        found = images.toarray()[:, column::2] @ [1, 1j]
        exact = exact_image(SparsePauliOp(pauli)).coeffs
        for part in (np.real, np.imag):
            ours, theirs = (np.sort(part(c)[abs(part(c)) > 1e-6]) for c in (found, exact))
            np.testing.assert_allclose(ours, theirs, atol=1e-8)
