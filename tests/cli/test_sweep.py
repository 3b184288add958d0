import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from qgibbs_circuits.cli import main
from qgibbs_circuits.cli.parser import parse
from qgibbs_circuits.cli.sweep import run
from qgibbs_circuits.errors import InputError, QGibbsError
from qgibbs_circuits.sweeps.reading import read_sweep
from tests.sweeps.tools import command


@pytest.fixture(autouse=True)
def _threads_for_workers(monkeypatch):
    """Spares each run the import of Qiskit in a new process."""
    monkeypatch.setattr("qgibbs_circuits.sweeps.dispatch.WorkerPool", ThreadPoolExecutor)


def test_the_summary_counts_new_kept_and_failed_points(tmp_path):
    output, wide = tmp_path / "sweep.csv", tmp_path / "wide.txt"
    wide.write_text("1 [X0 X29]")
    options = ["--sampler", "davies", "--simulate", "--workers", 1, "--beta", "0.5, 1"]
    summary = command("tfim:1", *options, output=output)
    assert summary == f"{output}: 2 of 2 points ok (2 run now, 0 already in the file)"
    assert {(row["requested_infidelity"], row["method"]) for row in read_sweep(output)} == {
        (1e-2, "aer")
    }

    summary = command("tfim:1", wide, *options, "--beta", 2, output=output)
    assert "3 of 6 points ok (4 run now, 2 already" in summary
    assert "wide.txt, beta = 2.0, davies: TooLargeError" in summary
    summary = command("tfim:1", wide, *options, "--retry-failed", output=output)
    assert "2 of 4 points ok (2 run now, 2 already" in summary
    assert len(read_sweep(output)) == 6

    with pytest.raises(QGibbsError, match=r"No point .* TooLargeError"):
        command(wide, *options, output=output)


def test_a_file_of_the_old_default_resumes(tmp_path):
    stored = (Path(__file__).parents[1] / "sweeps" / "format_1.csv").read_bytes()
    output = tmp_path / "sweep.csv"
    output.write_bytes(stored)
    request = "sweep tfim:1..2,h=0.5 --beta 0.5 --sampler davies --simulate --output"
    summary = run(parse([*request.split(), str(output)]))
    assert summary == f"{output}: 2 of 2 points ok (0 run now, 2 already in the file)"
    assert output.read_bytes() == stored


def test_a_lean_row_of_this_release_is_not_taken_for_auto(tmp_path):
    request, output = ["tfim:1", "--beta", 1, "--sampler", "davies"], tmp_path / "sweep.csv"
    command(*request, "--construction", "lean", output=output)
    assert "(1 run now, 0 already" in command(*request, output=output)


def test_the_summary_says_which_rows_have_notes(tmp_path):
    summary = command("tfim:1", "--beta", "1,100", output=tmp_path / "sweep.csv")
    assert summary.splitlines()[1] == "1 of them with notes, in the column plan_notes. The first:"
    assert "beta = 100.0, dll: The circuit prepares the TFD at beta" in summary


def test_a_file_that_is_not_ours_is_left_alone(tmp_path):
    output = tmp_path / "results.csv"
    output.write_text("beta,energy\n1,2")
    with pytest.raises(InputError, match="not the CSV file of a sweep"):
        command("tfim:1", "--beta", 1, output=output)
    assert output.read_text() == "beta,energy\n1,2"


@pytest.mark.parametrize(
    "name", ["run", "resources", "compile --output c.qpy", "sweep --output sweep.csv"]
)
def test_every_command_hands_on_the_objective(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main([*name.split(), "tfim:1", "--beta", "1", "--objective", "depth"]) == 2
    assert "Unknown objective 'depth'" in capsys.readouterr().err


def test_a_bad_list_is_explained(tmp_path, capsys):
    with pytest.raises(SystemExit):
        command("tfim:1", "--beta", "1;2", output=tmp_path / "sweep.csv")
    assert "such as 0.5,1,2" in capsys.readouterr().err


def test_the_arguments_need_no_qiskit():
    script = "import sys, qgibbs_circuits.cli.sweep; sys.exit('qiskit' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
