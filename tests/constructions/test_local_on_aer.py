"""Whole programs of the local construction, on plain Aer."""

import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp, Statevector

import qgibbs_circuits as qg
from tests.references import heralded, random_hamiltonian, tfd


def chain(sites):
    rng = np.random.default_rng(sites)
    terms = [("XY", [s, s + 1], rng.uniform(0.4, 0.8)) for s in range(sites - 1)]
    terms += [("Z", [s], rng.uniform(0.4, 0.8)) for s in range(sites)]
    return SparsePauliOp.from_sparse_list(terms, sites)


def predicted(program):
    """P(√(𝔹†𝔹)/α)|start>, from the public factors and polynomial alone."""
    parent = sum(b.to_matrix().conj().T @ b.to_matrix() for b in program.parent_factors())
    np.testing.assert_allclose(program.parent_hamiltonian().to_matrix(), parent, atol=1e-12)
    values, vectors = np.linalg.eigh(parent)
    assert values[1] == pytest.approx(program.plan.gap, rel=1e-5)
    response = program.plan.polynomial(np.sqrt(np.abs(values)) / program.plan.alpha)
    return vectors @ (response * (vectors.conj().T @ Statevector(program.warm_start).data))


@pytest.mark.parametrize(
    ("hamiltonian", "options"),
    [
        (random_hamiltonian(1, 1), {"warm_start": "bell", "infidelity": 1e-8}),
        (random_hamiltonian(2, 2), {"warm_start": "bell", "infidelity": 1e-6}),
        (
            random_hamiltonian(2, 3),
            {
                "couplings": [
                    SparsePauliOp(["XI", "ZY"], [1, 0.5]),
                    SparsePauliOp("IX"),
                    SparsePauliOp("YZ"),
                    SparsePauliOp("IZ"),
                ]
            },
        ),
        (chain(3), {"infidelity": 1e-4}),
        (chain(4), {}),
    ],
)
def test_the_state_is_the_predicted_one_and_meets_the_request(hamiltonian, options):
    program = qg.compile_tfd(hamiltonian, 1.0, construction="local", **options)
    state, expected = heralded(program.circuit, hamiltonian.num_qubits), predicted(program)
    phase = np.vdot(expected, state) / np.vdot(expected, expected)
    np.testing.assert_allclose(state, phase / abs(phase) * expected, atol=1e-8)
    fidelity = abs(np.vdot(tfd(hamiltonian, 1.0), state)) ** 2 / np.vdot(state, state).real
    assert 1 - fidelity <= options.get("infidelity", 1e-3)


def test_too_many_strings_are_refused_by_name_and_the_default_takes_lean():
    cold = qg.models.heisenberg(7)
    with pytest.raises(qg.PlanningError, match=r"limit of 1024 strings.*construction='lean'"):
        qg.compile_tfd(cold, 3.0, construction="local", warm_start="bell")
    assert qg.compile_tfd(qg.models.syk(10, j=4), 2.0, infidelity=0.05).plan.construction == "lean"


def test_what_only_one_construction_has():
    hamiltonian = qg.models.tfim(2)
    with pytest.raises(qg.InputError, match="no ckg sampler"):
        qg.compile_tfd(hamiltonian, 1.0, construction="local", sampler="ckg")
    with pytest.raises(qg.InputError, match="construction='local'"):
        qg.compile_tfd(hamiltonian, 1.0, construction="lean").parent_factors()
    assert qg.compile_tfd(hamiltonian, 1.0, gap=0.1, infidelity=1e-8).plan.construction == "lean"
