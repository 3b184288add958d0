import json
import subprocess
import sys

import pytest
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.cli import main
from qgibbs_circuits.hamiltonians.sources import load_hamiltonian
from tests.references import tfd


def test_the_hydrogen_molecule(shared_file, capsys):
    assert main(["run", str(shared_file("tangelo_H2.data")), "--beta", "2", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["fidelity"] >= 0.999
    assert report["energy"] == pytest.approx(-0.599, abs=0.01)
    assert report["success_probability"] == pytest.approx(report["overlap"], rel=0.04)


def test_the_table_shows_the_programs_figures(tmp_path, capsys):
    path = tmp_path / "{beta}.txt"
    path.write_text("0.5 [X0] +\n-0.8 [Y0]")
    assert main(["run", str(path), "--beta", "1", "--infidelity", "1e-2"]) == 0
    program = qg.compile_tfd(qg.read_hamiltonian(path), 1.0, infidelity=1e-2)
    counts, result = program.resources(), program.simulate()
    text = " ".join(capsys.readouterr().out.split())
    for expected in [
        "{beta}.txt",
        f"qubits {counts.qubits} degree {counts.queries} two-qubit gates {counts.two_qubit_gates}",
        f"fidelity {result.fidelity:.5f}",
        f"success probability {result.success_probability:.4g}",
        f"energy {result.energy:.6g}",
    ]:
        assert expected in text


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("tfim:3,h=0.5", qg.models.tfim(3, h=0.5)),
        ("TFIM:2x3, J=2, periodic=True", qg.models.tfim((2, 3), j=2, periodic=True)),
        ("xxz:3,delta=-1e-1,periodic", qg.models.xxz(3, delta=-0.1, periodic=True)),
        ("heisenberg:3,periodic=false", qg.models.heisenberg(3)),
        ("hubbard:2,U=8,mu=4", qg.models.hubbard(2, u=8, mu=4)),
        ("syk:6,seed=3", qg.models.syk(6, seed=3)),
    ],
)
def test_model_names(source, expected):
    assert load_hamiltonian(source) == expected


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("tfm:3 --beta 1", 2, "Did you mean 'tfim'"),
        ("tfim --beta 1", 2, "needs a size"),
        ("tfim:2,g=1 --beta 1", 2, "Unknown tfim parameter 'g'"),
        ("tfim:2,h=x --beta 1", 2, "must be a number"),
        ("tfim:2,h=1,h=2 --beta 1", 2, "given twice"),
        ("absent.txt --beta 1", 2, "Cannot read absent.txt"),
        ("tfim:2 --beta -1", 2, "beta must not be negative"),
        ("tfim:2 --beta 1 --sampler dll-gausian", 2, "Did you mean 'dll-gaussian'"),
        ("xxz:3,delta=-50,h=0.1 --beta 5", 1, "double precision"),
        ("tfim:2 --beta 1 --observable Z7", 2, "acts on 8 qubits"),
        ("tfim:2 --beta 1 --observable enrgy", 2, "not a file or a Pauli sum"),
        ("tfim:2 --beta 1 --method shots", 2, "Unknown estimation method"),
        ("tfim:2 --beta 1 --warm-start anneal --amplify", 2, "not unitary"),
        ("tfim:30 --beta 1", 1, "memory"),
    ],
)
def test_errors_are_one_line_on_standard_error(capsys, arguments, status, message):
    assert main(["run", *arguments.split()]) == status
    output = capsys.readouterr()
    assert not output.out
    assert message in output.err
    assert output.err.count("\n") == 1


def test_help_and_usage_errors_do_not_import_qiskit():
    for arguments, status, text in [(["--help"], 0, "examples:"), (["run", "x"], 2, "--beta")]:
        command = [sys.executable, "-X", "importtime", "-m", "qgibbs_circuits", *arguments]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == status
        assert text in done.stdout + done.stderr
        assert "qiskit" not in done.stderr


def test_observables(tmp_path, capsys):
    (tmp_path / "o.txt").write_text("2 [X0]")
    labels = {"Z0 Z1": "IIZZ", "ix": "IIIX", "1 [Z0 Z2]": "IZIZ", "X1": "IIXI"}
    expected = {text: SparsePauliOp(label) for text, label in labels.items()}
    expected[str(tmp_path / "o.txt")] = SparsePauliOp("IIIX", 2)
    expected["energy"] = qg.models.tfim(2).apply_layout(None, 4)
    flags = [word for text in expected for word in ("--observable", text)]
    assert main(["run", "tfim:2", "--beta", "1", "--infidelity", "1e-6", "--json", *flags]) == 0
    found, state = json.loads(capsys.readouterr().out)["observables"], tfd(qg.models.tfim(2), 1.0)
    for text, operator in expected.items():
        low, high = found[text]["interval"]
        assert low <= (state @ operator.to_matrix() @ state).real <= high < low + 0.01


def test_a_dense_dilation_is_labelled(capsys):
    assert main(["run", "tfim:2", "--beta", "1", "--sampler", "davies", "--observable", "Z0"]) == 0
    text = capsys.readouterr().out
    assert "not scalable" in text
    assert "Observable Z0" in text
