"""The objective "t", the Clifford+T circuit, and what is reported of it."""

import json
import math
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm3, qpy, transpile
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.cli import main
from qgibbs_circuits.resources.tally import tally
from tests.encodings.local_cases import assert_column, disordered, local_rows, series
from tests.references import heralded, innermost_gates, outcome, random_hamiltonian, tfd

ONE, TWO = random_hamiltonian(1, 2), random_hamiltonian(2, 0)
BASIS = {"h", "s", "sdg", "x", "y", "z", "cx", "cy", "cz", "t", "tdg"}


@pytest.fixture(scope="module")
def program():
    return qg.compile_tfd(ONE, 1.0, objective="t", warm_start="bell", infidelity=0.03)


def t_gates(circuit):
    gates = innermost_gates(circuit)
    assert set(gates) <= BASIS | {"measure", "reset"}
    return gates["t"] + gates["tdg"]


@pytest.mark.parametrize(
    ("hamiltonian", "options"),
    [
        (TWO, {"construction": "lean"}),
        (TWO, {"construction": "local", "warm_start": "bell"}),
        (ONE, {"warm_start": "bell", "amplify": True, "infidelity": 1e-6}),
        (ONE, {"construction": "paper", "warm_start": "bell", "infidelity": 0.02}),
    ],
)
def test_the_clifford_t_circuit_meets_the_request_on_plain_aer(hamiltonian, options):
    program = qg.compile_tfd(hamiltonian, 1.0, objective="t", **options)
    circuit, counts = program.clifford_t(), program.resources()
    assert (t_gates(circuit), counts.t_source) == (counts.t_gates, "counted")
    kept = heralded(circuit, hamiltonian.num_qubits)
    success = np.vdot(kept, kept).real
    assert 1 - abs(np.vdot(tfd(hamiltonian, 1.0), kept)) ** 2 / success <= counts.infidelity
    assert success == pytest.approx(counts.success_probability, rel=0.01)


@pytest.mark.parametrize("objective", ["cx", "t"])
@pytest.mark.parametrize("start", ["anneal", qg.Dissipative(time=0.2)])
def test_a_start_that_measures_is_lowered_and_counted(start, objective):
    program = qg.compile_tfd(3 * ONE, 1.0, warm_start=start, objective=objective)
    assert t_gates(program.clifford_t()) == pytest.approx(program.resources().t_gates, rel=0.05)


def test_equal_terms_share_rotations_and_keep_the_state():
    ring = qg.models.tfim(3, periodic=True)
    options = {"construction": "lean", "warm_start": "bell", "infidelity": 0.01}
    program = qg.compile_tfd(ring, 0.5, objective="t", **options)
    assert outcome(program, ring, 0.5)[0] <= 0.01
    large = qg.compile_tfd(qg.models.tfim(30), 1.0, gap=0.3, overlap=0.9).plan.factors
    cx, t = (tally(qg.b_lean(replace(large, objective=name)).gate).gates for name in ("cx", "t"))
    assert 5 * t["evolution", "rotation"] < cx["evolution", "rotation"]


@pytest.mark.parametrize(
    ("hamiltonian", "letters"),
    [
        (qg.models.tfim(20), "ZY"),
        (disordered(qg.models.tfim(9)), "X"),
        (qg.models.tfim((3, 4)), "Y"),
    ],
)
def test_the_gates_with_a_table_give_the_columns_of_the_factors(hamiltonian, letters):
    factors = replace(series(hamiltonian / 2, letters, order=1), objective="t")
    encoding = qg.b_local(factors)
    assert "digit" in encoding.registers
    assert_column(encoding, factors, local_rows(factors))


def test_a_stored_plan_with_a_table_still_gives_its_state():
    program = qg.load_program(Path(__file__).parents[1] / "storage" / "format_2" / "table.json")
    assert (program.resources().objective, "digit" in program.encoding.registers) == ("t", True)
    state = program.simulate("emulate").state.data
    infidelity = 1 - abs(np.vdot(tfd(qg.models.tfim(7), 0.8), state)) ** 2
    assert infidelity == pytest.approx(program.plan.budget.total, abs=1e-9)


def test_the_start_takes_long_strings_where_only_rotations_cost():
    chain = qg.models.heisenberg(5)
    options = {"construction": "lean", "warm_start": "rotations", "infidelity": 0.02}
    cx, t = (qg.compile_tfd(chain, 1.0, objective=name, **options) for name in ("cx", "t"))
    assert t.plan.overlap > cx.plan.overlap
    assert t.resources().t_gates_per_success < cx.resources().t_gates_per_success


def test_the_parts_of_the_count_add_up():
    counts = qg.compile_tfd(qg.models.tfim(9), 1.0, gap=0.3, overlap=0.9, objective="t").resources()
    logic = counts.bare_t_gates + 4 * counts.toffolis
    each = (counts.t_gates - logic) / counts.rotations
    assert 30 < each < 2 + 3.05 * math.log2(1 / counts.rotation_error)
    assert counts.toffolis / 2 <= counts.toffolis_with_measurement < counts.toffolis
    measuring = counts.bare_t_gates + 4 * counts.toffolis_with_measurement
    assert 15 < (counts.t_gates_with_measurement - measuring) / counts.rotations < 25
    assert counts.to_dict()["sources"]["t_gates_with_measurement"] == "estimated"


def test_the_t_depth_bounds_that_of_the_circuit(program):
    plain = transpile(program.clifford_t(), basis_gates=sorted(BASIS), optimization_level=0)
    depth = plain.depth(lambda step: step.name in ("t", "tdg"))
    assert depth <= program.resources().t_depth <= 1.5 * depth


def test_a_degree_without_phases_is_still_counted():
    counts = qg.compile_tfd(
        qg.models.tfim(9), 1.0, gap=1e-7, overlap=0.5, objective="t"
    ).resources()
    assert counts.t_source == "estimated"
    assert counts.t_gates > 1000 * counts.queries > 10**7


def test_the_circuit_is_saved_like_any_other(program, tmp_path):
    for name in ("c.qpy", "c.qasm"):
        program.save(tmp_path / name, clifford_t=True)
        assert qg.load_program(tmp_path / name).resources() == program.resources()
    with open(tmp_path / "c.qpy", "rb") as file:
        circuits = [qpy.load(file)[0], qasm3.load(str(tmp_path / "c.qasm"))]
    for circuit in circuits:
        assert t_gates(circuit) == program.resources().t_gates
        np.testing.assert_allclose(
            heralded(circuit, 1), heralded(program.clifford_t(), 1), atol=1e-9
        )
    for path, options in [("plan.json", {}), ("c.qasm", {"backend": "aer"})]:
        with pytest.raises(qg.InputError, match="Clifford"):
            program.save(tmp_path / path, clifford_t=True, **options)


def test_physical_counts_are_those_of_the_estimator(program):
    pytest.importorskip("qdk", reason="needs the extra 'physical'")
    from qdk.estimator import LogicalCounts

    counts = program.resources()
    direct = LogicalCounts(counts.logical_counts()).estimate({"errorBudget": 0.01})
    found, better = (counts.physical(rate, error_budget=0.01) for rate in (1e-3, 1e-5))
    assert found.physical_qubits == direct["physicalCounts"]["physicalQubits"]
    assert found.seconds == pytest.approx(direct["physicalCounts"]["runtime"] * 1e-9)
    assert found.seconds_per_success == pytest.approx(found.seconds / counts.success_probability)
    assert better.code_distance < found.code_distance
    for rate in (0, 0.01, "low", 0.00999):
        with pytest.raises(qg.InputError, match=r"error.rate"):
            counts.physical(rate)


def test_the_command_reports_physical_counts(capsys):
    pytest.importorskip("qdk", reason="needs the extra 'physical'")
    command = ["resources", "tfim:1", "--beta", "1", "--objective", "t", "--physical"]
    assert main([*command, "--error-rate", "1e-4", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["objective"], report["physical"]["error_rate"]) == ("t", 1e-4)
    assert main(command) == main([*command, "--csv"]) == 0
    text = capsys.readouterr().out
    assert "code distance" in text
    assert "physical.code_distance" in text


def test_telemetry_is_off_before_the_estimator_is_imported():
    script = """
import os, sys
from qgibbs_circuits.resources import physical
physical.import_extra = lambda *_: sys.exit(os.environ.get("QDK_PYTHON_TELEMETRY", "on"))
assert "qdk" not in sys.modules
physical.load_estimator()
"""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("QDK")}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert done.stderr.strip() == b"none"


def test_an_unknown_objective_is_refused():
    with pytest.raises(qg.InputError, match=r"Unknown objective 'toffoli'.*cx.*t"):
        qg.compile_tfd(SparsePauliOp("Z"), 1.0, objective="toffoli")
