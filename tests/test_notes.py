"""A plan's doubts and notes are in every report of it."""

import csv
import html
import io
import json
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.cli import main

CASES = {
    "doubt": ({"beta": 1.0, "gap": 3.0}, "The stated gap, 3, is too high", "gap in doubt"),
    "warmer": ({"beta": 100.0}, "with that at beta = 100 is", "prepared at beta="),
}


def compiled(options):
    with warnings.catch_warnings(action="ignore", category=qg.PlanWarning):
        return qg.compile_tfd(qg.models.tfim(1), warm_start="bell", **options)


def csv_values(text):
    return {row["quantity"]: row["value"] for row in csv.DictReader(io.StringIO(text))}


@pytest.mark.parametrize(("options", "words", "brief"), CASES.values(), ids=CASES)
def test_in_python_and_after_saving(tmp_path, options, words, brief):
    compiled(options).save(tmp_path / "plan.json")
    for program in (compiled(options), qg.load_program(tmp_path / "plan.json")):
        (note,), counts = program.plan.notes, program.resources()
        assert words in note
        assert brief in repr(program)
        for text in (str(counts), repr(counts), counts._repr_html_(), program._repr_html_()):
            assert note in html.unescape(text)
        record = json.loads(counts.to_json())
        assert (record["plan_notes"], record["converged"]) == ([note], "gap" not in options)
        assert csv_values(counts.to_csv())["plan_notes"] == note


@pytest.mark.parametrize("command", ["run", "compile --output c.qpy", "resources"])
@pytest.mark.parametrize("case", CASES)
def test_in_each_command(tmp_path, monkeypatch, capsys, case, command):
    monkeypatch.chdir(tmp_path)
    options = CASES[case][0]
    (note,) = compiled(options).plan.notes

    def printed(*form):
        flags = [f"--{name}={value}" for name, value in options.items()]
        assert main([*command.split(), "tfim:1", "--warm-start=bell", *flags, *form]) == 0
        output = capsys.readouterr()
        assert output.err == (f"qgibbs: warning: {note}\n" if case == "doubt" else "")
        return output.out

    assert printed().count(note) == 1
    assert json.loads(printed("--json"))["plan_notes"] == [note]
    if command == "resources":
        assert csv_values(printed("--csv"))["plan_notes"] == note


@pytest.mark.filterwarnings("ignore::qgibbs_circuits.errors.PlanWarning")
@pytest.mark.parametrize("case", CASES)
def test_in_a_sweeps_row(tmp_path, case):
    options, output = CASES[case][0], tmp_path / "sweep.csv"
    with ThreadPoolExecutor(1) as pool:
        qg.sweep("tfim:1", warm_start="bell", output=output, executor=pool, **options)
    (row,) = qg.read_sweep(output)
    assert (row["status"], (row["plan_notes"],)) == ("ok", compiled(options).plan.notes)


def test_a_plan_without_doubts_has_no_notes():
    program = compiled({"beta": 1.0})
    assert program.plan.notes == ()
    assert "Note" not in str(program.resources()) + program._repr_html_()
    assert "doubt" not in repr(program)


def test_text_from_a_plan_file_stays_text(tmp_path, capsys):
    path, text = tmp_path / "plan.json", "=1+1;=2+2 <b>"
    compiled({"beta": 1.0}).save(path)
    record = json.loads(path.read_text())
    record["plan"]["figures"]["gap"] |= {"source": "estimated", "method": text, "converged": False}
    path.write_text(json.dumps(record))
    program = qg.load_program(path)
    assert main(["resources", "--plan", str(path), "--csv"]) == 0
    for table in (capsys.readouterr().out, program.resources().to_csv()):
        values = csv_values(table)
        assert values["gap_method"] == "'=1+1;'=2+2 <b>"
        assert "from =1+1;'=2+2 <b>" in values["plan_notes"]
    for page in (program._repr_html_(), program.resources()._repr_html_()):
        assert page.count("=2+2 &lt;b&gt;") == page.count("=2+2") == 2
