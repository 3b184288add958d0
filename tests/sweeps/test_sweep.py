import math
from dataclasses import replace

import pytest
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.objectives import OBJECTIVES
from qgibbs_circuits.sweeps.pool import WorkerDiedError
from qgibbs_circuits.sweeps.reading import read_sweep
from qgibbs_circuits.sweeps.run import sweep
from qgibbs_circuits.sweeps.systems import expand_systems
from tests.sweeps.tools import SPIN, Inline, quick


def test_a_row_holds_the_programs_figures(tmp_path, capfd):
    output = tmp_path / "sweep.csv"
    options = {"infidelity": 1e-2, "warm_start": "bell", "amplify": True}
    (row,) = sweep({"spin": SPIN}, 2, simulate="aer", output=output, workers=1, **options)
    program = qg.compile_tfd(SPIN, 2, **options)
    for name in ("degree", "gap", "alpha", "success_probability", "scalable"):
        assert row[name] == pytest.approx(getattr(program.plan, name))
    for name in (
        "qubits",
        "two_qubit_gates",
        "two_qubit_gates_per_success",
        "t_gates",
        "rotations",
        "depth",
    ):
        assert row[name] == pytest.approx(getattr(program.resources(), name))
    assert row["overlap"] == pytest.approx(math.cosh(1) ** 2 / math.cosh(2))
    assert row["energy"] == pytest.approx(-math.tanh(2), abs=0.1)
    assert 0.99 <= row["fidelity"] <= 1
    assert (row["status"], row["plan_source"], row["method"]) == ("ok", "computed", "aer")
    assert read_sweep(output) == [row]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("given", "names"),
    [
        ("TFIM:2..3, h=0.5", ["tfim:2,h=0.5", "tfim:3,h=0.5"]),
        (["syk:5..9", "xxz:2"], ["syk:6", "syk:8", "xxz:2"]),
        ("tfim:1..2x2..3", ["tfim:1x2", "tfim:1x3", "tfim:2x2", "tfim:2x3"]),
        ([{"a\nb": SPIN}, "hubbard:1"], ["a b", "hubbard:1"]),
    ],
)
def test_sources(given, names):
    assert [source.name for source in expand_systems(given)] == names


def test_format_1_resumes(stored):
    before = stored.read_bytes()
    hamiltonians = ["tfim:1..2,h=0.5", {"=spin, é": SPIN, "wide": SparsePauliOp("X" * 30)}]
    rows, ran = quick(hamiltonians, 0.5, warm_start="auto", simulate="aer", output=stored)
    assert (rows, ran, stored.read_bytes()) == (read_sweep(stored), 0, before)


def test_stored_rows_answer_the_objective_cx_and_no_other(stored, monkeypatch):
    def compile_tfd(*_, objective, **__):
        raise OSError(objective)

    monkeypatch.setitem(OBJECTIVES, "other", replace(OBJECTIVES["cx"], name="other"))
    monkeypatch.setattr("qgibbs_circuits.sweeps.points.compile_tfd", compile_tfd)
    options = {"warm_start": "auto", "simulate": "aer", "output": stored}
    (old,), ran = quick("tfim:1,h=0.5", 0.5, objective="cx", **options)
    assert (old["objective"], old["status"], ran) == ("cx", "ok", 0)
    (new,), ran = quick("tfim:1,h=0.5", 0.5, objective="other", **options)
    assert (new["objective"], new["error"], ran) == ("other", "OSError: other", 1)
    assert quick("tfim:1,h=0.5", 0.5, objective="other", **options) == ([new], 0)


def test_a_lean_row_of_this_release_is_not_taken_for_auto(tmp_path):
    output = tmp_path / "sweep.csv"
    (lean,), _ = quick(construction="lean", output=output)
    (auto,), ran = quick(output=output)
    assert (lean["construction"], auto["construction"], ran) == ("lean", "auto", 1)
    assert read_sweep(output) == [lean, auto]


@pytest.mark.parametrize(("construction", "runs"), [("lean", 0), ("local", 1), ("paper", 1)])
def test_rows_of_the_old_default_answer_no_other_construction(stored, construction, runs):
    options = {"warm_start": "auto", "simulate": "aer", "executor": Inline({1: OSError()})}
    _, ran = quick("tfim:1,h=0.5", 0.5, construction=construction, output=stored, **options)
    assert ran == runs


def test_format_1_gains_the_new_columns_with_its_first_new_row(stored):
    old = read_sweep(stored)
    options = {"warm_start": "auto", "simulate": "aer", "output": stored}
    (kept, new), ran = quick("tfim:1,h=0.5", [0.5, 1], **options)
    assert (kept, ran, read_sweep(stored)) == (old[0], 1, [*old, new])
    assert (kept["construction"], kept["plan_construction"]) == ("lean", None)
    assert (new["construction"], new["plan_construction"]) == ("auto", "lean")
    assert (new["gap_uncertainty"], new["overlap_uncertainty"], new["plan_notes"]) == (0, 0, None)
    assert quick("tfim:1,h=0.5", [0.5, 1], **options) == ([kept, new], 0)


def test_a_failed_row_of_the_old_default_is_retried_once(stored):
    request = {"warm_start": "auto", "simulate": "aer", "output": stored, "retry_failed": True}
    wide = {"wide": SparsePauliOp("X" * 30)}
    (row,), ran = quick(wide, 0.5, executor=Inline({1: OSError("again")}), **request)
    assert (row["error"], row["construction"], ran) == ("OSError: again", "auto", 1)
    assert quick(wide, 0.5, **request | {"retry_failed": False}) == ([row], 0)


def test_the_local_construction():
    (row,), _ = quick({"spin": SPIN}, sampler="dll", construction="local", simulate="aer")
    assert (row["status"], row["plan_construction"]) == ("ok", "local")
    assert row["energy"] == pytest.approx(-math.tanh(1), abs=0.07)


def test_an_interrupted_sweep_resumes_on_a_larger_grid(tmp_path):
    output = tmp_path / "sweep.csv"
    with pytest.raises(KeyboardInterrupt):
        quick(beta=[1, 2, 3], output=output, executor=Inline({3: KeyboardInterrupt()}))
    first, data = read_sweep(output), output.read_bytes()
    rows, ran = quick(beta=[0.5, 1.0, 2, 2.0, 3], output=output)
    assert ([row["beta"] for row in rows], rows[1:3], ran) == ([0.5, 1, 2, 3], first, 2)
    assert output.read_bytes().startswith(data)
    assert [row["beta"] for row in read_sweep(output)] == [1, 2, 0.5, 3]


@pytest.mark.parametrize(
    "change",
    [
        {"beta": 1 + 1e-15},
        {"sampler": "ckg"},
        {"infidelity": 1e-2},
        {"construction": "paper"},
        {"warm_start": "auto"},
        {"amplify": True},
        {"simulate": "aer"},
        {"gap": 0.1},
        {"overlap": 0.5},
    ],
)
def test_rows_of_other_options_are_not_mistaken_for_these(tmp_path, change):
    output = tmp_path / "sweep.csv"
    for options in ({}, change):
        assert quick(output=output, executor=Inline({1: OSError()}), **options)[1] == 1
    assert len(read_sweep(output)) == 2


def test_a_file_is_computed_again_when_its_terms_change(tmp_path):
    path, ran = tmp_path / "h.txt", []
    for text in ("0.5 [X0] +\n1 [Z0]", "1.0 [Z0] +\n0.5 [X0]", "0.6 [X0] +\n1 [Z0]"):
        path.write_text(text)
        ran.append(quick(path, output=tmp_path / "sweep.csv")[1])
    assert ran == [1, 0, 1]


def test_failures_are_recorded_and_replaced_only_on_request(tmp_path):
    grid = {"beta": [1, 2, 3], "output": tmp_path / "sweep.csv"}
    errors = {1: WorkerDiedError("gone"), 2: OSError("two\nlines" + "!" * 10**6)}
    rows, _ = quick(executor=Inline(errors), **grid)
    assert [row["status"] for row in rows] == ["killed", "failed", "ok"]
    assert rows[1]["error"].startswith("OSError: two lines")
    assert quick(**grid) == (rows, 0)
    again, ran = quick(retry_failed=True, **grid)
    assert ([row["status"] for row in again], again[2], ran) == (["ok"] * 3, rows[2], 2)
    assert read_sweep(grid["output"]) == again


def test_an_executor_that_lacks_the_package_stops_the_sweep(tmp_path):
    executor = Inline({1: ModuleNotFoundError("No module named 'qgibbs_circuits'")})
    with pytest.raises(qg.QGibbsError, match="Install qgibbs-circuits"):
        quick(beta=[1, 2], executor=executor, output=tmp_path / "sweep.csv")
    assert (executor.calls, list(tmp_path.iterdir())) == (1, [])


def test_an_emulated_row_says_so():
    (row,), _ = quick(simulate="emulate")
    assert row["method"] == "emulate"
    assert row["energy"] == pytest.approx(-math.tanh(1), abs=0.07)


def test_a_failed_simulation_keeps_the_counts(monkeypatch):
    def refuse(*_):
        raise qg.TooLargeError("No room.")

    monkeypatch.setattr(qg.Program, "simulate", refuse)
    (row,), _ = quick(simulate="aer")
    assert row["error"] == "TooLargeError: No room."
    assert (row["status"], row["fidelity"]) == ("failed", None)
    assert row["two_qubit_gates"] > 0


def test_stated_figures_reach_the_compiler():
    (row,), _ = quick("tfim:9", 0.2, sampler="dll", gap=0.25, overlap=0.5)
    assert (row["gap"], row["overlap"], row["plan_source"]) == (0.25, 0.5, "stated")


def test_a_model_and_its_copy_have_the_same_estimates():
    hamiltonians = ["tfim:14,j=0", {"copy": SparsePauliOp(qg.models.tfim(14, j=0))}]
    (model, copy), _ = quick(hamiltonians, 0.2, sampler="dll", construction="lean")
    names = ("hamiltonian", "family", "seconds", "point")
    assert model == copy | {name: model[name] for name in names}
    assert (model["gap_source"], model["overlap_source"]) == ("estimated", "estimated")
    free_spins = (math.cosh(0.1) ** 2 / math.cosh(0.2)) ** 14
    assert abs(model["overlap"] - free_spins) <= model["overlap_uncertainty"] + 1e-9 < 0.01
    assert 0 <= model["gap_uncertainty"] < model["gap"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hamiltonians": ["tfim:1", "tfmi:2..3"]}, "Did you mean 'tfim'"),
        ({"hamiltonians": "xxz:2..3,detla=1"}, "Did you mean 'delta'"),
        ({"hamiltonians": "tfim:3..2"}, r"Write it as 2\.\.3"),
        ({"hamiltonians": "tfim:2-4"}, "a size or a range"),
        ({"hamiltonians": "tfim:2,h=1..2"}, "Only the size"),
        ({"hamiltonians": "tfim:2..999999999"}, "at most 10,000 sites"),
        ({"hamiltonians": "syk:5"}, "must be even"),
        ({"hamiltonians": "absent.txt"}, "Cannot read"),
        ({"hamiltonians": SPIN}, "operators with names"),
        ({"hamiltonians": {"a": 1j * SPIN}}, "'a' is not Hermitian"),
        ({"hamiltonians": []}, "at least one Hamiltonian"),
        ({"beta": [1, -1]}, "must not be negative"),
        ({"beta": []}, "at least one beta"),
        ({"sampler": ["dll", "davis"]}, "Did you mean 'davies'"),
        ({"sampler": qg.Davies()}, "must be a name"),
        ({"gap": 0}, "gap must be positive"),
        ({"overlap": 2}, "overlap must be from"),
        ({"infidelity": 2}, "between 0 and 1"),
        ({"construction": "papr"}, "Did you mean 'paper'"),
        ({"warm_start": "anneal", "amplify": True}, "not unitary"),
        ({"objective": "cxx"}, "Did you mean 'cx'"),
        ({"simulate": "air"}, "Did you mean 'aer'"),
        ({"workers": 2}, "not both"),
        ({"workers": 0, "executor": None}, "at least 1"),
        ({"executor": "dask"}, "must be a concurrent.futures.Executor"),
        ({"output": "absent/sweep.csv"}, "folder does not exist"),
    ],
)
def test_bad_requests_are_refused_before_any_work(tmp_path, options, message):
    executor = Inline()
    with pytest.raises(qg.QGibbsError, match=message):
        quick(**{"executor": executor, "output": tmp_path / "sweep.csv", **options})
    assert (executor.calls, list(tmp_path.iterdir())) == (0, [])
