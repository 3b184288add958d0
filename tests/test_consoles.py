"""What a user prints must not need UTF-8."""

import io
import sys
from contextlib import redirect_stdout

import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.tables import Table, text_tables


def printed(result, encoding):
    console = io.TextIOWrapper(io.BytesIO(), encoding, newline="", write_through=True)
    with redirect_stdout(console):
        sys.stdout.write(str(result))
    return console.buffer.getvalue().decode(encoding)


@pytest.fixture(scope="module")
def results():
    hamiltonian = qg.models.tfim(1)
    program = qg.compile_tfd(hamiltonian, 100.0, sampler="dll-metropolis")
    plan, estimate = program.plan, program.estimate(hamiltonian, method="emulate")
    others = [plan, plan.factors, plan.figures, plan.notes, program, program.encoding, estimate]
    return [program.resources(), *others, program.simulate("emulate")]


@pytest.mark.parametrize(
    ("encoding", "oracle"),
    [("utf-8", "U_(B♭)ᵀ"), *((code, "U_(B_flat)^T") for code in ("cp1252", "cp437", "ascii"))],
)
def test_every_result_prints(results, encoding, oracle):
    shown = [printed(result, encoding) for result in results]
    assert oracle in shown[0]
    assert "\\" not in shown[0]


def test_only_missing_letters_are_spelled_and_columns_stay_aligned():
    table = Table(["é β", "n"], [["𝔹†", 1], ["Δ±字", 22]])
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252")):
        text = text_tables([table], ["α²"])
    assert text.splitlines() == [
        "Note: alpha²",
        "",
        "é beta           n",
        "  B†             1",
        "  Delta±\\u5b57  22",
    ]
