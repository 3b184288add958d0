"""Expectation values in a shallow program's output, at any length."""

from collections.abc import Sequence

import numpy as np
from qiskit.quantum_info import Pauli, SparsePauliOp

from qgibbs_circuits.fitting.verification import state_of
from qgibbs_circuits.hamiltonians.ordering import site_order
from qgibbs_circuits.hamiltonians.terms import PauliString, terms_of
from qgibbs_circuits.warm_starts.preparation import Preparation


def shallow_means(preparation: Preparation, observables: Sequence[SparsePauliOp]) -> list[float]:
    """From its gates on a matrix product state, which holds their output without truncation."""
    order = site_order(preparation.plan.factors.hamiltonian)
    tensors, sites = state_of(preparation.start.local_gates, order), len(order.qubits)
    places, lefts = np.argsort(order.qubits).tolist(), [np.ones((1, 1))]
    for tensor in tensors:
        lefts.append(_passed(lefts[-1], tensor, "II"))

    def mean(string: PauliString) -> float:
        letters, touched = dict(string), [places[qubit % sites] for qubit, _ in string]
        left = lefts[min(touched, default=0)]
        for place in range(min(touched, default=0), max(touched, default=0) + 1):
            qubit = order.qubits[place]
            label = letters.get(sites + qubit, "I") + letters.get(qubit, "I")
            left = _passed(left, tensors[place], label)
        return float(np.trace(left).real)  # the tensors to the right are isometries

    return [sum(c * mean(string) for string, c in terms_of(each)) for each in observables]


def _passed(left: np.ndarray, tensor: np.ndarray, label: str) -> np.ndarray:
    """The part of ⟨state|string|state⟩ to the left of a bond, one site further on."""
    ket = Pauli(label).to_matrix() @ np.tensordot(left, tensor, 1)
    return np.tensordot(tensor.conj(), ket, ((0, 1), (0, 1)))
