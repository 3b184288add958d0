import json

import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.cli import main, request, run


def test_the_report_needs_nothing_dense_and_says_what_it_checked(tmp_path, capsys, monkeypatch):
    hamiltonian, path = qg.models.tfim(3), str(tmp_path / "plan.json")
    program = qg.compile_tfd(hamiltonian, 0.5, warm_start="bell")
    program.save(path)
    for name in ("require_statevector", "thermal_energy"):
        monkeypatch.setattr(run, name, lambda *_, **__: pytest.fail("dense"))

    assert main(["run", "--plan", path, "--mps", "--json"]) == 0
    report, emulated = json.loads(capsys.readouterr().out), program.simulate("emulate")
    assert (report["method"], report["resolved"]) == ("mps", True)
    assert report["fidelity"] == pytest.approx(emulated.fidelity, abs=report["fidelity_error"])
    assert report["tfd_energy"] == pytest.approx(qg.exact.thermal_energy(hamiltonian, 0.5), 1e-4)
    assert "exact_energy" not in report
    assert "not the gates" in report["simulation_notes"][0]

    assert main(["run", "--plan", path, "--mps"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "checks the plan and not its gates" in text
    assert f"energy {report['energy']:.6g} ± {report['energy_error']:.1e}" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["tfim:10x10"], "10 qubits wide"), (["tfim:100", "--observable", "Z0"], "--observable")],
)
def test_refusals_come_before_planning(arguments, message, capsys, monkeypatch):
    monkeypatch.setattr(request, "compile_tfd", lambda *_, **__: pytest.fail("planned"))
    assert main(["run", *arguments, "--beta", "1", "--mps"]) == 2
    assert message in capsys.readouterr().err
