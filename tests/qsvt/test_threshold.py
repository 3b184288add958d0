import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyqsp import sym_qsp_opt
from qiskit import QuantumCircuit
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector, random_statevector
from scipy.special import eval_chebyt

import qgibbs_circuits as qg
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.qsvt import phases
from qgibbs_circuits.qsvt.phases import MAX_DEGREE, threshold_phases
from qgibbs_circuits.qsvt.projector_phase import projector_phase
from qgibbs_circuits.qsvt.threshold import threshold_outline
from tests.references import lowered, random_hamiltonian, tfd


def polynomial(squares, degree, edge):
    """The filter in its textbook form, as a polynomial in x²."""
    top, peak = (
        eval_chebyt(degree // 2, -1 + 2 * (x - edge**2) / (1 - edge**2)) for x in (squares, 0)
    )
    return top / peak


@given(
    st.integers(0, 1000),
    st.sets(st.integers(0, 3), max_size=3),
    st.sets(st.integers(0, 3)),
    st.sampled_from([2, 4, 6, 12]),
    st.floats(0.05, 0.9),
)
def test_threshold_of_any_encoding(seed, inputs, outputs, degree, edge):
    encoding = qg.BlockEncoding(
        random_circuit(4, 4, seed=seed), input_projector=inputs, output_projector=outputs, alpha=3.0
    )
    block = encoding.matrix() / 3
    squares, vectors = np.linalg.eigh(block.conj().T @ block)
    expected = (vectors * polynomial(squares, degree, edge)) @ vectors.conj().T
    threshold = qg.singular_value_threshold(encoding, edge=edge, degree=degree)
    np.testing.assert_allclose(threshold.matrix(), expected, atol=1e-8)
    gates = lowered(threshold.circuit).count_ops().get("cx", 0)
    assert threshold_outline(encoding, degree, CX).cx_count == threshold.two_qubit_gates == gates


def test_blocks_assembled_by_hand_project_on_the_tfd():
    hamiltonian = random_hamiltonian(1, 8)
    encoding = qg.b_lean(qg.design_factors(hamiltonian, 1.0, error=1e-5))
    edge = np.linalg.svd(encoding.matrix(), compute_uv=False)[-2] / encoding.alpha
    threshold = qg.singular_value_threshold(
        encoding, edge=edge, degree=qg.threshold_degree(edge, 1e-3)
    )
    target = tfd(hamiltonian, 1.0)
    found = np.linalg.norm(threshold.matrix() - np.outer(target, target.conj()), 2)
    assert found == pytest.approx(threshold.error, abs=5e-5)
    assert (
        threshold.error
        <= 1e-3
        < 1 / np.cosh((qg.threshold_degree(edge, 1e-3) - 2) * np.arctanh(edge))
    )


def test_a_threshold_is_itself_an_encoding():
    circuit = QuantumCircuit(2)
    circuit.cry(1.0, 0, 1)
    encoding = qg.BlockEncoding(circuit, input_projector=[1], output_projector=[1])
    once = qg.singular_value_threshold(encoding, edge=0.5, degree=2)
    twice = qg.singular_value_threshold(once, edge=0.3, degree=4)
    squares = np.abs(np.diag(once.matrix()) / once.alpha) ** 2
    np.testing.assert_allclose(twice.matrix(), np.diag(polynomial(squares, 4, 0.3)), atol=1e-8)


@pytest.mark.parametrize("watched", range(10))
@pytest.mark.parametrize("work", [0, 1, 3])
def test_projector_phase(watched, work):
    width = watched + 1 + work
    steps = projector_phase(0.37, range(watched), watched, range(watched + 1, width), CX)
    start = Statevector(
        np.kron(np.eye(1, 2**work)[0], random_statevector(2 << watched, seed=1).data)
    )
    signs = np.kron(np.ones(2**work), np.kron([1, -1], 2 * np.eye(1, 2**watched)[0] - 1))
    expected = np.exp(0.37j * signs) * start.data
    output = start.evolve(lowered(Block("phase", width, steps).definition))
    np.testing.assert_allclose(output.data, expected, atol=1e-10)


def test_phases_that_did_not_converge_are_refused(monkeypatch):
    solver = sym_qsp_opt.newton_solver
    monkeypatch.setattr(sym_qsp_opt, "newton_solver", lambda *a, **_: solver(*a, maxiter=2))
    with pytest.raises(qg.PhaseError, match="miss the polynomial"):
        threshold_phases(20, 0.2)


@pytest.mark.parametrize("degree", [7, 100, 101, 102, 600])
def test_both_solvers_give_a_chebyshev_polynomial(degree):
    found = phases.solve_phases(lambda x: 0.9 * np.cos(degree * np.arccos(x)), degree)
    x = np.cos(0.3)
    product, reflection = np.eye(2), np.array([[x, np.sin(0.3)], [np.sin(0.3), -x]])
    for phase in found:
        product = reflection @ np.diag(np.exp([1j * phase, -1j * phase])) @ product
    assert (reflection @ product)[0, 0].real == pytest.approx(0.9 * np.cos(0.3 * degree), abs=1e-9)


def test_the_second_solver_is_verified_alike(monkeypatch):
    solver = phases._by_nlft
    monkeypatch.setattr(phases, "_by_nlft", lambda series: solver(series) + 1e-8)
    with pytest.raises(qg.PhaseError, match="miss the polynomial"):
        threshold_phases(200, 0.02)


def test_a_degree_past_the_solver_is_refused():
    with pytest.raises(qg.PhaseError, match="Gate counts need no phases"):
        threshold_phases(MAX_DEGREE + 2, 1e-3)


@pytest.mark.parametrize(("edge", "degree"), [(0, 4), (1, 4), (0.5, 3), (0.5, 0), (0.5, 4.0)])
def test_bad_polynomials(edge, degree):
    encoding = qg.BlockEncoding(QuantumCircuit(1), input_projector=[], output_projector=[])
    with pytest.raises(qg.InputError, match=r"edge|degree"):
        qg.singular_value_threshold(encoding, edge=edge, degree=degree)


def test_a_work_qubit_that_is_cleared_last_is_not_used_between_queries():
    circuit = QuantumCircuit(6)
    circuit.cx(0, 5)
    circuit.x(1)
    circuit.cry(1.0, 5, 1)
    circuit.cx(0, 5)
    ancillas = {"input_projector": range(1, 5), "output_projector": range(1, 5), "work": [5]}
    threshold = qg.singular_value_threshold(
        qg.BlockEncoding(circuit, **ancillas), edge=0.4, degree=2
    )
    expected = np.diag([1, 1 - 2 * np.sin(0.5) ** 2 / (1 + 0.4**2)])
    np.testing.assert_allclose(threshold.matrix(), expected, atol=1e-8)
