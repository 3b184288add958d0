from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp, random_statevector

import qgibbs_circuits as qg
from qgibbs_circuits.encodings.local.choice import blueprints
from qgibbs_circuits.encodings.local.encoding import encode_blueprint
from qgibbs_circuits.gates.lowering import lowered_cx
from qgibbs_circuits.gates.simulation import final_amplitudes
from qgibbs_circuits.objectives import OBJECTIVES
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.qsvt.threshold import cost_per_degree
from qgibbs_circuits.resources.tally import tally
from tests import references
from tests.encodings import sparse
from tests.encodings.local_cases import (
    assert_column,
    assert_matrix,
    dense_blocks,
    disordered,
    every_design,
    further_neighbours,
    local_factors,
    local_rows,
    series,
    shuffled,
    tfim,
)


@pytest.mark.parametrize("sites", [1, 2, 3])
def test_the_matrix_is_the_stack_of_the_factors(sites):
    factors = series(disordered(tfim(sites)), order=1)
    encoding = qg.b_local(factors)
    assert_matrix(encoding, dense_blocks(factors), local_rows(factors))
    assert encoding.alpha >= 2**0.5 * factors.alpha * (1 - 1e-12)


@pytest.mark.parametrize(("sites", "periodic"), [(2, False), (3, True), (4, False), (5, True)])
def test_many_designs_give_the_columns_of_the_factors(sites, periodic):
    factors = series(disordered(tfim(sites, periodic=periodic), sites))
    fetched = set()
    for seed, blueprint in list(enumerate(every_design(factors)))[sites % 2 :: 2]:
        encoding = encode_blueprint(blueprint)
        assert_column(encoding, factors, blueprint.rows.tolist(), seed)
        assert not (blueprint.style.narrow and encoding.work)
        if blueprint.weights.split == "own":
            assert encoding.alpha == pytest.approx(2**0.5 * factors.alpha)
        fetched.add("site" in encoding.registers)
    assert fetched == {False, True}


@pytest.mark.parametrize(
    ("hamiltonian", "order"),
    [
        pytest.param(tfim(37), 2, id="open"),
        pytest.param(tfim(20), 3, id="wide"),
        pytest.param(tfim(24, periodic=True), 2, id="periodic"),
        pytest.param(shuffled(tfim(23, periodic=True)), 2, id="shuffled prime ring"),
        pytest.param(shuffled(disordered(tfim(20))), 2, id="disordered"),
        pytest.param(shuffled(further_neighbours(21)), 1, id="further neighbours"),
        pytest.param(shuffled(tfim((10, 2))), 2, id="ladder"),
        pytest.param(qg.models.hubbard(10), 1, id="hubbard"),
        pytest.param(tfim((4, 4)), 2, id="grid"),
        pytest.param(shuffled(tfim((6, 5), periodic=True)), 1, id="torus"),
    ],
)
def test_large_lattices_are_fetched(hamiltonian, order):
    factors = series(hamiltonian, order=order)
    encoding = qg.b_local(factors)
    assert "site" in encoding.registers
    assert_column(encoding, factors, local_rows(factors))


@settings(max_examples=20)
@given(st.data())
def test_any_pauli_sums_on_any_graph(data):
    qubits = data.draw(st.integers(1, 5))
    sums = references.pauli_sums(qubits)
    couplings = data.draw(st.lists(sums, min_size=1, max_size=4))
    sharps = [(data.draw(sums) + 1j * data.draw(sums)).simplify() for _ in couplings]
    factors = local_factors(data.draw(sums), couplings, sharps)
    blueprint = data.draw(st.sampled_from(list(every_design(factors))))
    assert_column(encode_blueprint(blueprint), factors, blueprint.rows.tolist())


def test_the_lcus_of_the_factors_compose():
    factors = series(disordered(tfim(2)), "XZ", order=1)
    sharps = np.array([sharp.to_matrix() for sharp in factors.sharps])
    sharp, flat = qg.b_sharp(factors), qg.b_flat_transpose(factors)
    assert_matrix(sharp, sharps, range(4))
    assert_matrix(flat, sharps.conj(), range(4))
    for encoding in (qg.b_stacked(sharp, flat), qg.b_lean(factors)):
        assert_column(encoding, factors, range(4))


@pytest.mark.parametrize("hamiltonian", [disordered(tfim(3)), tfim(4)])
def test_the_window_stays_fetched_through_the_filter(hamiltonian):
    factors = series(hamiltonian, "Z", order=1)
    encoding = encode_blueprint(
        next(blueprint for blueprint in blueprints(factors) if blueprint.network)
    )
    threshold = qg.singular_value_threshold(encoding, edge=0.4, degree=4)
    start = random_statevector(4**hamiltonian.num_qubits, seed=0).data
    kept = np.arange(len(start))
    found = final_amplitudes(threshold.gate, kept, start=start, work=threshold.work)

    stack = np.vstack(dense_blocks(factors)) / encoding.alpha
    edge = 1 - 0.4**2

    def argument(state):
        return ((1 + 0.4**2) * state - 2 * stack.conj().T @ (stack @ state)) / edge

    peak = 2 * ((1 + 0.4**2) / edge) ** 2 - 1
    expected = (2 * argument(argument(start)) - start) / peak
    np.testing.assert_allclose(threshold.alpha * found, expected, atol=1e-8)
    fetched = tally(threshold.gate).gates["fetch", "cx"]
    assert fetched < 3 * tally(encoding.gate).gates["fetch", "cx"]
    assert references.lowered(threshold.circuit).count_ops()["cx"] == threshold.two_qubit_gates


def test_work_qubits_are_cleared_whatever_the_other_ancillas_hold():
    encoding = qg.b_local(series(tfim(37), "Z"))
    gates = list(sparse.lowered_gates(encoding.circuit))
    work = sum(1 << qubit for qubit in encoding.work)
    output = sparse.run(gates, encoding.num_qubits, 2**encoding.num_qubits - 1 - work)
    assert {"address", "work"} <= encoding.registers.keys()
    assert not any(state & work for state in output)


@pytest.mark.parametrize(("shape", "most"), [(100, 1_400), ((10, 10), 2_100)])
def test_a_query_takes_about_ten_cx_a_site(shape, most):
    couplings = references.site_paulis(int(np.prod(shape)), "ZY")
    factors = qg.design_local_factors(tfim(shape), 0.3, couplings=couplings, error=0.02)
    encoding = qg.b_local(factors)
    assert cost_per_degree(encoding, CX) <= most
    assert encoding.alpha < 1.02 * 2**0.5 * factors.alpha
    counts = tally(encoding.gate)
    parts = {part for (part, _), count in counts.gates.items() if count}
    assert parts == {"fetch", "sites", "routing", "weights", "couplings"}
    assert counts.calls == {"b_sharp": 1, "b_flat_transpose": 1, "couplings": 1}


def test_a_graph_that_is_no_lattice_gets_a_plain_lcu():
    rng = np.random.default_rng(0)
    bonds = [("ZZ", rng.choice(24, 2, replace=False).tolist(), 1) for _ in range(40)]
    fields = [("X", [site], 1) for site in range(24)]
    factors = series(SparsePauliOp.from_sparse_list(bonds + fields, 24), "Y", order=1)
    encoding = qg.b_local(factors)
    assert "jump" in encoding.registers
    assert_column(encoding, factors, range(24))


def test_couplings_may_be_sums_repeated_or_missing():
    hamiltonian = tfim(20)
    bonds = [[("XY", [k, k + 1], 1), ("Z", [k], 0.5)] for k in (*range(12), 3, *range(15, 19))]
    couplings = [SparsePauliOp.from_sparse_list(terms, 20) for terms in bonds]
    factors = series(hamiltonian, order=1, couplings=couplings)
    encoding = qg.b_local(factors)
    assert "site" in encoding.registers
    assert_column(encoding, factors, local_rows(factors))


def test_small_systems_stay_narrow_enough_to_simulate():
    assert qg.b_local(series(disordered(tfim(5)), "XYZ", order=3)).num_qubits < 24


def test_the_objective_chooses_the_gates(monkeypatch):
    wasteful = replace(CX, name="wasteful", gate_cost=lambda gate: -lowered_cx(gate))
    monkeypatch.setitem(OBJECTIVES, "wasteful", wasteful)
    factors = series(tfim(12), order=1)
    costly = replace(factors, objective="wasteful")
    assert qg.b_local(costly).two_qubit_gates > qg.b_local(factors).two_qubit_gates
    assert_column(qg.b_local(costly), costly, local_rows(costly))


@pytest.mark.parametrize(
    ("sharps", "message"),
    [
        ([SparsePauliOp(["X", "X"])], "twice"),
        ([SparsePauliOp("X", 0)], "not all zero"),
        ([SparsePauliOp("XX")], "one factor on 1 qubits"),
        ([], "one factor on 1 qubits"),
    ],
)
def test_malformed_factors_are_refused(sharps, message):
    with pytest.raises(qg.InputError, match=message):
        qg.b_local(local_factors(tfim(1), [SparsePauliOp("X")], sharps))


def test_other_factors_are_refused():
    with pytest.raises(qg.InputError, match="Use b_lean"):
        qg.b_local(qg.design_factors(tfim(1), 1.0))
