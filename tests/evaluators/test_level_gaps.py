from dataclasses import replace

import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.evaluators.levels import Levels, basis, elements
from qgibbs_circuits.exact.jumps import check_dynamics
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.plans.factors import DenseFactors, sharp_matrices
from qgibbs_circuits.plans.time_grid import TimeGrid
from tests.references import first_order_factor, random_hamiltonian, site_paulis, tfd

COMPLEX = random_hamiltonian(4, seed=3)


def factors_of(hamiltonian, beta, **options):
    stated = {"gap": 0.1, "overlap": 0.5, "warm_start": "bell"}
    return qg.compile_tfd(hamiltonian, beta, **stated, **options).plan.factors


def parent(factors):
    """½ Σ 𝔹_j†𝔹_j as a 4^n × 4^n matrix."""
    stack = sharp_matrices(factors, Spectrum.of(factors.hamiltonian))
    return sum(b.conj().T @ b for b in (first_order_factor(s, s.conj().T) for s in stack)) / 2


@pytest.fixture(scope="module")
def factors():
    return factors_of(COMPLEX, 1.0, couplings=site_paulis(4, "XYZ"))


@pytest.mark.parametrize(
    ("hamiltonian", "beta", "sampler", "letters"),
    [
        (COMPLEX, 0.0, "dll", "XZ"),
        (COMPLEX, 2.0, "dll", "XY"),
        (random_hamiltonian(3, seed=4), 1.0, "ckg", "YZ"),
        (qg.models.heisenberg(4), 0.5, "dll", "XYZ"),
        (qg.models.tfim(4, h=0.3), 3.0, "dll", "XYZ"),  # ordered, with cat states as its levels
        (qg.models.tfim(4, h=2), 2.0, "dll-gaussian", "XY"),
    ],
)
def test_gap_and_defect_are_within_their_uncertainties(hamiltonian, beta, sampler, letters):
    couplings = site_paulis(hamiltonian.num_qubits, letters)
    factors = factors_of(hamiltonian, beta, sampler=sampler, couplings=couplings)
    levels, matrix, state = Levels(factors.hamiltonian), parent(factors), tfd(hamiltonian, beta)
    gap, defect = levels.gap(factors), levels.defect(factors)
    true = np.linalg.eigvalsh(matrix)[1]
    assert 0 < gap.low < true < gap.high < 3 * true
    assert abs(defect.value - np.vdot(state, matrix @ state)) < defect.uncertainty < 1e-6


def test_scales_and_a_constant_change_only_the_units(factors):
    scaled = replace(
        factors,
        hamiltonian=1e60 * factors.hamiltonian + SparsePauliOp("IIII", 1e80),
        beta=1e-60 * factors.beta,
        couplings=tuple(1e-40 * coupling for coupling in factors.couplings),
        grid=replace(factors.grid, step=1e-60 * factors.grid.step),
    )

    def figures(given, unit):
        levels = Levels(given.hamiltonian)
        squares = [levels.gap(given).value, levels.rough_gap(given), levels.defect(given).value]
        trotter = levels.trotter_error(given.beta, given.grid).value
        return [*np.divide(squares, unit**2), trotter, *levels.lines(given).thermal]

    assert figures(scaled, 1e-40) == pytest.approx(figures(factors, 1.0), rel=1e-3)


@pytest.mark.parametrize("hamiltonian", [COMPLEX, COMPLEX + COMPLEX.conjugate()])
def test_small_blocks_without_a_cache_change_nothing(hamiltonian, monkeypatch):
    factors = factors_of(hamiltonian, 1.0, couplings=site_paulis(4, "XY"))
    whole = Levels(factors.hamiltonian)._gaps.bounds(factors)
    monkeypatch.setattr(basis, "_MAX_BLOCK", 5)
    monkeypatch.setattr(elements, "_CACHE_BYTES", 0)
    assert Levels(factors.hamiltonian)._gaps.bounds(factors) == pytest.approx(whole, rel=1e-4)


@pytest.mark.parametrize(("letters", "gap"), [("XY", 2), ("XYZ", 4)])
def test_rough_gap_at_infinite_temperature_is_that_of_depolarising(letters, gap):
    dynamics = check_dynamics(COMPLEX, 0.0, "dll-gaussian", site_paulis(4, letters))
    assert Levels(dynamics.hamiltonian).rough_gap(dynamics) == pytest.approx(gap, rel=0.15)


def test_rough_gap_sees_a_conserved_string_and_a_conserved_number():
    hopping = [SparsePauliOp.from_sparse_list([("XX", [0, 1], 1), ("YY", [0, 1], 1)], 4)]
    for hamiltonian, couplings in (
        (qg.models.tfim(4, h=0), site_paulis(4, "X")),
        (qg.models.xxz(4, delta=0.4), hopping + site_paulis(4, "Z")),
    ):
        dynamics = check_dynamics(hamiltonian, 1.0, "dll-metropolis", couplings)
        assert Levels(dynamics.hamiltonian).rough_gap(dynamics) == 0


def test_rough_gap_sees_a_symmetry_that_is_no_string():
    paulis = site_paulis(2, "XYZ")
    hamiltonian = qg.models.tfim(2) + 0.3 * (paulis[2] + paulis[5])
    couplings = [paulis[k] + paulis[k + 3] for k in range(3)]
    dynamics = check_dynamics(hamiltonian, 1.0, "dll-metropolis", couplings)
    assert Levels(dynamics.hamiltonian).rough_gap(dynamics) == 0


def test_rough_gap_of_a_frozen_spin_is_half_its_rate_of_decay():
    dynamics = check_dynamics(SparsePauliOp("Z"), 1.0, "dll-gaussian", site_paulis(1, "XY"))
    frozen = replace(dynamics, beta=1e9, sampler=qg.DLL())
    assert Levels(frozen.hamiltonian).rough_gap(frozen) == pytest.approx(1.0)


def test_only_the_calibrated_regime_is_converged(factors):
    levels = Levels(factors.hamiltonian)
    assert levels.gap(factors).converged
    assert not levels.gap(replace(factors, couplings=factors.couplings[2:])).converged
    ordered = factors_of(qg.models.tfim(4, h=0.2), 4.0, couplings=site_paulis(4, "XYZ"))
    assert not Levels(ordered.hamiltonian).gap(ordered).converged


def test_dense_factors_are_refused():
    dynamics = check_dynamics(SparsePauliOp("Z"), 1.0, "dll-gaussian", None)
    dense = DenseFactors(**vars(dynamics), grid=TimeGrid(0.0, ()), matrices=np.eye(2)[None])
    with pytest.raises(InputError, match="dense factors"):
        Levels(dynamics.hamiltonian).gap(dense)
