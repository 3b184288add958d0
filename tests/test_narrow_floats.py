"""A number means the same in whichever of NumPy's types it comes."""

from functools import cache

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, Statevector

import qgibbs_circuits as qg

NARROW = [np.float16, np.float32]
H = qg.models.tfim(1)


@pytest.mark.parametrize("kind", [*NARROW, np.longdouble, np.uint8])
def test_the_weights_of_prepare(kind):
    weights = [1, 2, 3, 250, 0, 7, 11, 201]
    state = Statevector(qg.prepare(np.array(weights, dtype=kind)).definition)
    np.testing.assert_allclose(state.data, np.sqrt(np.divide(weights, 475)), rtol=0, atol=1e-14)


def encoded(x):
    circuit = QuantumCircuit(2)
    circuit.cry(1.0, 0, 1)
    return qg.BlockEncoding(circuit, input_projector=[1], output_projector=[1], alpha=x, error=x)


@cache
def spin():
    return qg.compile_tfd(H, 0.7, warm_start="bell")


USES = {
    "alpha": lambda x: encoded(x).matrix(),
    "error": lambda x: encoded(x).error / 3,
    "sigma_e": lambda x: qg.CKG(sigma_e=x).kossakowski(np.array([-2.0, 0, 2]), 0.7),
    "q": lambda x: qg.exact.parent_hamiltonian(H, 0.7, sampler=qg.DLL(lambda _: x)),
    "grid": lambda x: Operator(qg.select(qg.models.tfim(2), qg.TimeGrid(x, (3,), order=4))),
    "time": lambda x: qg.Dissipative(time=x).time / 7,
    "step": lambda x: qg.Dissipative(step=x).step / 7,
    "beta": lambda x: qg.exact.parent_hamiltonian(H, x),
    "model": lambda x: qg.models.xxz(2, j=x, delta=x).coeffs,
    "precision": lambda x: spin().estimate(H, x, method="sampling", seed=1).interval,
    "confidence": lambda x: spin().estimate(H, 0.2, confidence=x, seed=1).confidence / 7,
    "infidelity": lambda x: qg.compile_tfd(H, 0.7, infidelity=x).plan.budget.requested / 7,
    "edge": lambda x: Operator(qg.singular_value_threshold(encoded(1), edge=x, degree=2).circuit),
}


@pytest.mark.parametrize("kind", NARROW)
@pytest.mark.parametrize("use", USES)
def test_scalars(use, kind):
    narrow = kind(0.3)
    found, expected = (np.asarray(USES[use](x), complex) for x in (narrow, float(narrow)))
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-13)
