import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.hamiltonians.grids import candidate_grids


def chain_of(labels, sites):
    terms = [(p, range(k, k + len(p)), 1) for p in labels for k in range(sites - len(p) + 1)]
    return SparsePauliOp.from_sparse_list(terms, sites)


@pytest.mark.parametrize(
    ("hamiltonian", "shape", "reach"),
    [
        (qg.models.tfim(9), (9,), 1),
        (qg.models.tfim(9, periodic=True), (9,), 1),
        (qg.models.heisenberg((2, 7)), (7, 2), 1),
        (qg.models.tfim((5, 6)), (6, 5), 1),
        (qg.models.tfim((3, 5), periodic=True), (5, 3), 1),
        (qg.models.tfim((3, 4, 2)), (4, 3, 2), 1),
        (qg.models.hubbard(6), (6, 2), 1),
        (chain_of(["ZZ", "XIX"], 12), (12,), 2),
        (chain_of(["ZXZ"], 12), (12,), 2),
    ],
)
def test_terms_are_short_on_the_first_grid_whatever_the_labels(hamiltonian, shape, reach):
    labels = np.random.default_rng(0).permutation(hamiltonian.num_qubits).tolist()
    hamiltonian = hamiltonian.apply_layout(labels)
    grid = candidate_grids(hamiltonian)[0]
    assert grid.shape == shape
    assert sorted(grid.ravel()) == sorted(labels)
    places = {grid[place]: np.array(place) for place in np.ndindex(shape)}
    for _, qubits, _ in hamiltonian.to_sparse_list():
        for qubit in qubits:
            apart = np.abs(places[qubit] - places[qubits[0]])
            assert np.minimum(apart, shape - apart).sum() <= reach
