from dataclasses import replace

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import CCXGate, CXGate, HGate
from qiskit.quantum_info import Operator, SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.encodings.evolved import evolved_couplings
from qgibbs_circuits.encodings.select import rewind, select_gate
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.composition import repeat
from qgibbs_circuits.gates.lowering import lowered_cx
from qgibbs_circuits.gates.pauli_network import palindrome
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.objectives import OBJECTIVES
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.qsvt.amplification import amplify, amplify_outline
from qgibbs_circuits.qsvt.phases import solve_phases
from qgibbs_circuits.qsvt.threshold import cost_per_degree, threshold_circuit, threshold_outline

WASTEFUL = replace(CX, name="wasteful", gate_cost=lambda gate: -lowered_cx(gate))
"""It prefers more CX gates, so it reverses every choice."""

LADDERS = replace(CX, network_methods=())  # under the same name, which no cache may go by
CHAIN, GRID = qg.models.tfim(2), qg.TimeGrid(0.1, (2, 4))


@pytest.fixture
def wasteful_by_name(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "wasteful", WASTEFUL)


def cheap_and_costly(build, objective=WASTEFUL):
    """The blocks under CX and `objective`, once neither has taken the other's from a cache."""
    cheap, costly, cheap_again = build(CX), build(objective), build(CX)
    assert cheap.cx_count == cheap_again.cx_count < costly.cx_count
    return cheap, costly


def assert_same_unitary(first, second):
    np.testing.assert_allclose(Operator(first).data, Operator(second).data, atol=1e-10)


def test_a_cost_visits_each_block_once_and_stays_exact():
    priced = []
    gates = replace(CX, name="gates", gate_cost=lambda gate: priced.append(gate.name) or 1)
    steps = repeat(Block("step", 3, [(HGate(), [0]), (CCXGate(), [0, 1, 2])]), 10**20 + 1)
    assert CX.cost(steps) == 6 * (10**20 + 1)
    assert gates.cost(steps) == gates.cost(steps) == 2 * (10**20 + 1)
    assert priced == ["h", "ccx"]


@pytest.mark.parametrize("objective", [WASTEFUL, LADDERS])
def test_the_objective_chooses_the_pauli_network(objective):
    hopping = [terms_of(SparsePauliOp(["XX", "YY"]))]
    blocks = cheap_and_costly(lambda o: Block("hop", 2, palindrome(hopping, 0.3, o)), objective)
    assert [block.cx_count for block in blocks] == [2, 4]
    assert_same_unitary(*blocks)


def test_the_objective_chooses_how_an_evolution_reverses():
    flips = [rewind(CHAIN, GRID, objective).flip for objective in (CX, WASTEFUL, CX)]
    assert [bool(flip) for flip in flips] == [True, False, True]
    assert_same_unitary(*cheap_and_costly(lambda o: select_gate(CHAIN, GRID, o, transpose=False)))


def test_the_objective_chooses_the_layout_of_trotter_steps():
    # With ladders alone and no time qubit, the one choice is whether steps share a layer.
    chain, grid = qg.models.heisenberg(3), qg.TimeGrid(0.1, (), offset=3)

    def build(objective):
        return select_gate(chain, grid, replace(objective, network_methods=()), transpose=False)

    assert_same_unitary(*cheap_and_costly(build))


@pytest.mark.usefixtures("wasteful_by_name")
@pytest.mark.parametrize("builder", [qg.b_lean, qg.b_sharp, qg.b_flat_transpose])
def test_factors_carry_their_objective_to_the_builders(builder):
    factors = qg.design_factors(qg.models.tfim(1) + SparsePauliOp("Z"), 0.5, error=0.05)
    cheap_and_costly(lambda objective: builder(replace(factors, objective=objective.name)).gate)
    costly = builder(replace(factors, objective="wasteful"))
    np.testing.assert_allclose(costly.matrix(), builder(factors).matrix(), atol=1e-10)


@pytest.mark.usefixtures("wasteful_by_name")
def test_a_quadrature_carries_its_objective_to_b_stacked():
    factor = qg.BlockEncoding(QuantumCircuit(2), input_projector=[], output_projector=[])

    def build(objective):
        quadrature = qg.Quadrature(CHAIN, GRID, (0.125,) * 4, 0.0, objective=objective.name)
        return qg.b_stacked(factor, factor, quadrature).gate

    assert_same_unitary(*cheap_and_costly(build))


def test_an_unknown_objective_is_refused():
    factors = replace(qg.design_factors(qg.models.tfim(1), 0.5), objective="cz")
    with pytest.raises(qg.InputError, match=r"Unknown objective 'cz'.*cx"):
        qg.b_lean(factors)


def test_the_objective_chooses_the_projector_phases():
    circuit = QuantumCircuit(4)
    circuit.cry(1.0, 0, 1)
    encoding = qg.BlockEncoding(circuit, input_projector=[1, 2, 3], output_projector=[1, 2, 3])
    phases = solve_phases(lambda x: 0.999 * x**4, 4)
    blocks = cheap_and_costly(
        lambda o: threshold_circuit(encoding, phases, error=0, objective=o).gate
    )
    for objective, block in zip((CX, WASTEFUL), blocks, strict=True):
        threshold = threshold_circuit(encoding, phases, error=0.25, objective=objective)
        np.testing.assert_allclose(threshold.matrix(), np.diag([1, np.cos(0.5) ** 4]), atol=1e-8)
        assert threshold.error == 0.25
        short, long = (threshold_outline(encoding, degree, objective) for degree in (4, 6))
        assert short.cx_count == block.cx_count
        added = objective.cost(long.steps) - objective.cost(short.steps)
        assert added == 2 * cost_per_degree(encoding, objective)
    with pytest.raises(qg.InputError, match="must be even"):
        threshold_circuit(encoding, phases[1:], error=0, objective=CX)


def test_the_objective_chooses_the_reflections_of_amplification():
    preparation = Block("pair", 3, [(HGate(), [0]), (CXGate(), [0, 1])])
    blocks = cheap_and_costly(lambda objective: amplify(preparation, [1], [], 3, objective))
    assert_same_unitary(*blocks)
    assert amplify_outline(preparation, [1], [], 3, WASTEFUL).cx_count == blocks[1].cx_count


def test_the_objective_chooses_how_the_last_flip_is_undone():
    """The flip is either undone by a controlled string, or absorbed as signs, which takes a Z."""
    flip = rewind(CHAIN, GRID, CX).flip
    anticommuting = {"X": "Z", "Y": "X", "Z": "Y"}[dict(flip)[0]]
    couplings = (SparsePauliOp("I" + anticommuting),)
    no_z = replace(CX, gate_cost=lambda gate: lowered_cx(gate) + 100 * (gate.name == "z"))

    def build(objective):
        steps, sizes = evolved_couplings(CHAIN, couplings, GRID, objective, branch=False)
        return Block("evolved", sum(sizes.values()), steps)

    cheap, costly = cheap_and_costly(build, no_z)
    assert costly.cx_count - cheap.cx_count == 2 * len(flip)
    assert_same_unitary(cheap, costly)
