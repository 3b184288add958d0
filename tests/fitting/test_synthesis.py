import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp, Statevector
from scipy.stats import special_ortho_group

from qgibbs_circuits.fitting.ansatz import Ansatz
from qgibbs_circuits.fitting.states import infidelity
from qgibbs_circuits.fitting.synthesis import fitted_block
from qgibbs_circuits.fitting.target import along, find_target, in_basis
from tests.references import lowered

# Both are chains whose middle site is qubit 0.
REAL = SparsePauliOp(["IZZ", "ZIZ", "XII"])
COMPLEX = SparsePauliOp(["IZY", "ZIZ", "XII"])


@pytest.mark.parametrize("hamiltonian", [REAL, COMPLEX], ids=["real", "complex"])
@given(st.lists(st.integers(0, 4), max_size=6), st.integers(0, 999), st.booleans())
@settings(max_examples=10)
def test_the_gates_make_the_state_of_the_ansatz(hamiltonian, places, seed, identities):
    places, target = [*places, 0, 2, 4], find_target(hamiltonian, 1.0, 1e-3)
    gates = special_ortho_group.rvs(4, len(places), random_state=seed)
    if identities:  # where the Euler angles are not unique
        gates[::2] = np.eye(4)
    ansatz = Ansatz.cut(places, gates)
    block = fitted_block(ansatz, target)
    state = in_basis(along(Statevector(block.definition).data, target.order), target.basis)
    assert infidelity(state, ansatz.tensors(ansatz.widths())) < 1e-10
    count = lowered(block.definition).count_ops()["cx"]
    assert count == block.cx_count
    assert count == ansatz.cx_count if hamiltonian is REAL else count <= ansatz.cx_count + 3
