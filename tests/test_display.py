import io
import sys

import pytest

import qgibbs_circuits as qg
from qgibbs_circuits import progress


def test_each_level_shows_the_papers_blocks():
    program = qg.compile_tfd(qg.models.tfim(1), 1.0, construction="paper", warm_start="bell")
    levels = [str(program.draw(level, fold=-1)) for level in range(3)]
    assert ["QSVT" in text for text in levels] == [True, False, False]
    assert levels[1].count("U_𝔹") == program.plan.degree
    for name in ("U_prep", "U_sel†", "U_selᵀ", "U_B♯", "U_(B♭)ᵀ", "quadrature"):
        assert name in levels[2]
    with pytest.raises(qg.InputError, match="only standard gates"):
        program.draw(20)


def test_the_summary_keeps_a_users_text_as_text():
    class Marked(qg.DLL):
        name = "<script>"

    program = qg.compile_tfd(
        qg.models.tfim(1), 1.0, sampler=Marked(lambda nu: 2 ** -(nu**2)), gap=0.01
    )
    page = program._repr_html_()
    assert "&lt;script&gt;" in page
    assert f">{program.resources().two_qubit_gates:,}<" in page
    assert ">stated<" in page


@pytest.mark.parametrize(("terminal", "setting"), [(True, ""), (False, ""), (True, "0")])
def test_progress_appears_only_on_a_terminal(monkeypatch, terminal, setting):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setenv("QGIBBS_PROGRESS", setting)
    qg.compile_tfd(qg.models.tfim(1), 1.0).simulate()
    shown = [task in stream.getvalue() for task in ("Planning", "Simulating")]
    assert shown == [terminal and not setting] * 2
