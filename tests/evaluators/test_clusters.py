import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp, Statevector

import qgibbs_circuits as qg
from qgibbs_circuits.evaluators import registry
from qgibbs_circuits.evaluators.clusters import expansion
from qgibbs_circuits.evaluators.clusters.evaluator import ClusterEvaluator
from qgibbs_circuits.evaluators.clusters.limits import remainder
from qgibbs_circuits.evaluators.clusters.parts import HamiltonianParts
from qgibbs_circuits.evaluators.clusters.sums import ClusterSums
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.planning.arguments import check_request
from qgibbs_circuits.warm_starts.rotations import Rotations
from tests.references import tfd


def expanded(hamiltonian):
    parts = HamiltonianParts(hamiltonian)
    clusters = expansion.Expansion(parts.terms, hamiltonian.num_qubits, 1.0)
    clusters.grow()
    return clusters, parts


def complex_chain(sites, seed):
    rng = np.random.default_rng(seed)
    terms = [(p, [s, s + 1], rng.uniform(-1, 1)) for s in range(sites - 1) for p in ("XY", "ZZ")]
    terms += [("X", [s], rng.uniform(0.5, 1)) for s in range(sites)]
    return SparsePauliOp.from_sparse_list(terms, sites)


@pytest.fixture
def small_clusters(monkeypatch):
    """Plan even a small system from clusters of up to 5 sites, so that the truth is at hand."""
    monkeypatch.setattr(registry, "EVALUATORS", [ClusterEvaluator])
    monkeypatch.setattr(expansion, "MAX_ORDER", 5)


@given(st.sets(st.sampled_from(list(itertools.combinations(range(7), 2))), min_size=1), st.data())
def test_every_site_and_bond_counts_once(bonds, data):
    terms = [("ZZ", list(bond), 1.0) for bond in bonds]
    clusters, _ = expanded(SparsePauliOp.from_sparse_list(terms, 7))
    counts = clusters.counts(data.draw(st.sampled_from(clusters.orders[1:])))
    for part in [*bonds, *((site,) for site in range(7))]:
        assert sum(n for cluster, n in counts.items() if set(part) <= set(cluster)) == 1


def test_equal_clusters_are_computed_once():
    clusters, parts = expanded(qg.models.tfim(300))
    computed = []
    sums = ClusterSums(
        clusters, parts.interior, lambda c: computed.append(c) or len(c), lambda _: 0
    )
    totals = [sum(n * size for n, size in terms) for terms in sums.orders(lambda _: 1)]
    assert totals == [300] * 8
    assert sorted(map(len, computed)) == list(range(1, 9))


@pytest.mark.parametrize("ratio", [-0.7, 0.2, 0.7])
def test_the_remainder_covers_a_geometric_series(ratio):
    sums = np.cumsum(ratio ** np.arange(5))
    assert abs(1 / (1 - ratio) - sums[-1]) <= remainder(sums.tolist()) + 1e-12


def test_the_overlap_of_a_grid_is_within_its_uncertainty(small_clusters):
    grid = qg.models.tfim((3, 3), h=2)
    start = Rotations(grid, 0.3)
    found = ClusterEvaluator.suited_to(
        check_request(grid, 0.3, **qg.compile_tfd.__kwdefaults__)
    ).overlap(0.3, start)
    true = abs(np.vdot(tfd(grid, 0.3), Statevector(start.circuit()).data)) ** 2
    assert abs(found.value - true) <= found.uncertainty < 0.005


@pytest.mark.parametrize("construction", ["lean", "local"])
def test_a_plan_from_clusters_holds_for_a_complex_chain(small_clusters, construction):
    chain = complex_chain(6, 1)
    program = qg.compile_tfd(chain, 0.7, construction=construction, infidelity=1e-4)
    plan, result = program.plan, program.simulate("emulate")
    assert (plan.source, plan.doubts) == ("estimated", ())
    assert 1 - result.fidelity <= 1e-4 < 1 - plan.overlap
    assert result.success_probability == pytest.approx(plan.success_probability, rel=0.01)
    if construction == "lean":
        true = qg.chain_gap(plan.factors).value
        assert abs(plan.gap - true) <= plan.figures["gap"].uncertainty < 0.3 * true


def test_an_order_parameter_is_followed_past_the_gap_of_small_clusters():
    """On 2×2 sites the slowest mode of these couplings is another one than on 2×4."""
    shape, couplings = (
        (2, 4),
        [SparsePauliOp.from_sparse_list([(p, [q], 1)], 8) for q in range(8) for p in "XY"],
    )
    options = {"sampler": "dll-metropolis", "couplings": couplings}
    grid = qg.models.tfim(shape, h=2)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "EVALUATORS", [ClusterEvaluator])
        patch.setattr(expansion, "MAX_ORDER", 5)
        gap = qg.compile_tfd(grid, 0.4, infidelity=0.01, **options).plan.figures["gap"]
    assert gap.low <= 0.70227 <= gap.high  # `exact.parent_gap` with weight="delta", which is slow


def test_an_ordered_chain_is_not_trusted(small_clusters):
    with pytest.warns(qg.PlanWarning, match="gap has not converged"):
        program = qg.compile_tfd(qg.models.tfim(14, h=0), 1.5, construction="local")
    assert "gap in doubt" in repr(program)
    assert not program.resources().converged


@pytest.mark.parametrize(("sites", "odd"), [(8, False), (9, True), (41, False)])
def test_only_a_short_odd_ring_may_have_a_gap_above_that_of_its_clusters(sites, odd):
    ring = qg.models.heisenberg(sites, periodic=True)
    assert expansion.Expansion(terms_of(ring), sites, 0.7).has_odd_loop == odd
