import csv
import io
import json
import math

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit.synthesis import OneQubitEulerDecomposer, gridsynth_rz

import qgibbs_circuits as qg
from qgibbs_circuits.qsvt import phases
from qgibbs_circuits.warm_starts import rotations
from tests.references import random_hamiltonian, tfd

ONE, TWO = random_hamiltonian(1, 2), random_hamiltonian(2, 0)
SAMPLERS = ["dll", "dll-gaussian", "dll-metropolis", "ckg", "ckg-metropolis", "davies"]
SAMPLERS.append(qg.Kossakowski(lambda nu: np.diag(np.exp(-nu / 2))))


@pytest.mark.parametrize(
    ("hamiltonian", "options"),
    [
        (qg.models.tfim(5), {"construction": "lean"}),
        (qg.models.tfim(4), {"construction": "local"}),
        (qg.models.syk(6), {"sampler": "dll-gaussian", "infidelity": 1e-4}),
        (TWO, {"warm_start": random_circuit(4, 4, seed=3)}),
        (TWO, {"construction": "paper", "infidelity": 0.1}),
        (TWO, {"warm_start": "bell", "amplify": True}),
        (3 * TWO, {"warm_start": "anneal"}),
        (ONE, {"warm_start": qg.Dissipative(time=0.3)}),
        (qg.models.heisenberg(9, j=0.2), {"gap": 2, "overlap": 0.9, "warm_start": "clusters"}),
        (qg.models.tfim(3, h=0), {"sampler": "davies", "gap": 0.3, "overlap": 0.3}),
        *(
            (ONE / 4, {"sampler": sampler, "construction": construction, "infidelity": 0.2})
            for construction in ("lean", "paper")
            for sampler in SAMPLERS
        ),
        (SparsePauliOp("Y"), {"couplings": [SparsePauliOp(["X", "Y"]), SparsePauliOp("Z")]}),
    ],
)
def test_counts_equal_the_unrolled_circuit(hamiltonian, options):
    program = qg.compile_tfd(hamiltonian, 1.0, **options)
    basis = ["cx", "u", "measure", "reset"]
    unrolled = transpile(program.circuit, basis_gates=basis, optimization_level=0)
    counts = program.resources()
    assert counts.two_qubit_gates == unrolled.count_ops()["cx"] == sum(counts.breakdown.values())
    assert counts.qubits == unrolled.num_qubits
    assert unrolled.depth() <= counts.depth <= 2 * unrolled.depth()
    assert counts.queries == uses(program.circuit, ("b_lean", "b_local", "b_stacked"))
    assert counts.t_gates == sum(counts.t_breakdown.values())


def uses(circuit, names):
    """How often the named gates occur, by walking Qiskit's own definitions."""
    total = 0
    for step in circuit.data:
        if step.name.removeprefix("c_").removesuffix("_dg") in names:
            total += 1
        elif step.name.startswith(("threshold", "amplify", "prepare_tfd", "dissipative")):
            total += uses(step.operation.definition, names)
    return total


def test_queries_to_each_oracle_are_those_of_the_papers_circuit():
    program = qg.compile_tfd(ONE, 1.0, construction="paper", warm_start="bell")
    degree, counts = program.plan.degree, program.resources()
    assert counts.oracle_queries == {
        **dict.fromkeys(["b", "b_sharp", "b_flat_transpose", "prepare"], degree),
        **dict.fromkeys(["select", "select_transpose", "couplings"], 2 * degree),
        "factor_select": 4 * degree,
    }
    assert counts.evolution_time == pytest.approx(-program.plan.quadrature.grid.times[0])
    lean = qg.compile_tfd(ONE, 1.0, construction="lean", warm_start="bell").resources()
    assert (lean.oracle_queries["select"], lean.oracle_queries["b_sharp"]) == (0, lean.queries)


@pytest.mark.parametrize(("hamiltonian", "start"), [(ONE, "bell"), (qg.models.tfim(2), "auto")])
def test_the_t_count_against_qiskits_clifford_t_lowering(hamiltonian, start):
    program = qg.compile_tfd(hamiltonian, 1.0, warm_start=start)
    counts, euler = program.resources(), OneQubitEulerDecomposer("ZSX")
    plain = transpile(program.circuit, basis_gates=["cx", "u"], optimization_level=0)
    lowered, arbitrary = QuantumCircuit(plain.num_qubits), 0
    for step in plain.data:
        qubits = [plain.find_bit(qubit).index for qubit in step.qubits]
        for part in [step] if step.name == "cx" else euler(step.operation).data:
            eighths = part.params[0] * 4 / math.pi if part.name == "rz" else None
            if eighths is None:
                lowered.append(part.operation, qubits)
            elif abs(eighths - round(eighths)) < 1e-9:
                for gate in [lowered.s] * (round(eighths) % 8 // 2) + [lowered.t] * (
                    round(eighths) % 2
                ):
                    gate(qubits)
            else:
                arbitrary += 1
                gates = gridsynth_rz(part.params[0], counts.rotation_error)
                lowered.compose(gates, qubits, inplace=True)
    assert counts.rotations == arbitrary
    found = lowered.count_ops()
    assert counts.t_gates == pytest.approx(found["t"] + found.get("tdg", 0), rel=0.05)
    kept = Statevector(lowered).data[: 4**hamiltonian.num_qubits]
    assert abs(np.vdot(tfd(hamiltonian, 1.0), kept)) ** 2 >= 0.999 * np.vdot(kept, kept).real


def test_the_synthesis_error_is_inside_the_budget():
    program = qg.compile_tfd(TWO, 1.0, warm_start="bell")
    counts, budget = program.resources(), program.plan.budget
    angle = math.asin(counts.rotations * counts.rotation_error / counts.success_probability**0.5)
    assert math.sin(angle + math.asin(budget.total**0.5)) ** 2 <= 1e-3 * (1 + 1e-9)


def test_counting_solves_for_no_phases_and_fits_no_angles(monkeypatch):
    monkeypatch.setattr(phases, "solve_phases", lambda *_: pytest.fail("solved"))
    monkeypatch.setattr(rotations, "fit_angles", lambda *_: pytest.fail("fitted"))
    counts = qg.compile_tfd(
        qg.models.tfim(12), 1.0, gap=1e-6, overlap=1e-20, amplify=True
    ).resources()
    assert counts.two_qubit_gates > counts.queries > 10**15
    assert counts.success_probability >= 0.95


def test_every_output_has_the_figures_and_their_sources():
    counts = qg.compile_tfd(qg.models.tfim(9), 1.0, gap=0.25, overlap=0.5).resources()
    record = json.loads(counts.to_json())
    rows = {row["quantity"]: row for row in csv.DictReader(io.StringIO(counts.to_csv()))}
    for name, source in [
        ("two_qubit_gates", "counted"),
        ("t_gates", "estimated"),
        ("gap", "stated"),
    ]:
        assert record[name] == float(rows[name]["value"]) == getattr(counts, name)
        assert record["sources"][name] == rows[name]["source"] == source
        assert f"{getattr(counts, name):,} {source}" in " ".join(str(counts).split())
        assert f">{getattr(counts, name):,}<" in counts._repr_html_()
    assert int(rows["breakdown.routing"]["value"]) == (8 * counts.queries + 4) * 9
    assert counts.t_gates_per_success == pytest.approx(2 * counts.t_gates, rel=0.01)
    assert counts in {counts}
