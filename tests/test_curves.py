import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import DensityMatrix, SparsePauliOp, Statevector
from qiskit_aer.primitives import SamplerV2
from scipy.linalg import expm

import qgibbs_circuits as qg
from qgibbs_circuits import curves
from qgibbs_circuits.observables.moments import Bounded, Moments, dense_moments
from tests.references import pauli_sums, random_hamiltonian, tfd

NAMES = ("energy", "free_energy", "entropy", "specific_heat")
QUBIT = SparsePauliOp(["I", "Y", "Z"], [2.0, 0.6, 0.8])


def reference(hamiltonian, beta):
    """E, F, S and C, from a matrix exponential."""
    matrix = hamiltonian.to_matrix()
    weights = expm(-beta * matrix)
    total = np.trace(weights).real
    energy, square = (np.trace(weights @ m).real / total for m in (matrix, matrix @ matrix))
    free = -np.log(total) / beta if beta else -np.inf
    return energy, free, np.log(total) + beta * energy, beta**2 * (square - energy**2)


def check(found, hamiltonian, precision):
    expected = np.transpose([reference(hamiltonian, beta) for beta in found.betas])
    for name, values in zip(NAMES, expected, strict=True):
        low, high = found.intervals[name].T
        assert ((low - 1e-12 <= values) & (values <= high + 1e-12)).all(), name
        assert found.errors[name].max() <= precision, name


@given(pauli_sums(2), st.lists(st.floats(0.01, 5) | st.just(0.0), min_size=1, max_size=3))
def test_exact_values(hamiltonian, betas):
    check(qg.exact.thermodynamics(hamiltonian, betas), hamiltonian, 0)


def test_exact_values_do_not_overflow():
    cold = qg.exact.thermodynamics(SparsePauliOp("ZI"), 1e200)
    assert [getattr(cold, name)[0] for name in NAMES] == pytest.approx([-1, -1, np.log(2), 0])


def test_the_small_specific_heat_of_a_cold_chain():
    chain = qg.models.heisenberg(4, h=0.5)
    found = qg.thermodynamics(chain, [4.0], construction="lean")
    check(found, chain, 0.02)
    assert found.specific_heat[0] == pytest.approx(0.0645, abs=0.02)
    assert list(found.infidelities) == [4.0]


def test_order_repeats_constant_and_options_are_kept():
    found = qg.thermodynamics(QUBIT, [2, 0, 0.01, 2], 1e-3, sampler="dll", construction="lean")
    check(found, QUBIT, 1e-3)
    assert found.betas.tolist() == [2, 0, 0.01, 2]
    assert "emulated" in repr(found)
    pytest.importorskip("matplotlib").use("Agg")
    figure = qg.plots.thermodynamics(found, qg.exact.thermodynamics(QUBIT, [3.0, 1.0]))
    assert figure.axes[0].lines[-1].get_ydata() == pytest.approx(2 - np.tanh([1.0, 3.0]))


def test_a_stated_infidelity_widens_the_intervals_and_warns():
    options = {"infidelity": 0.01, "warm_start": "bell", "construction": "lean"}
    with pytest.warns(qg.PlanWarning, match="misses the precision"):
        found = qg.thermodynamics(QUBIT, 2.0, 1e-3, **options)
    check(found, QUBIT, np.inf)
    assert found.infidelities == {2.0: 0.01}
    assert found.doubts


@settings(max_examples=40)
@given(
    seed=st.integers(0, 999),
    beta=st.floats(0, 8),
    size=st.floats(1e-4, 1),
    kind=st.sampled_from(["random", "warmer", "top"]),
    mixed=st.booleans(),
)
def test_the_bounds_hold_for_any_wrong_state(seed, beta, size, kind, mixed):
    hamiltonian, rng = random_hamiltonian(2, seed), np.random.default_rng(seed)
    good = tfd(hamiltonian, beta)
    stray = {
        "random": rng.normal(size=(16, 2)) @ [0.2, 0.2j],
        "warmer": tfd(hamiltonian, beta / 2),
        "top": tfd(-hamiltonian, 30),
    }[kind]
    columns = np.transpose([good, size * stray] if mixed else [good + size * stray])
    columns /= np.linalg.norm(columns)
    result = qg.SimulationResult(
        fidelity=min(np.linalg.norm(good.conj() @ columns) ** 2, 1),
        success_probability=1,
        energy=np.nan,
        state=Statevector(columns[:, 0]),
        density_matrix=DensityMatrix(columns @ columns.conj().T) if mixed else None,
        method="emulate",
    )
    levels = np.linalg.eigvalsh(hamiltonian.to_matrix())
    found = dense_moments(result, hamiltonian, beta, np.ptp(levels))
    for (value, error), expected in zip(found[:3], level_moments(levels, beta), strict=True):
        assert abs(value - expected) <= error + 1e-12


def level_moments(levels, beta):
    weights = np.exp(-beta * (levels - levels.min()))
    energy = np.average(levels, weights=weights)
    variance = np.average((levels - energy) ** 2, weights=weights)
    return energy, variance, np.log(weights.sum()) - beta * levels.min()


class NoisyLevels:
    """Stands in for the prepared states, with errors anywhere within their tolerances."""

    def __init__(self, levels, noise, seed):
        self.levels, self.noise, self.rng = levels, noise, np.random.default_rng(seed)

    def read(self, beta, tolerances):
        errors = self.noise * np.array(tolerances[:2])
        values = level_moments(self.levels, beta)[:2] + errors * self.rng.uniform(-1, 1, 2)
        return Moments(*map(Bounded, values, errors))


@settings(max_examples=30)
@given(
    seed=st.integers(0, 999),
    betas=st.lists(st.floats(0.01, 20), min_size=1, max_size=4, unique=True),
    noise=st.sampled_from([0.0, 0.5]),
)
def test_the_integral_holds_ln_z_within_the_precision(seed, betas, noise):
    levels = np.linalg.eigvalsh(random_hamiltonian(3, seed).to_matrix())
    nodes = curves._integrated(NoisyLevels(levels, noise, seed), sorted(betas), 0.02, np.log(8))
    for beta in betas:
        value, error = nodes[beta].log_partition
        assert abs(value - level_moments(levels, beta)[2]) <= error + 1e-12
        assert error <= 0.02 * min(beta, 1)


@pytest.mark.parametrize(
    "options",
    [
        {"precision": 0.2, "sampler": SamplerV2(seed=1)},
        {"precision": 0.02, "method": "amplitude", "seed": 1},
    ],
)
def test_from_shots(options):
    found = qg.thermodynamics(QUBIT, [0.8], construction="lean", **options)
    check(found, QUBIT, options["precision"])
    assert found.shots > 0
    assert 0.0 in found.infidelities


def test_from_matrix_product_states():
    chain = SparsePauliOp(["IXY", "ZZI", "IIZ", "XII"], [0.8, -0.6, 0.5, 0.4])
    check(qg.thermodynamics(chain, [0.3], method="mps", construction="lean"), chain, 0.02)


def test_only_long_chains_take_the_mps():
    models = [qg.models.tfim(8), qg.models.tfim(9), qg.models.syk(18)]
    assert [curves._choose_method("auto", None, h) for h in models] == ["emulate", "mps", "emulate"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"betas": []}, "betas is empty"),
        ({"betas": "1"}, "Each of betas"),
        ({"betas": [1, -1]}, "must not be negative"),
        ({"precision": 0}, "precision must be positive"),
        ({"method": "mps", "sampler": SamplerV2()}, "takes no shots"),
        ({"sampler": 3}, "SamplerV2"),
        ({"warmstart": "bell"}, "Did you mean 'warm_start'"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(qg.InputError, match=message):
        qg.thermodynamics(QUBIT, **{"betas": [1.0], **changes})
