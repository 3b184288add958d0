"""Whether a Pauli sum conserves the number of ones on some qubits, read from its terms.

e^{iθN} turns X into Y and Y into -X on those qubits. A sum conserves N if that leaves it alone.
"""

from collections.abc import Sequence

import numpy as np
from qiskit.quantum_info import PauliList, SparsePauliOp

from qgibbs_circuits.hamiltonians.validation import without_constant
from qgibbs_circuits.memory import require_bytes

ROUNDING = 1e-13
"""A violation this small, against the largest term, is that of arithmetic."""

PRINTING = 1e-6
"""A violation up to this is taken to come from the digits that a file left out."""


def violation(operator: SparsePauliOp, qubits: Sequence[int]) -> float:
    """The largest coefficient of the commutator with N, against the largest of the operator."""
    terms = without_constant(operator)
    if not (scale := float(np.abs(terms.coeffs).max())):
        return 0.0
    odd = terms.paulis.x[:, list(qubits)].sum(axis=1) % 2 == 1
    if (flips := float(np.abs(terms.coeffs[odd]).max(initial=0)) / scale) > PRINTING:
        return flips  # enough to tell, and most Hamiltonians end here
    return float(np.abs(_turned(terms / scale, qubits).coeffs).max())


def conserving_part(operator: SparsePauliOp, qubits: Sequence[int]) -> SparsePauliOp:
    """The operator without what changes N. It is the same between states of equal N."""
    flips = operator.paulis.x[:, list(qubits)].sum(axis=1)
    part = SparsePauliOp(operator.paulis, operator.coeffs * (flips % 2 == 0))
    # The square of the turn is -q² on what changes N by q.
    for change in range(2, int(flips.max()) + 1, 2):
        part = _summed(part + _turned(_turned(part, qubits), qubits) / change**2)
    return _summed(part)


def _turned(operator: SparsePauliOp, qubits: Sequence[int]) -> SparsePauliOp:
    """The derivative of e^{iθN} O e^{-iθN}, up to a sign."""
    x, z, sites = operator.paulis.x, operator.paulis.z, np.array(qubits)
    rows, places = np.nonzero(x[:, sites])
    if not len(rows):
        return 0 * operator[0]
    size = 8 * len(rows) * x.shape[1]
    require_bytes(size, task="Checking the number of particles", advice="Use fewer terms.")
    turned, changed = z[rows], (np.arange(len(rows)), sites[places])
    signs = 1 - 2 * turned[changed].astype(int)
    turned[changed] ^= True
    strings = PauliList.from_symplectic(turned, x[rows])
    return _summed(SparsePauliOp(strings, signs * operator.coeffs[rows]))


def _summed(operator: SparsePauliOp) -> SparsePauliOp:
    scale = float(np.abs(without_constant(operator).coeffs).max())
    return operator.simplify(atol=np.finfo(float).eps * scale, rtol=0)
