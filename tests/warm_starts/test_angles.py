import numpy as np
import pytest

from qgibbs_circuits import models
from qgibbs_circuits.warm_starts import angles
from qgibbs_circuits.warm_starts.angles import choose_rotations, fit_angles
from tests.networks.references import dense_overlap


def fitted(hamiltonian, beta):
    return fit_angles(hamiltonian, beta, choose_rotations(hamiltonian, beta))


def angles_on(rotations, sites):
    return [rotation.angle for rotation in rotations if rotation.sites == sites]


def test_a_long_uniform_chain_has_the_patches_and_the_bulk_angles_of_a_short_one(monkeypatch):
    patches, build = [], angles.PatchFit
    monkeypatch.setattr(angles, "PatchFit", lambda *args: patches.append(args) or build(*args))
    short = fitted(models.tfim(16), 1.0)
    count = len(patches)
    long = fitted(models.tfim(200), 1.0)
    assert patches[count:] == patches[:count]
    assert len({tuple(angles_on(long, (s, s + 1))) for s in range(5, 194)}) == 1
    assert angles_on(long, (100, 101)) == pytest.approx(angles_on(short, (8, 9)), abs=2e-3)


@pytest.mark.parametrize(("sites", "infidelity"), [(7, 0.004794), (8, 0.005811)])
def test_overlapping_patches_settle_on_good_angles(sites, infidelity):
    hamiltonian = models.tfim(sites)
    assert 1 - dense_overlap(hamiltonian, 1.0, fitted(hamiltonian, 1.0)) < 1.02 * infidelity


def test_patches_that_differ_only_in_a_coefficient_get_their_own_angles():
    fields = np.linspace(0.2, 1.0, 8)
    hamiltonian = models.tfim(8, j=0)
    hamiltonian.coeffs *= fields
    assert dense_overlap(hamiltonian, 2.0, fitted(hamiltonian, 2.0)) == pytest.approx(1, abs=1e-6)
