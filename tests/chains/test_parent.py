import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp
from scipy.linalg import expm

import qgibbs_circuits as qg
from qgibbs_circuits.chains.operators import Truncation
from qgibbs_circuits.chains.parent import ChainParent
from qgibbs_circuits.exact.jumps import check_dynamics
from qgibbs_circuits.plans.factors import FourierFactors
from qgibbs_circuits.samplers.time_weights import Delta, resolve_weight
from tests.chains.samples import between_paulis, dense, disordered_chain
from tests.references import dll_factors, first_order_factor, site_paulis

EXACT = Truncation(1e-7, 256)


def matrix_of(parent, window, truncation=EXACT):
    tensors, scale = parent.operator(window, truncation)
    return scale * dense(tensors)


def on(qubits, *terms):
    return SparsePauliOp.from_sparse_list(terms, qubits)


@pytest.mark.parametrize("weight", ["g", "delta"])
def test_windows_that_hold_everything_give_the_parent_hamiltonian(weight):
    hamiltonian = disordered_chain([0, 1, 2], seed=1)
    couplings = [*site_paulis(3, "Y"), on(3, ("XZ", [0, 2], 3.0), ("Y", [0], -1.0))]
    options = {"sampler": "dll-metropolis", "couplings": couplings}
    dynamics = check_dynamics(hamiltonian, 0.8, **options)
    parent = ChainParent(dynamics, resolve_weight(weight, hamiltonian, 0.8), range(3))
    expected = qg.exact.parent_hamiltonian(hamiltonian, 0.8, weight=weight, **options)
    assert matrix_of(parent, 3) == pytest.approx(between_paulis(expected), abs=1e-5)


def test_a_window_may_pass_over_sites():
    hamiltonian = on(4, ("XY", [0, 2], 0.9), ("Z", [0], 0.4), ("ZX", [1, 3], -0.7), ("Y", [1], 1))
    couplings = site_paulis(4, "XZ")
    parent = ChainParent(
        check_dynamics(hamiltonian, 1, "dll-gaussian", couplings), Delta(), range(4)
    )
    factors = np.vstack(
        [
            first_order_factor(*dll_factors(hamiltonian, 1, a, lambda nu: np.exp(-(nu**2) / 8)))
            for a in couplings
        ]
    )
    expected = between_paulis(factors.conj().T @ factors / 2)
    assert matrix_of(parent, 2) == pytest.approx(expected, abs=1e-5)


def test_a_window_keeps_the_trotter_order_of_the_whole_system():
    # Z0 Z1 keeps X1 X2 out of the first group, so Z2 Y3 comes before it. On the sites 1 to 3
    # alone, X1 X2 would come first.
    outer, inner = on(4, ("ZY", [2, 3], 0.8)), on(4, ("XX", [1, 2], 0.9))
    coupling, weights = on(4, ("Y", [2], 1.0)), (0.3 + 0.4j, 0.6 - 0.1j)
    factors = FourierFactors(
        hamiltonian=on(4, ("ZZ", [0, 1], 0.1)) + inner + outer,
        beta=1.0,
        sampler=qg.DLL(),
        couplings=(coupling,),
        grid=qg.TimeGrid(step=0.7, repeats=(1,)),
        weights=weights,
    )
    half = expm(0.35j * outer.to_matrix())
    step = half @ expm(0.7j * inner.to_matrix()) @ half
    sharp = sum(
        weight * v @ coupling.to_matrix() @ v.conj().T
        for weight, v in zip(weights, (step.conj().T, step), strict=True)
    )
    factor = first_order_factor(sharp, sharp.conj().T)
    expected = between_paulis(factor.conj().T @ factor / 2)
    assert matrix_of(ChainParent(factors, Delta(), range(4)), 3) == pytest.approx(
        expected, abs=1e-5
    )


def test_the_bond_dimension_is_bounded():
    dynamics = check_dynamics(qg.models.heisenberg(8), 1.0, "dll-gaussian", None)
    tensors, _ = ChainParent(dynamics, Delta(), range(8)).operator(4, Truncation(1e-7, 20))
    assert 10 < max(len(tensor) for tensor in tensors) <= 20
