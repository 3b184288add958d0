"""Chains for the tests, and dense forms of what the package builds for them."""

from functools import reduce

import numpy as np
from qiskit.quantum_info import SparsePauliOp, pauli_basis


def disordered_chain(qubits, seed):
    """Complex bonds and fields of random strengths between the consecutive `qubits`."""
    rng, terms = np.random.default_rng(seed), []
    for place, qubit in enumerate(qubits):
        terms += [(p, [qubit], 0.5 * rng.normal()) for p in "XYZ"]
        if place:
            bond = [qubits[place - 1], qubit]
            terms += [("ZZ", bond, rng.uniform(0.5, 1)), ("XY", bond, rng.uniform(0.2, 0.5))]
    return SparsePauliOp.from_sparse_list(terms, len(qubits))


def dense(tensors):
    """An MPO's matrix between Pauli strings, numbered as in Qiskit's `pauli_basis`."""
    product = reduce(lambda left, right: np.tensordot(left, right, 1), tensors)[0, ..., 0]
    outputs = range(2 * len(tensors) - 1, 0, -2)
    return product.transpose([*outputs, *(k - 1 for k in outputs)]).reshape(4 ** len(tensors), -1)


def between_paulis(superoperator):
    """A matrix on `X.flatten("F")`, in the basis of `dense`."""
    qubits = (len(superoperator).bit_length() - 1) // 2
    basis = np.transpose([p.to_matrix().flatten("F") for p in pauli_basis(qubits)])
    return basis.conj().T @ superoperator @ basis / 2**qubits
