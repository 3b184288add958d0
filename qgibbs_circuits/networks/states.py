"""The thermofield double and a start as finite, normalised TeNPy matrix product states.

Site k of the MPS holds the qubit `order.qubits[k]` of the system and its copy. Its leg "p" has
dimension 4, no charges and the index system + 2 · copy, so A on the system and B on the copy is
`np.kron(B, A)`, as in Qiskit. The states are in TeNPy's right-canonical form "B".

The operators are applied here, in NumPy, since TeNPy's TEBD takes only nearest neighbours and
its `apply_local_op` sweeps the whole line for each gate.
"""

import functools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import scipy.linalg
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.hamiltonians.ordering import SiteOrder
from qgibbs_circuits.networks.operators import (
    LineOperator,
    gate_operators,
    line_terms,
    trotter_step,
)
from qgibbs_circuits.networks.tensors import isometry
from qgibbs_circuits.plans.local_gates import LocalGate
from qgibbs_circuits.progress import tracked

if TYPE_CHECKING:
    from tenpy.networks.mps import MPS
    from tenpy.networks.site import Site

_NEGLIGIBLE = 1e-7  # a Schmidt value whose weight is close to rounding
_DEGENERATE = 1e-6  # Schmidt values this close, relatively, are kept or dropped together


def tfd(
    hamiltonian: SparsePauliOp, beta: float, order: SiteOrder, *, bond: int, steps: int
) -> "MPS":
    """e^{-βH/2} on the system's half of Bell pairs, in `steps` Trotter steps of second order.

    The bond dimension is at most `bond` throughout.
    """
    step = trotter_step(line_terms(hamiltonian, beta, order.qubits), 1 / steps)
    return apply_to_bell_pairs(step * steps, len(order.qubits), bond)


def start(gates: Sequence[LocalGate], order: SiteOrder, *, bond: int) -> "MPS":
    """Bell pairs followed by `gates`, with a bond dimension of at most `bond` throughout."""
    return apply_to_bell_pairs(gate_operators(gates, order.qubits), len(order.qubits), bond)


@functools.cache
def doubled_site() -> "Site":
    """TeNPy's description of a qubit and its copy."""
    from tenpy.linalg.charges import LegCharge
    from tenpy.networks.site import Site

    return Site(LegCharge.from_trivial(4), sort_charge=False)


def apply_to_bell_pairs(operators: Sequence[LineOperator], length: int, bond: int) -> "MPS":
    """The operators in turn on `length` Bell pairs, truncated to `bond` after each."""
    from tenpy.networks.mps import MPS

    line = _Line(length)
    for operator in tracked(operators, f"MPS of bond dimension {bond}", len(operators)):
        line.apply(operator, bond)
    tensors = [tensor.transpose(1, 0, 2) for tensor in line.tensors]
    return MPS.from_Bflat([doubled_site()] * length, tensors, unit_cell_width=length)


class _Line:
    """Tensors with the legs (left, site, right), which are isometries towards one centre."""

    def __init__(self, length: int) -> None:
        self.tensors = [np.eye(2).reshape(1, 4, 1) / math.sqrt(2)] * length
        self._centre = 0

    def apply(self, operator: LineOperator, bond: int) -> None:
        """Apply exactly, and then truncate the bonds that grew, each in its Schmidt basis."""
        self._move_centre(min(max(self._centre, operator.first), operator.last))
        for place, factor in enumerate(operator.tensors, operator.first):
            product = np.tensordot(self.tensors[place], factor, (1, 2)).transpose(0, 2, 3, 1, 4)
            self.tensors[place] = product.reshape(product.shape[0] * product.shape[1], 4, -1)
        self._centre = operator.first
        self._move_centre(operator.last)
        while self._centre > operator.first:
            tensor = self.tensors[self._centre]
            self._step_left(*_truncated(tensor.reshape(len(tensor), -1), bond))
        self.tensors[self._centre] /= np.linalg.norm(self.tensors[self._centre])

    def _move_centre(self, place: int) -> None:
        while self._centre < place:
            tensor, following = self.tensors[self._centre : self._centre + 2]
            self.tensors[self._centre], rest = isometry(tensor)
            self._centre += 1
            self.tensors[self._centre] = np.tensordot(rest, following, 1)
        while self._centre > place:
            tensor = self.tensors[self._centre]
            columns, rest = np.linalg.qr(tensor.reshape(len(tensor), -1).T)
            self._step_left(rest.T, columns.T)

    def _step_left(self, rest: np.ndarray, rows: np.ndarray) -> None:
        self.tensors[self._centre] = rows.reshape(len(rows), 4, -1)
        self._centre -= 1
        self.tensors[self._centre] = np.tensordot(self.tensors[self._centre], rest, 1)


def _truncated(matrix: np.ndarray, bond: int) -> tuple[np.ndarray, np.ndarray]:
    """A factor of norm about 1 and at most `bond` orthonormal rows, whose product is ∝ `matrix`."""
    try:
        left, values, right = np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:  # the faster driver fails to converge on rare matrices
        left, values, right = scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")
    values /= np.linalg.norm(values)
    kept = int(np.count_nonzero(values > _NEGLIGIBLE))
    if kept > bond:
        # Rounding would decide which part of a split multiplet is kept.
        whole = int(np.count_nonzero(values > values[bond] * (1 + _DEGENERATE)))
        kept = whole if 2 * whole > bond else bond
    return left[:, :kept] * values[:kept], right[:kept]
