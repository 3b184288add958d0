"""The syntheses that trade rotations for Toffoli logic, against matrices."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, SparsePauliOp, random_clifford
from scipy.linalg import expm

from qgibbs_circuits.encodings.local.table import ratio_table
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.controlled_swaps import Swap, controlled_swaps
from qgibbs_circuits.gates.hamming import equal_terms, phase_by_weight
from qgibbs_circuits.gates.partial_multiplexers import (
    compute_bit,
    load_amplitudes,
    partial_rotation,
)
from qgibbs_circuits.gates.pauli_select import Choice, pauli_select
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.objectives.t import T
from qgibbs_circuits.qsvt.projector_phase import projector_phase, rotation_on_zeros
from qgibbs_circuits.resources.tally import tally, totals
from tests.encodings import sparse

SEEDS = st.integers(0, 10**6)


def counts(block):
    return totals(tally(block).gates)


def image(block, state):
    """The amplitudes that the lowered gates make of a basis state."""
    return sparse.run(sparse.lowered_gates(block.definition), block.num_qubits, state)


@pytest.mark.parametrize("swaps", [2, 3, 4])
def test_swaps_that_share_t_gates_are_exact(swaps):
    pairs = [(2 * k + 1, 2 * k + 2) for k in range(swaps)]
    block = Block("swaps", 2 * swaps + 1, controlled_swaps(Swap.EXACT, 0, pairs, T.gate_cost))
    expected = QuantumCircuit(block.num_qubits)
    for pair in pairs:
        expected.cswap(0, *pair)
    for state in np.random.default_rng(0).integers(2**block.num_qubits, size=12).tolist():
        sparse.assert_same_amplitudes(
            image(block, state), image(Block.from_circuit("cswaps", expected), state)
        )
    assert (counts(block)["t"], counts(block)["toffoli"]) == (4 * swaps + 3, swaps)


@pytest.mark.parametrize("work", [0, 1, 2, 9])
@pytest.mark.parametrize("watched", [0, 1, 2, 3, 4, 5, 6, 9, 10])
def test_a_projector_phase_has_one_rotation(watched, work):
    width = watched + 1 + work
    block = Block(
        "phase", width, projector_phase(0.37, range(watched), watched, range(watched + 1, width), T)
    )
    drawn = np.random.default_rng(watched).integers(2 ** (watched + 1), size=4).tolist()
    for state in {0, *(1 << k for k in range(watched + 1)), *drawn}:
        sign = (-1) ** (bool(state % 2**watched) + (state >> watched))
        sparse.assert_same_amplitudes(image(block, state), {state: np.exp(0.37j * sign)})
    assert counts(block)["rotation"] == 1
    assert not work or counts(block)["t"] == 8 * max(watched - 1, 0)


@pytest.mark.parametrize("axis", "XYZ")
def test_a_rotation_on_zeros_has_two_rotations(axis):
    block = Block("turn", 4, rotation_on_zeros(axis, 0.6, [0, 1, 2], 3, T))
    generator = np.kron(SparsePauliOp(axis).to_matrix(), np.diag(np.eye(8)[0]))
    np.testing.assert_allclose(Operator(block).data, expm(-0.3j * generator), atol=1e-12)
    assert counts(block)["rotation"] == 2


@given(SEEDS, st.integers(1, 5))
def test_a_bit_is_computed_without_rotations(seed, width):
    rng = np.random.default_rng(seed)
    keys = rng.permutation(2**width)[: rng.integers(1, min(2**width, 12) + 1)]
    bits = rng.integers(2, size=len(keys))
    block = Block("bit", width + 1, compute_bit(keys, bits, range(width), width, T.gate_cost))
    for key, bit in zip(keys.tolist(), bits.tolist(), strict=True):
        assert list(image(block, key)) == [bit << width | key]
    assert counts(block)["rotation"] == 0


@pytest.mark.parametrize("axis", "XYZ")
def test_few_distinct_angles_take_one_rotation_each(axis):
    keys, angles = np.arange(16), np.full(16, 0.3)
    angles[[5, 14]] = 1.1, -0.4
    block = Block("turn", 5, partial_rotation(axis, keys, angles, range(4), 4, T.gate_cost))
    generator = np.kron(SparsePauliOp(axis).to_matrix(), np.diag(angles))
    np.testing.assert_allclose(Operator(block).data, expm(-0.5j * generator), atol=1e-12)
    assert counts(block)["rotation"] == 3


@pytest.mark.parametrize("size", [3, 12, 100, 201])
def test_a_uniform_superposition_takes_few_rotations(size):
    width = size.bit_length()
    steps = load_amplitudes(np.arange(size), np.ones(size), range(width), width, T.gate_cost)
    block = Block("uniform", width, steps)
    sparse.assert_same_amplitudes(image(block, 0), dict.fromkeys(range(size), size**-0.5))
    assert counts(block)["rotation"] <= 2 * size.bit_count()


@given(SEEDS, st.integers(3, 7))
def test_hamming_weight_phasing_of_any_commuting_strings(seed, count):
    rng, width = np.random.default_rng(seed), 3
    diagonal = [f"{k:03b}".translate({48: "I", 49: "Z"}) for k in rng.permutation(7)[:count] + 1]
    strings = SparsePauliOp(diagonal).paulis.evolve(random_clifford(width, seed))
    hamiltonian = SparsePauliOp(strings, 0.7 * rng.choice([-1, 1], count))
    block = phase_by_weight(terms_of(hamiltonian), 0.4, width)
    state = int(rng.integers(8))
    expected = expm(0.4j * hamiltonian.to_matrix())[:, state]
    sparse.assert_same_amplitudes(image(block, state), dict(enumerate(expected)))
    assert counts(block)["rotation"] == count.bit_length()


def test_equal_terms_are_batched_to_fit_the_work_qubits():
    ring = [("ZZ", [k, (k + 1) % 12], 1.0) for k in range(12)]
    terms = terms_of(SparsePauliOp.from_sparse_list([*ring, ("Z", [0], 0.3)], 12))
    for work, sizes in [(0, []), (1, [3] * 4), (4, [7, 5]), (10, [11]), (11, [12])]:
        batches, others = equal_terms(terms, work)
        assert [len(batch) for batch in batches] == sizes
        assert len(others) == 13 - sum(sizes)
        assert all(phase_by_weight(batch, 1.0, 12).num_qubits <= 12 + work for batch in batches)


@settings(max_examples=8)
@given(SEEDS, st.integers(1, 12))
def test_a_table_gives_each_ratio_to_its_last_digit(seed, digits):
    rng = np.random.default_rng(seed)
    keys, ratios = rng.permutation(16)[:5], np.r_[-1, 0, 1, rng.uniform(-1, 1, 2)]
    block = ratio_table(keys, ratios, 4, digits)
    states = [key << digits + 1 for key in keys.tolist()]
    found = [image(block, state).get(state, 0) for state in states]
    np.testing.assert_allclose(found, ratios, atol=2.0**-digits + 1e-12, rtol=0)
    assert counts(block)["rotation"] == 0


def test_a_controlled_select_has_no_rotation():
    labels = ["IX", "IZ", "YI", "XI", "ZY", "XX", "ZI"]
    signs = [1, -1, -1, 1, -1, 1, -1]
    choices = [
        Choice(k, sign, terms_of(SparsePauliOp(label))[0].string)
        for k, (label, sign) in enumerate(zip(labels, signs, strict=True))
    ]
    block = pauli_select(choices, range(2, 5), 5, T.gate_cost).with_control()
    control = 1 << block.num_qubits - 1
    for k, (label, sign) in enumerate(zip(labels, signs, strict=True)):
        state = k << 2 | k % 4
        sparse.assert_same_amplitudes(image(block, state), {state: 1})
        expected = sparse.column(SparsePauliOp(label, sign), state | control)
        sparse.assert_same_amplitudes(image(block, state | control), expected)
    assert counts(block)["rotation"] == 0
