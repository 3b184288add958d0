import numpy as np
import pytest

from qgibbs_circuits import models
from qgibbs_circuits.warm_starts.angles import choose_rotations, fit_angles
from qgibbs_circuits.warm_starts.patch_fit import PatchFit
from tests.networks.references import dense_overlap


def fitted(hamiltonian, beta):
    return fit_angles(hamiltonian, beta, choose_rotations(hamiltonian, beta))


def angles_on(rotations, sites):
    return [rotation.angle for rotation in rotations if rotation.sites == sites]


def test_a_long_uniform_chain_takes_the_fits_of_a_short_one_and_has_a_uniform_bulk(monkeypatch):
    calls, fit = [], PatchFit.nearby_angles
    monkeypatch.setattr(PatchFit, "nearby_angles", lambda *args: calls.append(0) or fit(*args))
    short = fitted(models.tfim(30), 1.0)
    count = len(calls)
    long = fitted(models.tfim(200), 1.0)
    assert len(calls) == 2 * count
    assert len({tuple(angles_on(long, (s, s + 1))) for s in range(12, 188)}) == 1
    assert angles_on(long, (100, 101)) == angles_on(short, (15, 16))


@pytest.mark.parametrize(("sites", "infidelity"), [(7, 0.004794), (8, 0.005811)])
def test_overlapping_patches_settle_on_good_angles(sites, infidelity):
    hamiltonian = models.tfim(sites)
    assert 1 - dense_overlap(hamiltonian, 1.0, fitted(hamiltonian, 1.0)) < 1.02 * infidelity


def test_patches_that_differ_only_in_a_coefficient_get_their_own_angles():
    fields = np.linspace(0.2, 1.0, 8)
    hamiltonian = models.tfim(8, j=0)
    hamiltonian.coeffs *= fields
    assert dense_overlap(hamiltonian, 2.0, fitted(hamiltonian, 2.0)) == pytest.approx(1, abs=1e-6)
