"""Local factors for tests, and what their U_𝔹 must be."""

import random

import numpy as np
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.encodings.local.blueprint import Blueprint
from qgibbs_circuits.encodings.local.choice import best, blueprints, shortlist
from qgibbs_circuits.encodings.local.weights import Weights
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.plans.local_factors import LocalFactors
from tests import references
from tests.encodings import sparse

tfim = qg.models.tfim


def local_factors(hamiltonian, couplings, sharps):
    return LocalFactors(
        hamiltonian=hamiltonian,
        beta=1.0,
        sampler=qg.DLL(),
        couplings=tuple(couplings),
        grid=qg.TimeGrid(0.0, ()),
        sharps=tuple(sharps),
    )


def series(hamiltonian, letters="ZY", order=2, couplings=None):
    """Factors from the first nested commutators of e^{-H/4} A e^{H/4}."""
    couplings = couplings or references.site_paulis(hamiltonian.num_qubits, letters)
    sharps = []
    for coupling in couplings:
        total = term = coupling
        for k in range(1, order + 1):
            term = ((term @ hamiltonian - hamiltonian @ term) / (4 * k)).simplify()
            total += term
        sharps.append(total.simplify())
    return local_factors(hamiltonian, couplings, sharps)


def disordered(hamiltonian, seed=0):
    """Random strengths, and fields along Y that make it complex."""
    rng, qubits = np.random.default_rng(seed), hamiltonian.num_qubits
    total = SparsePauliOp.sum([hamiltonian, *references.site_paulis(qubits, "Y")])
    return SparsePauliOp(total.paulis, total.coeffs * rng.uniform(0.5, 1.5, len(total)))


def shuffled(hamiltonian):
    return hamiltonian.apply_layout(
        np.random.default_rng(1).permutation(hamiltonian.num_qubits).tolist()
    )


def further_neighbours(sites):
    ring = [("XX", [site, (site + 2) % sites], 0.4) for site in range(sites)]
    return tfim(sites, periodic=True) + SparsePauliOp.from_sparse_list(ring, sites)


def assert_column(encoding, factors, rows, seed=0):
    """One column of the lowered gates is that of the factors, and all work qubits are cleared."""
    size, draw = factors.hamiltonian.num_qubits, random.Random(seed).getrandbits
    system, copy = draw(size), draw(size)
    index = sorted(set(encoding.input_projector) - set(encoding.output_projector))
    expected = {}
    for row, sharp in zip(rows, factors.sharps, strict=True):
        top = sum((row >> k & 1) << qubit for k, qubit in enumerate(index))
        for state, value in sparse.column(sharp, system).items():
            expected[top | copy << size | state] = value
        for state, value in sparse.column(sharp, copy).items():
            place = top | state << size | system
            expected[place] = expected.get(place, 0) - value.conjugate()

    gates = list(sparse.lowered_gates(encoding.circuit))
    output = sparse.run(gates, encoding.num_qubits, copy << size | system)
    watched, work = (sum(1 << q for q in qs) for qs in (encoding.output_projector, encoding.work))
    assert not any(state & work for state in output)
    found = {s: 2**0.5 * encoding.alpha * value for s, value in output.items() if not s & watched}
    sparse.assert_same_amplitudes(found, expected)
    assert sum(matrix is None for matrix, *_ in gates) == encoding.two_qubit_gates


def dense_blocks(factors):
    sharps = [sharp.to_matrix() for sharp in factors.sharps]
    return np.array([references.first_order_factor(b, b.conj().T) for b in sharps]) / 2**0.5


def assert_matrix(encoding, blocks, rows):
    found = encoding.matrix().reshape(-1, *blocks.shape[1:])
    expected = np.zeros_like(found)
    expected[rows] = blocks
    np.testing.assert_allclose(found, expected, atol=1e-10)


def local_rows(factors):
    return best(shortlist(factors)).rows.tolist()


def every_design(factors):
    for blueprint in blueprints(factors):
        for pooled, narrow in [(False, False), (True, True), (True, False)]:
            weights = Weights(blueprint.placement, "pooled" if pooled else "own")
            style = blueprint.style._replace(packed=pooled, narrow=narrow)
            yield Blueprint(blueprint.placement, weights, CX, style, addressed=not narrow)
