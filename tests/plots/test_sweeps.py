from pathlib import Path

import pytest

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.plots.sweeps import sweep

pyplot = pytest.importorskip("matplotlib.pyplot")
pyplot.switch_backend("agg")

STORED = Path(__file__).parents[1] / "sweeps" / "format_1.csv"


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def row(size, *, beta=1.0, source="computed", family="tfim:N"):
    return {
        "hamiltonian": family.replace("N", str(size)),
        "family": family,
        "system_qubits": size,
        "beta": beta,
        "two_qubit_gates": int(100 * size * beta),
        "plan_source": source,
    }


def legend(figure):
    return [text.get_text() for text in figure.axes[0].get_legend().get_texts()]


def test_rows_that_were_not_computed_look_different():
    rows = [row(20, source="stated"), row(2), row(10, source="estimated"), row(3)]
    drawn = {
        tuple(line.get_ydata()): (
            line.get_linestyle(),
            line.get_marker(),
            line.get_mfc() == "white",
        )
        for line in sweep(rows).axes[0].lines
        if line.get_marker() != "None"
    }
    assert drawn == {
        (200, 300): ("None", "o", False),
        (1000,): ("None", "^", True),
        (2000,): ("None", "s", True),
    }
    joins = [line for line in sweep(rows).axes[0].lines if line.get_marker() == "None"]
    assert [line.get_linestyle() for line in joins] == ["-", "--", "--"]


def test_each_line_holds_the_rest_of_the_request_fixed():
    rows = [row(size, beta=beta) for size in (2, 3) for beta in (2.0, 0.5)]
    assert legend(sweep(rows)) == ["tfim:N, β = 0.5", "tfim:N, β = 2", "computed"]
    assert legend(sweep(rows, x="beta")) == ["tfim:2", "tfim:3", "computed"]


def test_a_file_is_drawn_on_the_callers_axes():
    figure, axes = pyplot.subplots()
    assert sweep(STORED, y="fidelity", ax=axes) is figure
    assert legend(figure)[-2:] == ["dense dilation: not scalable", "1 of 4 rows have no value"]


def test_names_stay_text():
    name = r"_cost $\nonsense$"
    figure = sweep([row(2, family=name)])
    figure.canvas.draw()  # mathtext would raise here
    assert legend(figure)[0] == name


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([row(2)], {"y": "degre"}, "Did you mean 'degree'"),
        ([row(2)], {"y": "fidelity"}, "simulate="),
        (row(2), {}, "rows of a sweep"),
    ],
)
def test_bad_requests(rows, options, message):
    with pytest.raises(InputError, match=message):
        sweep(rows, **options)


def test_the_legend_counts_the_rows_with_notes():
    rows = [{"family": "a", "system_qubits": n, "two_qubit_gates": 10 * n} for n in (1, 2, 3)]
    rows[1]["plan_notes"] = "The estimate of the gap has not converged."
    for given, expected in ((rows, ["1 of 3 rows have plan_notes"]), (rows[::2], [])):
        texts = sweep(given).axes[0].get_legend().get_texts()
        assert [text.get_text() for text in texts if "notes" in text.get_text()] == expected
