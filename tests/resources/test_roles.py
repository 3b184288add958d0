import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate

import qgibbs_circuits as qg
from qgibbs_circuits.constructions.registry import CONSTRUCTIONS
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.composition import sequence
from qgibbs_circuits.gates.roles import NO_ROLE, Role
from qgibbs_circuits.resources.counts import count_resources
from qgibbs_circuits.resources.tally import tally
from qgibbs_circuits.warm_starts import dissipative
from qgibbs_circuits.warm_starts.base import UnitaryStart
from qgibbs_circuits.warm_starts.bell import bell_pairs
from qgibbs_circuits.warm_starts.preparation import Preparation

SPIN = qg.models.tfim(1)


def cx_block(name, count, role=NO_ROLE):
    return Block(name, 2, [(CXGate(), [0, 1])] * count, role=role)


def encoding_of(name, *blocks):
    """An encoding on three qubits, with each block on the ancilla and one other."""
    circuit = QuantumCircuit(3, name=name)
    for block in blocks:
        circuit.append(block, [0, 2])
    return qg.BlockEncoding(circuit, input_projector=[2], output_projector=[2])


def test_an_unknown_encoding_has_its_queries_and_its_own_parts(monkeypatch):
    plan = qg.compile_tfd(qg.models.tfim(2), 1.0, construction="lean", warm_start="bell").plan
    encoding = encoding_of(
        "never_heard_of",
        cx_block("first", 3, Role("zipping", ("zipper",))),
        cx_block("second", 5, Role("braiding")),
        cx_block("select", 7),  # the name of an oracle means nothing
    )
    monkeypatch.setattr(CONSTRUCTIONS["lean"], "encode", lambda *_: encoding)
    counts = count_resources(Preparation(plan, UnitaryStart("bell", bell_pairs(2))))
    degree = plan.degree
    assert counts.queries == degree > 0
    assert list(counts.breakdown.items()) == [
        ("start", 2),
        ("projector phases", 2 * (degree - 1)),
        ("braiding", 5 * degree),
        ("zipping", 3 * degree),
        ("other", 7 * degree),
    ]
    assert list(counts.oracle_queries.items()) == [
        ("b", degree),
        *((name, 0) for name in ("b_sharp", "b_flat_transpose", "prepare", "select")),
        *((name, 0) for name in ("select_transpose", "factor_select", "couplings")),
        ("zipper", degree),
    ]


def test_the_dissipative_start_queries_any_encoding_twice_a_step(monkeypatch):
    encoding = encoding_of("never_heard_of", cx_block("only", 1))
    monkeypatch.setattr(dissipative, "b_lean", lambda _: encoding)
    steps = dissipative.Dissipation(qg.design_factors(SPIN, 1.0), 7, 0.5, dressed=False)
    assert tally(dissipative.DissipativeStart(steps).outline).calls == {"b": 14}


def test_b_stacked_counts_any_factors_by_their_places():
    factor = encoding_of("never_heard_of", cx_block("only", 1))
    calls = tally(qg.b_stacked(factor, factor).gate).calls
    assert calls == {"b_sharp": 1, "b_flat_transpose": 1}


@pytest.mark.parametrize(
    ("derive", "cx_each"),
    [
        (lambda block: block.inverse(), 1),
        (lambda block: block.with_control(), 6),
        (lambda block: block.inverse().with_control().inverse(), 6),
    ],
)
def test_a_role_is_kept_through_inverse_and_control(derive, cx_each):
    found = tally(derive(cx_block("plain", 1, Role("mine", ("oracle",)))))
    assert (found.gates["mine", "cx"], found.calls) == (cx_each, {"oracle": 1})


def test_the_outermost_role_decides():
    inner = cx_block("inner", 1, Role("inside", ("shared", "small")))
    found = tally(sequence("outer", [inner, inner], role=Role("outside", ("shared",))))
    assert (found.gates, found.calls) == ({("outside", "cx"): 2}, {"shared": 1, "small": 2})


def test_marking_a_use_leaves_the_original_alone():
    block = cx_block("plain", 1, Role("mine"))
    inverse = block.inverse()
    assert block.as_use_of("oracle").inverse().role == Role("mine", ("oracle",))
    assert block.role == inverse.role == Role("mine")
