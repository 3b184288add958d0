"""A construction, an evaluator or a start is one class and one line of registration."""

from dataclasses import replace
from unittest import mock

import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.constructions.lean import Lean, LeanDesign
from qgibbs_circuits.constructions.registry import CONSTRUCTIONS
from qgibbs_circuits.evaluators import registry
from qgibbs_circuits.evaluators.clusters import expansion
from qgibbs_circuits.evaluators.dense import DenseEvaluator
from qgibbs_circuits.planning import designs
from qgibbs_circuits.warm_starts.base import UnitaryStart
from qgibbs_circuits.warm_starts.bell import bell_pairs
from qgibbs_circuits.warm_starts.kind import unitary_kind
from qgibbs_circuits.warm_starts.registry import STARTS
from tests.references import outcome, random_hamiltonian

H = random_hamiltonian(1, 3)


class PlainDesign(LeanDesign):
    construction = "plain"


class Plain(Lean):
    name = "plain"

    def design(self, request, factors, edge):
        return PlainDesign(factors)

    def encode(self, design):
        return qg.b_stacked(qg.b_sharp(design.factors), qg.b_flat_transpose(design.factors))

    def read(self, record, hamiltonian):
        return PlainDesign(super().read(record, hamiltonian).factors)


def test_a_new_construction_is_planned_counted_and_stored(monkeypatch, tmp_path):
    monkeypatch.setitem(CONSTRUCTIONS, "plain", Plain())
    program = qg.compile_tfd(H, 1.0, construction="plain", warm_start="bell")
    program.save(tmp_path / "plan.json")
    assert qg.load_program(tmp_path / "plan.json").plan.construction == "plain"
    assert program.resources().queries == program.plan.degree
    assert outcome(program, H, 1.0)[0] <= 1e-3


def test_a_new_start(monkeypatch):
    kind = unitary_kind("pairs", lambda h, *_: UnitaryStart("pairs", bell_pairs(h.num_qubits)))
    monkeypatch.setitem(STARTS, "pairs", kind)
    program = qg.compile_tfd(H, 1.0, warm_start="pairs", amplify=True)
    assert program.plan.warm_start == "pairs"
    assert outcome(program, H, 1.0)[0] <= 1e-3


def test_a_new_evaluator(monkeypatch):
    class Labelled(DenseEvaluator):
        def overlap(self, beta, start):
            return replace(super().overlap(beta, start), source="estimated", method="a guess")

    monkeypatch.setattr(registry, "EVALUATORS", [Labelled, *registry.EVALUATORS])
    assert "from a guess" in str(qg.compile_tfd(H, 1.0).resources())


@pytest.mark.parametrize(("sites", "beta", "winner"), [(3, 1.0, "lean"), (14, 0.3, "local")])
def test_the_default_is_the_cheaper_construction(sites, beta, winner, monkeypatch):
    monkeypatch.setattr(expansion, "MAX_ORDER", 5)  # larger clusters would only take longer
    costs = {
        name: qg.compile_tfd(qg.models.tfim(sites), beta, construction=name)
        .resources()
        .two_qubit_gates
        for name in ("auto", "lean", "local")
    }
    assert costs["auto"] == pytest.approx(min(costs["lean"], costs["local"]), rel=0.02)
    assert min(["lean", "local"], key=costs.get) == winner


def test_a_search_that_can_only_tie_stops_early_at_no_cost(monkeypatch):
    def search():
        with mock.patch.object(designs, "judge", wraps=designs.judge) as judge:
            program = qg.compile_tfd(H, 1.0, construction="lean", warm_start="rotations")
        return judge.call_count, program.resources().two_qubit_gates

    few, cost = search()
    monkeypatch.setattr(designs, "_MAX_TIES", 100)
    many, least = search()
    assert (cost, 3 * few < many) == (least, True)
