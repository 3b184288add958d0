import csv
import io
import json

import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.cli import main


def output(capsys, *arguments):
    assert main([str(argument) for argument in arguments]) == 0
    return capsys.readouterr().out


def test_resources_in_each_format(capsys):
    request = ["resources", "tfim:12", "--beta", 1, "--gap", 0.1, "--overlap", 0.5]
    counts = qg.compile_tfd(qg.models.tfim(12), 1.0, gap=0.1, overlap=0.5).resources()
    assert str(counts) in output(capsys, *request)
    report = json.loads(output(capsys, *request, "--json"))
    assert (report["t_gates"], report["plan_source"]) == (counts.t_gates, "stated")
    rows = {row[0]: row[1] for row in csv.reader(io.StringIO(output(capsys, *request, "--csv")))}
    assert (int(rows["two_qubit_gates"]), rows["hamiltonian"]) == (
        counts.two_qubit_gates,
        "tfim:12",
    )


def test_a_file_name_stays_text_in_csv(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "=1+1").write_text("1 Z")
    assert "hamiltonian,'=1+1," in output(capsys, "resources", "=1+1", "--beta", 1, "--csv")


def test_a_compiled_file_is_run_again_from_its_plan(tmp_path, capsys):
    path, request = tmp_path / "c.qasm", ["tfim:2", "--beta", 1, "--json"]
    compiled = json.loads(output(capsys, "compile", *request, "--output", path))
    direct = json.loads(output(capsys, "run", *request))
    again = json.loads(output(capsys, "run", "--plan", path, "--emulate", "--json"))
    assert compiled["two_qubit_gates"] == direct["two_qubit_gates"] == again["two_qubit_gates"]
    assert (again["method"], again["fidelity"]) == ("emulate", pytest.approx(direct["fidelity"]))
    assert "Emulated" in output(capsys, "run", "--plan", path, "--emulate")


def test_the_report_says_how_a_file_was_read(tmp_path, capsys):
    path, saved = tmp_path / "h.txt", tmp_path / "plan.json"
    path.write_text('{"a": {"XI": 1, "IZ": 0.5}, "b": {"Y": 1}}')
    request = ["compile", path, "--beta", 1, "--key", "a", "--output", saved]
    for flags, order, label in [
        ([], "qiskit", "XI"),
        (["--qubit-order", "left-to-right"], "left-to-right", "IX"),
    ]:
        assert f"read as json, key 'a', qubit order: {order}" in output(capsys, *request, *flags)
        assert qg.load_program(saved).plan.factors.hamiltonian.to_list()[0] == (label, 1)


def test_a_backend_by_name(tmp_path, capsys):
    pytest.importorskip("qiskit_ibm_runtime")
    request = ["tfim:1", "--beta", 1, "--backend", "FakeJakartaV2"]
    assert "transpiled for fake_jakarta" in output(
        capsys, "compile", *request, "--output", tmp_path / "c.qpy"
    )
    assert "noisy: fake_jakarta" in output(capsys, "run", *request)
    assert main(["run", "tfim:1", "--beta", "1", "--backend", "FakeBostn"]) == 2
    assert "Did you mean 'fake_boston'" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("resources tfim:1 --beta 1 --gap 1e9", 2, "is impossible"),
        ("resources tfim:9 --beta 1 --gap -1", 2, "gap must be positive"),
        ("compile tfim:2 --beta 1 --output c.txt", 2, ".qpy"),
        ("compile tfim:2 --beta 1 --output p.json --backend x", 2, "every backend"),
        ("compile h.json --beta 1 --output h.json", 2, "own file"),
        ("run --plan h.json", 2, "not a plan"),
        ("run --plan h.json --beta 2", 2, "already fixes the beta"),
        ("resources --beta 1", 2, "MODEL_OR_FILE"),
    ],
)
def test_errors(tmp_path, monkeypatch, capsys, arguments, status, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "h.json").write_text('{"Z": 1}')
    try:
        found = main(arguments.split())
    except SystemExit as stop:
        found = stop.code
    error = capsys.readouterr().err
    assert (found, error.count("\n")) == (status, 1)
    assert message in error
    assert [path.read_text() for path in tmp_path.iterdir()] == ['{"Z": 1}']
