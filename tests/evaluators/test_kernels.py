"""A cluster's figures, in single precision or not, against those of the full matrix of 𝔹†𝔹."""

import numpy as np
import pytest

import qgibbs_circuits as qg
from qgibbs_circuits.constructions.lean import LeanDesign
from qgibbs_circuits.evaluators.clusters.kernels import ClusterKernel
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from tests.references import random_hamiltonian, tfd


@pytest.mark.parametrize(
    ("hamiltonian", "beta", "error"),
    [
        (qg.models.tfim(3), 1.0, 1e-2),
        (random_hamiltonian(3, 2), 0.5, 1e-6),  # a kernel error far below single precision
        (qg.models.tfim(3, h=0.05), 4.0, 1e-4),  # a gap too small for it
    ],
)
def test_the_gap_and_the_kernel(hamiltonian, beta, error):
    factors = qg.design_factors(hamiltonian, beta, error=error)
    design, trotter = LeanDesign(factors), DenseTrotter(factors.hamiltonian)
    identity = np.eye(8)
    blocks = [
        np.kron(identity, sharp) - np.kron(sharp.conj(), identity)
        for sharp in design.stack(trotter.effective)
    ]
    _, values, modes = np.linalg.svd(design.alpha * np.vstack(blocks), full_matrices=False)
    kernel_error = np.sum(np.abs(modes[:-1] @ tfd(hamiltonian, beta)) ** 2)

    found = ClusterKernel(design, trotter)
    assert found.gap == pytest.approx(values[-2] ** 2, rel=2e-3)
    assert found.errors[2] == pytest.approx(kernel_error, rel=0.01, abs=0)
