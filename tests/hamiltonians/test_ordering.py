import numpy as np
import pytest
from hypothesis import given
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits import models
from qgibbs_circuits.hamiltonians.ordering import site_order
from tests.references import pauli_sums


def tied(groups, qubits):
    return SparsePauliOp.from_sparse_list([("Z" * len(g), list(g), 1) for g in groups], qubits)


def path(sites, distance=1):
    return list(zip(sites, sites[distance:], strict=False))


def width_of(hamiltonian, qubits):
    places = [[qubits.index(q) for q in term[1]] for term in hamiltonian.to_sparse_list()]
    crossing = [[p for p in places if p and min(p) <= cut < max(p)] for cut in range(len(qubits))]
    return max(min(len(set(map(min, terms))), len(set(map(max, terms)))) for terms in crossing)


SHAPES = {
    "free spins": (models.tfim(9, j=0), 0),
    "chain": (models.tfim(30), 1),
    "two chains and idle qubits": (tied(path(range(8)) + path(range(10, 17)), 20), 1),
    "chain with a spur": (tied([*path(range(20)), (10, 20)], 21), 1),
    "even ring": (models.tfim(20, periodic=True), 2),
    "odd ring": (models.heisenberg(21, periodic=True), 2),
    "ladder": (models.tfim((2, 12)), 2),
    "second neighbours": (tied(path(range(20)) + path(range(20), 2), 20), 2),
    "three-site terms": (tied([range(s, s + 3) for s in range(18)], 20), 2),
    "chain with a term on every qubit": (tied([*path(range(40)), range(40)], 40), 2),
    "Hubbard chain": (models.hubbard(10), 2),
    "three legs": (models.tfim((3, 10)), 3),
    "Hubbard ring": (models.hubbard(10, periodic=True), 4),
    "grid": (models.tfim((6, 6)), 6),
}


@pytest.mark.parametrize("seed", [None, 0, 1, 2])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_width_is_found_whatever_the_labels(shape, seed):
    hamiltonian, width = SHAPES[shape]
    if seed is not None:
        labels = np.random.default_rng(seed).permutation(hamiltonian.num_qubits)
        hamiltonian = hamiltonian.apply_layout(labels.tolist())
    order = site_order(hamiltonian)
    assert order.width == width_of(hamiltonian, order.qubits) == width


@given(pauli_sums(7, max_terms=6))
def test_the_order_is_a_permutation_no_wider_than_the_labels(hamiltonian):
    order = site_order(hamiltonian)
    assert sorted(order.qubits) == list(range(7))
    assert order.width == width_of(hamiltonian, order.qubits)
    assert order.width <= width_of(hamiltonian, range(7))
    assert site_order(hamiltonian[::-1]) == order


def test_a_chain_keeps_its_order_and_zero_terms_tie_nothing():
    hamiltonian = tied(path(range(6)), 6) + 0 * tied([(0, 5)], 6)
    assert site_order(hamiltonian) == (tuple(range(6)), 1)


def test_a_dense_model_is_wide():
    assert site_order(models.syk(20)).width == 5


def test_a_ring_is_folded():
    places = np.argsort(site_order(models.tfim(20, periodic=True)).qubits)
    assert np.abs(places - np.roll(places, 1)).max() == 2
