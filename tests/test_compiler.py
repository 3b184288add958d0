"""The main promise: the lowered circuit meets the requested infidelity on plain Aer."""

import io
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import qasm3, qpy
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from tests.references import heralded, outcome, pauli_sums, random_hamiltonian, tfd


def check(hamiltonian, beta, infidelity=1e-3, **options):
    program = qg.compile_tfd(hamiltonian, beta, infidelity=infidelity, warm_start="bell", **options)
    found, success = outcome(program, hamiltonian, beta)
    bell = np.eye(2**hamiltonian.num_qubits).ravel() / 2 ** (hamiltonian.num_qubits / 2)
    assert found <= infidelity
    assert found == pytest.approx(program.plan.budget.total, abs=1e-3 * infidelity)
    assert success == pytest.approx(program.plan.success_probability, rel=1e-6)
    assert success == pytest.approx(abs(bell @ tfd(hamiltonian, beta)) ** 2, rel=0.04)
    return program


@pytest.mark.parametrize("digits", range(1, 7))
@pytest.mark.parametrize("qubits", [1, 2, 3])
def test_random_complex_hamiltonians(qubits, digits):
    check(random_hamiltonian(qubits, seed=10 * qubits + digits), 1.0, 10.0**-digits)


@pytest.mark.parametrize("infidelity", [1e-1, 1e-3, 1e-6])
@pytest.mark.parametrize(
    ("hamiltonian", "beta"),
    [
        pytest.param(qg.models.tfim(3, h=0.1), 2.0, id="metastable"),
        pytest.param(qg.models.heisenberg(3, periodic=True), 0.5, id="degenerate"),
        pytest.param(
            SparsePauliOp(["ZZI", "IZZ", "ZII", "ZZZ"], [1, -0.7, 0.3, 0.5]), 1.0, id="diagonal"
        ),
        pytest.param(SparsePauliOp("XYZ"), 1.0, id="one term"),
        pytest.param(SparsePauliOp("IY"), 1.0, id="idle qubit"),
        pytest.param(SparsePauliOp("II", 3.0), 1.0, id="constant"),
        pytest.param(SparsePauliOp("X", 0.0), 1.0, id="zero"),
    ],
)
def test_special_spectra(hamiltonian, beta, infidelity):
    check(hamiltonian, beta, infidelity)


@pytest.mark.parametrize("beta", [0, 1e-300, 1e-9, 0.03, 0.3, 4, 1e4])
def test_every_temperature(beta):
    assert check(random_hamiltonian(2, 7), beta, 1e-4).plan.degree >= 2


@pytest.mark.parametrize("scale", [1e-150, 1e-10, 1e6, 1e150])
def test_the_energy_scale_does_not_matter(scale):
    hamiltonian = random_hamiltonian(2, 4)
    program = check(scale * hamiltonian, 1 / scale)
    assert (
        program.resources().two_qubit_gates
        == qg.compile_tfd(hamiltonian, 1.0, warm_start="bell").resources().two_qubit_gates
    )


def test_a_huge_constant_does_not_matter():
    hamiltonian = random_hamiltonian(1, 4)
    program = qg.compile_tfd(hamiltonian + SparsePauliOp("I", 1e18), 1.0)
    assert outcome(program, hamiltonian, 1.0)[0] <= 1e-3
    assert program.simulate().fidelity >= 0.999


@pytest.mark.parametrize(
    "hamiltonian",
    [qg.models.hubbard(2, mu=1.5), qg.models.syk(6, j=4), qg.models.xxz((2, 2), delta=0.5)],
)
def test_models(hamiltonian):
    check(hamiltonian, 0.5, 1e-2)


@settings(max_examples=12)
@given(pauli_sums(2, 8), st.floats(0, 2.5), st.sampled_from([3e-2, 1e-3, 1e-5]))
def test_any_pauli_sum(hamiltonian, beta, infidelity):
    check(hamiltonian, beta, infidelity)


@pytest.mark.parametrize(
    "sampler",
    [
        "dll",
        "dll-gaussian",
        "dll-metropolis",
        qg.DLL(lambda nu: (2 + 1j * nu) * np.exp(-nu * nu / 5)),
    ],
)
@pytest.mark.parametrize(("construction", "qubits"), [("lean", 2), ("paper", 1)])
def test_samplers_and_constructions(sampler, construction, qubits):
    options = {"sampler": sampler, "construction": construction}
    assert (
        check(random_hamiltonian(qubits, 2), 1.0, 1e-4, **options).plan.construction == construction
    )


@pytest.mark.parametrize("beta", [0, 0.5])
def test_the_papers_construction_on_two_qubits(beta):
    check(random_hamiltonian(2, 3, terms=2), beta, 1e-2, construction="paper")


def test_couplings_that_are_pauli_sums():
    couplings = [random_hamiltonian(2, seed, terms=1)[:3] * (seed + 1) for seed in range(2)]
    couplings += [SparsePauliOp(["XI", "YY"], [2, -1]), SparsePauliOp("ZI"), SparsePauliOp("IZ")]
    assert (
        len(check(random_hamiltonian(2, 8), 1.0, couplings=couplings).plan.factors.couplings) == 5
    )


def test_the_same_input_gives_the_same_circuit_in_any_process():
    script = (
        "import qgibbs_circuits as qg; from qiskit import qasm2, transpile\n"
        "mixed = qg.models.syk(6, j=3) + qg.models.heisenberg(3)\n"
        "for h, how in 2 * [(mixed, 'lean'), (qg.models.tfim(3), 'local')]:\n"
        "    options = dict(infidelity=0.01, construction=how, warm_start='rotations')\n"
        "    circuit = qg.compile_tfd(h, 0.3, **options).circuit\n"
        "    plain = transpile(circuit, basis_gates=['cx', 'u'], optimization_level=0)\n"
        "    print(qasm2.dumps(plain), end='NEXT')"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed}
        ).split(b"NEXT")
        for seed in ("1", "2")
    )
    assert first[:2] == first[2:4] == second[:2]


def test_the_circuit_is_plain_qiskit(capfd):
    program = qg.compile_tfd(random_hamiltonian(1, 1), 1.0)
    circuit, file = program.circuit, io.BytesIO()
    assert circuit.num_clbits == 0
    assert [register.name for register in circuit.qregs][:2] == ["system", "copy"]
    qpy.dump(circuit, file)
    file.seek(0)
    for copy in (qpy.load(file)[0], pickle.loads(pickle.dumps(program)).circuit):
        np.testing.assert_allclose(heralded(copy, 1), heralded(circuit, 1), atol=1e-10)
    assert "gate threshold" in qasm3.dumps(circuit)
    circuit.measure_all()
    assert program.circuit.num_clbits == 0
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hamiltonian": SparsePauliOp("X", 1j)}, "not Hermitian"),
        ({"hamiltonian": SparsePauliOp("X", np.nan)}, "not finite"),
        ({"beta": -1}, "beta must not be negative"),
        ({"beta": np.inf}, "beta must be a finite"),
        ({"beta": "1"}, "beta must be a finite"),
        ({"beta": 1e305}, "not finite"),
        ({"infidelity": 0}, "between 0 and 1"),
        ({"infidelity": 1}, "between 0 and 1"),
        ({"infidelity": 1e-14}, "at least 1e-10"),
        ({"construction": "papr"}, "Did you mean 'paper'"),
        ({"sampler": None}, "Unknown sampler"),
        ({"couplings": []}, "empty"),
        ({"couplings": SparsePauliOp(["X", "Z"])}, "must be a list"),
        ({"couplings": [SparsePauliOp("XX")]}, "Coupling 0 acts on 2 qubits"),
        (
            {"couplings": [SparsePauliOp("X"), SparsePauliOp("Y", 1j)]},
            "Coupling 1 is not Hermitian",
        ),
        ({"couplings": [SparsePauliOp("X", 0)]}, "Coupling 0 has the norm 0"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(qg.InputError, match=message):
        qg.compile_tfd(**{"hamiltonian": SparsePauliOp("Z"), "beta": 1.0, **options})


@pytest.mark.parametrize(
    ("sampler", "hamiltonian", "scalable"),
    [
        ("ckg", random_hamiltonian(2, 5), True),
        ("ckg-metropolis", random_hamiltonian(2, 6), True),
        (qg.CKG(sigma_e=2.0), random_hamiltonian(2, 7), True),
        ("davies", SparsePauliOp(["XYI", "ZZZ", "IIZ"], [0.5, -1.0, 0.5]), True),
        ("davies", qg.models.heisenberg(2, j=0.3, h=0.3), True),
        ("davies", random_hamiltonian(2, 8), False),
        (qg.Kossakowski(lambda nu: qg.CKG().kossakowski(nu, 1.0)), random_hamiltonian(2, 9), False),
    ],
)
@pytest.mark.parametrize("infidelity", [1e-2, 1e-6])
def test_every_sampler(sampler, hamiltonian, scalable, infidelity):
    plan = check(hamiltonian, 1.0, infidelity, sampler=sampler).plan
    options = {"sampler": sampler, "couplings": plan.factors.couplings, "weight": "delta"}
    assert plan.gap == pytest.approx(qg.exact.parent_gap(hamiltonian, 1.0, **options), rel=0.02)
    assert plan.scalable == scalable


@pytest.mark.parametrize(
    "options",
    [
        {"sampler": "ckg"},
        {"sampler": "ckg-metropolis"},
        {"sampler": "davies"},
        {"sampler": qg.Kossakowski(factor=lambda nu: np.diag(np.exp(-nu / 4)))},
        {"sampler": "dll-gaussian", "weight": "delta"},
        {"sampler": "dll-gaussian", "weight": lambda t: 2.0 * (-0.2 < t < 1)},
        {"sampler": "ckg", "weight": lambda t: np.exp(-t * t)},
    ],
)
def test_every_sampler_and_weight_in_the_papers_construction(options):
    hamiltonian = random_hamiltonian(1, 3)
    plan = check(hamiltonian, 1.0, construction="paper", **options).plan
    exact = qg.exact.parent_gap(hamiltonian, 1.0, couplings=plan.factors.couplings, **options)
    assert plan.gap == pytest.approx(exact, rel=0.025)


@pytest.mark.parametrize("sampler", ["ckg", qg.CKG("metropolis", sigma_e=1.0), "davies"])
@pytest.mark.parametrize("hamiltonian", [random_hamiltonian(1, 3), SparsePauliOp("I")])
@pytest.mark.parametrize("beta", [0, 1e-6])
def test_every_sampler_at_infinite_temperature(sampler, hamiltonian, beta):
    check(hamiltonian, beta, sampler=sampler)


def test_limits_of_dense_dilations_and_weights():
    with pytest.raises(qg.TooLargeError, match="dense dilation is limited"):
        qg.compile_tfd(qg.models.tfim(5), 1.0, sampler="davies")
    with pytest.raises(qg.InputError, match="construction='paper'"):
        qg.compile_tfd(qg.models.tfim(2), 1.0, weight="g")
