"""The operators A_j through which a sampler touches the system."""

import math
from collections.abc import Iterable

import numpy as np
from qiskit.quantum_info import Pauli, SparsePauliOp

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.sectors import Sector, check_conserving
from qgibbs_circuits.hamiltonians.validation import hermitian_operator, one_norm

Couplings = tuple[SparsePauliOp, ...]

_NORM_RANGE = (1e-100, 1e100)  # the gap goes as the square of the norm


def site_couplings(num_qubits: int, letters: str) -> Couplings:
    """Each of the letters on every site, site by site."""
    return tuple(
        SparsePauliOp.from_sparse_list([(letter, [site], 1.0)], num_qubits)
        for site in range(num_qubits)
        for letter in letters
    )


def check_couplings(
    couplings: Iterable[SparsePauliOp], num_qubits: int, sector: Sector | None = None
) -> Couplings:
    """The user's couplings in canonical form. They must not lead out of `sector`."""
    if isinstance(couplings, SparsePauliOp | Pauli | str) or not np.iterable(couplings):
        raise InputError("couplings must be a list of SparsePauliOp, one for each coupling.")
    checked = []
    for index, coupling in enumerate(couplings):
        operator = hermitian_operator(coupling, f"Coupling {index}", qubits=num_qubits)
        if operator.num_qubits != num_qubits:
            raise InputError(
                f"Coupling {index} acts on {operator.num_qubits} qubits, "
                f"and the Hamiltonian on {num_qubits}."
            )
        if not _NORM_RANGE[0] < one_norm(operator) < _NORM_RANGE[1]:
            raise InputError(
                f"Coupling {index} has the norm {one_norm(operator):g}. Remove or rescale it."
            )
        checked.append(
            check_conserving(operator, sector, f"Coupling {index}") if sector else operator
        )
    if not checked:
        raise InputError("couplings is empty. Pass None for the default couplings.")
    return tuple(checked)


def stack_norm(couplings: Couplings) -> float:
    """The subnormalisation of Σ_j |j> A_j, which is √J for J Pauli strings."""
    return math.hypot(*map(one_norm, couplings))


def coupling_matrices(couplings: Couplings) -> np.ndarray:
    """The stack of dense A_j."""
    return np.array([coupling.to_matrix(force_serial=True) for coupling in couplings])


def dressing(coupling: SparsePauliOp) -> SparsePauliOp:
    """The unitary after a jump of the auxiliary dynamics: Z after X, X after Y, and Y after Z.

    For a general coupling, this changes each letter of its largest term.
    """
    label = coupling.paulis[int(np.abs(coupling.coeffs).argmax())].to_label()
    return SparsePauliOp(label.translate(str.maketrans("XYZ", "ZXY")))
