"""`qgibbs resources` where the gap is unknown or in doubt."""

import csv
import io
import itertools
import json

import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.cli import assumed, main

_PAIRS = [f"0.5 [Z{a} Z{b}]" for a, b in itertools.combinations(range(13), 2)]
ALL_TO_ALL = " +\n".join([*_PAIRS, *(f"1 [X{site}]" for site in range(13))])
"""Too wide to diagonalise, and too densely coupled for clusters."""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "h.txt").write_text(ALL_TO_ALL)
    return tmp_path / "h.txt"


@pytest.fixture
def resources(path, capsys):
    def printed(*flags):
        assert main(["resources", str(path), "--warm-start=bell", "--infidelity=0.1", *flags]) == 0
        return capsys.readouterr().out

    return printed


@pytest.mark.parametrize(
    ("beta", "words"), [(30, "overlap cannot be estimated"), (0.2, "gap has not converged")]
)
def test_each_format_has_the_counts_for_assumed_gaps(path, resources, monkeypatch, beta, words):
    monkeypatch.setattr(assumed, "ASSUMED_GAPS", (1.0, 0.1))
    text, table, record = (resources(f"--beta={beta}", *f) for f in ([], ["--csv"], ["--json"]))
    assert all(words in report for report in (text, table, record))
    record, cells = json.loads(record), {q: rest for q, *rest in csv.reader(io.StringIO(table))}
    assert (record["converged"], cells["converged"][0]) == (False, "False")
    assert [row["gap"] for row in record["assumed"]] == [1.0, 0.1]

    hamiltonian, options = qg.read_hamiltonian(path), {"warm_start": "bell", "infidelity": 0.1}
    overlap = 0.5 if beta == 30 else record["overlap"] - record["overlap_uncertainty"]
    assert f"assumed overlap of {overlap:.3g}" in text
    for k, row in enumerate(record["assumed"]):
        program = qg.compile_tfd(hamiltonian, beta, gap=row["gap"], overlap=overlap, **options)
        counts = program.resources()
        query, total = counts.two_qubit_gates_per_query, counts.two_qubit_gates_per_success
        assert query * counts.queries == pytest.approx(counts.two_qubit_gates, rel=0.02)
        for name, value in (("query", query), ("success", total)):
            assert row[f"two_qubit_gates_per_{name}"] == value
            assert cells[f"assumed.{k}.two_qubit_gates_per_{name}"] == [str(value), "assumed"]
        assert f"{counts.queries:,} {query:,.0f} {total:,.0f}" in " ".join(text.split())


def test_a_smaller_gap_takes_more_queries(resources):
    rows = json.loads(resources("--beta=30", "--overlap=0.25", "--json"))["assumed"]
    assert [(row["gap"], row["overlap"]) for row in rows] == [(10**-k, 0.25) for k in range(4)]
    assert all(2 * warm["queries"] < cold["queries"] for warm, cold in itertools.pairwise(rows))


def test_a_stated_gap_is_the_only_one_assumed(resources):
    (row,) = json.loads(resources("--beta=30", "--gap=0.3", "--json"))["assumed"]
    assert (row["gap"], row["overlap"]) == (0.3, 0.5)


def test_no_gap_is_assumed_where_it_is_known(capsys):
    assert main(["resources", "tfim:1", "--beta", "1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["assumed"] == []


def test_no_circuit_is_written_for_an_unknown_gap(path, capsys):
    output = path.with_name("c.qpy")
    assert main(["compile", str(path), "--beta", "30", "--output", str(output)]) == 1
    assert "--gap" in capsys.readouterr().err
    assert not output.exists()
