import csv
import math
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.cells import one_line
from qgibbs_circuits.sweeps.reading import parse_sheet, read_sweep
from tests.sweeps.tools import SPIN, Inline, cells_of, command, quick, save

X, Y = SparsePauliOp("X"), SparsePauliOp("Y")


@pytest.mark.parametrize(("simulate", "method"), [(None, "aer"), ("emulate", "emulate")])
def test_thermal_values_lie_within_the_recorded_bounds(tmp_path, simulate, method):
    asked = {"x": X, "y": Y, "square": lambda h: h @ h, "two-sided": SparsePauliOp("ZZ")}
    output = tmp_path / "sweep.csv"
    (row,), _ = quick({"spin": SPIN}, 1, observables=asked, simulate=simulate, output=output)
    energy = -math.tanh(1)
    exact = {"x": 0.6 * energy, "y": 0.8 * energy, "square": 1, "two-sided": 1 / math.cosh(1)}
    for name, value in exact.items():
        bound = row[f"observable_error[{name}]"]
        assert abs(row[f"observable[{name}]"] - value) <= bound + 1e-12 < 0.07
    assert (row["method"], read_sweep(output)) == (method, [row])


def test_a_stored_file_gains_columns_and_resumes_by_names_and_terms(stored):
    def run(**observables):
        options = {"warm_start": "auto", "simulate": "aer", "output": stored}
        return quick("tfim:1,h=0.5", 0.5, observables=observables, **options)

    old = read_sweep(stored)
    (row,), ran = run(a=X, b=Y)
    empty = {name: None for name in row if name.startswith("observable")}
    assert (ran, read_sweep(stored)) == (1, [*(each | empty for each in old), row])
    assert [run()[1], run(b=Y, a=X)[1], run(a=Y, b=X)[1], run(c=X)[1]] == [0, 0, 1, 1]
    assert cells_of(stored)[0][-1] == "point"
    assert len(parse_sheet(stored.read_bytes()[:-25]).rows) == 6

    rows, (header, *lines) = read_sweep(stored), cells_of(stored)
    for column in (header.index("observable[a]"), header.index("beta")):
        lines[4][column] = lines[4][column].replace(".", ",")
    kept = [header.index(c) for c in ("sweep_format", "beta", "observable[a]", "status", "point")]
    save(stored, [[line[i] for i in kept] for line in (header, lines[4])], delimiter=";")
    assert read_sweep(stored)[0]["observable[a]"] == rows[4]["observable[a]"]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.text("=+-@;,'\"[]\t\n 1aAé", min_size=1, max_size=8).filter(one_line))
@example("a;=1+1")
@example("point")
def test_any_name_stays_text_and_resumes(tmp_path_factory, name):
    output = tmp_path_factory.mktemp("names") / "sweep.csv"
    request = {"observables": {name: X}, "output": output}
    (row,), _ = quick(executor=Inline({1: OSError()}), **request)
    assert f"observable[{one_line(name)}]" in row
    assert quick(**request) == ([row], 0)
    header = output.read_text("utf-8").splitlines()[0]
    for cell in [*next(csv.reader([header])), *header.split(";")]:
        assert not cell.lstrip(' "').startswith(tuple("=+-@"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"observables": [X]}, "must map names"),
        ({"observables": {" ": X}}, "must be some text"),
        ({"observables": {"a": X, "a\n": Y}}, "the same column"),
        ({"observables": {"a": 1j * X}}, "'a' for tfim:1: .* not Hermitian"),
        ({"observables": {"a": X}, "hamiltonians": "tfim:1..2"}, "'a' for tfim:2: .* acts on 1"),
        ({"observables": {"a": X ^ X}, "hamiltonians": "tfim:1..2"}, "the copy of tfim:1"),
        ({"observables": {"a": X}, "simulate": "mps"}, "the energy alone"),
    ],
)
def test_bad_observables_are_refused_before_any_work(options, message):
    executor = Inline()
    with pytest.raises(qg.InputError, match=message):
        quick(executor=executor, **options)
    assert executor.calls == 0


def test_the_command_records_them_and_a_plot_shows_their_bounds(tmp_path, monkeypatch):
    monkeypatch.setattr("qgibbs_circuits.sweeps.dispatch.WorkerPool", ThreadPoolExecutor)
    output, column = tmp_path / "sweep.csv", "observable[-2 X0]"
    request = ["tfim:1..2,j=0", "--beta=1", "--sampler=davies", "--simulate=emulate", "--workers=1"]
    command(*request, "--observable=-2 X0", "--observable=energy", output=output)
    rows = read_sweep(output)
    for row in rows:
        assert row[column] == pytest.approx(-2 * math.tanh(1), abs=0.1)
        assert row["observable[energy]"] == pytest.approx(row["energy"])

    figures = pytest.importorskip("matplotlib.figure")
    axes = figures.Figure().subplots()
    qg.plots.sweep(output, y=column, ax=axes)
    heights = [top - low for (_, low), (_, top) in axes.collections[0].get_segments()]
    assert heights == pytest.approx([2 * row["observable_error[-2 X0]"] for row in rows])
    assert axes.get_ylabel() == "⟨-2 X0⟩"
