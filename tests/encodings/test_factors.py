"""Each block-encoding's matrix, from its lowered gates, against the paper's dense operator."""

from functools import partial

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp
from scipy.linalg import expm

import qgibbs_circuits as qg
from qgibbs_circuits.plans.factors import FourierFactors
from tests.references import (
    WEIGHTS,
    dll_factors,
    first_order_factor,
    pauli_sums,
    random_hamiltonian,
    site_paulis,
)

BETA = 0.8
SUMS = [
    SparsePauliOp(["XI", "YZ", "II"], [0.5, -0.8, 0.3]),
    SparsePauliOp(["IY"], [-2.0]),
    SparsePauliOp(["ZX", "YY"], [0.7, 0.2]),
]


def complex_q(nu):
    return np.exp(-(nu**2) / 6) * (1 + 0.4j * nu)


def distance(encoding, blocks):
    """The spectral distance to the stacked blocks, padded with zero rows."""
    matrix, expected = encoding.matrix(), np.vstack(blocks)
    assert matrix.shape == encoding.shape
    return np.linalg.norm(matrix - np.pad(expected, [(0, len(matrix) - len(expected)), (0, 0)]), 2)


@pytest.mark.parametrize(
    ("sampler", "q", "couplings"),
    [
        ("dll-gaussian", partial(WEIGHTS["dll-gaussian"], beta=BETA), None),
        ("dll-gaussian", partial(WEIGHTS["dll-gaussian"], beta=BETA), SUMS[:1]),
        ("dll-metropolis", partial(WEIGHTS["dll-metropolis"], beta=BETA), SUMS),
        (qg.DLL(complex_q), complex_q, site_paulis(2, "YZ")),
    ],
)
def test_factors_and_their_lcu(sampler, q, couplings):
    hamiltonian = random_hamiltonian(2, 3)
    factors = qg.design_factors(hamiltonian, BETA, sampler=sampler, couplings=couplings, error=1e-3)
    pairs = [dll_factors(hamiltonian, BETA, a, q) for a in couplings or site_paulis(2, "XYZ")]
    sharp, flat = qg.b_sharp(factors), qg.b_flat_transpose(factors)
    assert distance(sharp, [s for s, _ in pairs]) <= sharp.error + 1e-12 <= 1e-3
    assert distance(flat, [f.T for _, f in pairs]) <= flat.error + 1e-12
    stacked = [first_order_factor(*pair) / np.sqrt(2) for pair in pairs]
    for encoding in (qg.b_lean(factors), qg.b_stacked(sharp, flat)):
        assert distance(encoding, stacked) <= encoding.error <= 1.5e-3


def test_the_papers_stack_over_the_quadrature():
    hamiltonian, q = random_hamiltonian(1, 4), partial(WEIGHTS["dll-gaussian"], beta=BETA)
    factors = qg.design_factors(hamiltonian, BETA, error=1e-3)
    quadrature = qg.design_quadrature(factors, error=0.05)
    encoding = qg.b_stacked(qg.b_sharp(factors), qg.b_flat_transpose(factors), quadrature)

    times = quadrature.grid.times
    spacing = times[1] - times[0]
    np.testing.assert_allclose(
        times, spacing * (np.arange(len(times)) - len(times) / 2), atol=1e-12
    )
    blocks = []
    for coupling in site_paulis(1, "XYZ"):
        for time in times:
            u = expm(1j * time * hamiltonian.to_matrix())
            pair = (u @ b @ u.conj().T for b in dll_factors(hamiltonian, BETA, coupling, q))
            weight = spacing / (BETA * np.cosh(2 * np.pi * time / BETA))
            blocks.append(np.sqrt(weight) * first_order_factor(*pair))
    assert distance(encoding, blocks) <= encoding.error < 0.01
    assert list(encoding.registers) == ["system", "copy", "quadrature", "time", "jump", "branch"]


@settings(max_examples=15)
@example(SparsePauliOp("ZI"), [SparsePauliOp("XI")], 0)  # the one weight is a global phase
@given(pauli_sums(2), st.lists(pauli_sums(2, 3), min_size=1, max_size=5), st.integers(0, 2))
def test_lean_equals_stacked_for_any_weights(hamiltonian, couplings, width):
    rng = np.random.default_rng(width)
    weights = tuple(rng.normal(size=2**width) + 1j * rng.normal(size=2**width))
    grid = qg.TimeGrid(0.4, (1, 2)[:width])
    factors = FourierFactors(
        hamiltonian, 1.0, sampler=qg.DLL(), couplings=tuple(couplings), grid=grid, weights=weights
    )
    stacked = qg.b_stacked(qg.b_sharp(factors), qg.b_flat_transpose(factors))
    np.testing.assert_allclose(qg.b_lean(factors).matrix(), stacked.matrix(), atol=1e-9)


def test_stacking_a_users_own_factors_of_unequal_subnormalisation():
    factors = []
    for angle, alpha in [(0.4, 1.0), (1.1, 3.0)]:
        circuit = QuantumCircuit(2, global_phase=angle)
        circuit.rxx(angle, 0, 1)
        circuit.ry(angle, 0)
        factors.append(
            qg.BlockEncoding(circuit, input_projector=[1], output_projector=[1], alpha=alpha)
        )
    expected = first_order_factor(factors[0].matrix(), factors[1].matrix().T) / np.sqrt(2)
    np.testing.assert_allclose(qg.b_stacked(*factors).matrix(), expected, atol=1e-10)


def test_builders_refuse_what_they_cannot_take():
    one, two = (qg.design_factors(qg.models.tfim(n), 0.1, error=0.1) for n in (1, 2))
    with pytest.raises(qg.InputError, match="design_factors"):
        qg.b_sharp(qg.models.tfim(2))
    with pytest.raises(qg.InputError, match="same qubits"):
        qg.b_stacked(qg.b_sharp(one), qg.b_flat_transpose(two))
    with pytest.raises(qg.InputError, match="quadrature is for 2 qubits"):
        qg.b_stacked(qg.b_sharp(one), qg.b_flat_transpose(one), qg.design_quadrature(two))
    with pytest.raises(qg.InputError, match=r"plan\.factors"):
        qg.design_factors(qg.models.tfim(2), 1.0, sampler="dll")
