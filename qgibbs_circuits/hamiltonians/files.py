"""Read a Hamiltonian from a file."""

import warnings
from dataclasses import dataclass

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.disk import PathLike, reading
from qgibbs_circuits.errors import HamiltonianFileError, InputError
from qgibbs_circuits.hamiltonians.formats.collector import INDEXED, ORDERS, TermCollector
from qgibbs_circuits.hamiltonians.formats.containers import read_file
from qgibbs_circuits.hamiltonians.formats.decoding import at_line
from qgibbs_circuits.hamiltonians.validation import CoefficientError, hermitian_operator

ORDER_NOT_USED = "The qubit order is not used, since the terms name their qubits."
_QUBIT_0_UNUSED = (
    "Qubit 0 is unused, and is kept. If the file counts from 1, drop it by lowering each index by "
    "1, or with SparsePauliOp.from_list([(p[:-1], c) for p, c in H.to_list()])."
)


class HamiltonianFileWarning(UserWarning):
    """Something in a Hamiltonian file was passed over or assumed."""


@dataclass(frozen=True)
class Source:
    """A Hamiltonian, and how it was read."""

    hamiltonian: SparsePauliOp
    format: str
    """Such as "model", "openfermion", "csv", "json" or "hdf5+zip"."""
    key: str | None = None
    """Where in the file it was found."""
    qubit_order: str = INDEXED
    """For dense labels "qiskit" or "left-to-right", and otherwise "indexed"."""
    notes: tuple[str, ...] = ()
    """What was passed over or assumed, a sentence each."""
    electrons: int | None = None
    """How many the file says that the molecule has. H itself acts on every number of them."""
    spin_electrons: tuple[int, int] | None = None
    """How many of those are spin up and spin down, if the file says."""
    spin_order: str | None = None
    """For a molecule, where spin up is: on the lower half of the qubits ("blocked"), or on the
    even ones ("interleaved")."""


def read_hamiltonian(
    path: PathLike, *, key: str | None = None, qubit_order: str | None = None
) -> SparsePauliOp:
    """Read Pauli terms, fermionic terms, a molecule or a matrix, recognised by the content.

    `key` chooses among several Hamiltonians in one file. Index k is Qiskit's qubit k. A dense
    label has qubit 0 on the right ("qiskit"), unless its format is known to have it on the left
    ("left-to-right") or `qubit_order` says so. Repeated terms are summed and the constant is kept.
    Fermions are mapped by Jordan-Wigner, with a molecule's spin up on the lower half of the qubits.
    Whatever is passed over or assumed is told in a `HamiltonianFileWarning`.
    """
    return warned(read_source(path, key=key, qubit_order=qubit_order), path)


def read_source(
    path: PathLike, *, key: str | None = None, qubit_order: str | None = None
) -> Source:
    """What `read_hamiltonian` reads, with the format, key, qubit order and notes."""
    if not isinstance(key, str | None):
        raise InputError(f"The key must be a string, not {type(key).__name__}.")
    order = check_qubit_order(qubit_order)
    with reading(path, HamiltonianFileError) as file:
        return source_of(read_file(file, key), order)


def warned(source: Source, name: PathLike) -> SparsePauliOp:
    """The Hamiltonian alone, once its notes have gone to the caller's caller as a warning."""
    if source.notes:
        warnings.warn(f"{name}: {' '.join(source.notes)}", HamiltonianFileWarning, stacklevel=3)
    return source.hamiltonian


def check_qubit_order(qubit_order: object) -> str | None:
    """Return "qiskit" or "left-to-right" for these and their synonyms, and None for None."""
    if qubit_order is None:
        return None
    name = qubit_order.lower().replace("_", "-") if isinstance(qubit_order, str) else qubit_order
    return ORDERS[check_choice("qubit order", name, ORDERS)]


def source_of(terms: TermCollector, order: str | None) -> Source:
    """The Hermitian sum of the terms, with dense labels in `order` or else in their format's."""
    operator = terms.operator(order)
    try:
        hamiltonian = hermitian_operator(operator)
    except CoefficientError as error:
        advice = " Give each fermionic term its adjoint." * terms.is_fermionic
        raise at_line(terms.line_of(error.pauli, operator), f"{error}{advice}") from None
    notes = terms.notes + [ORDER_NOT_USED] * (order is not None and not terms.is_dense)
    notes += [_QUBIT_0_UNUSED] * terms.starts_at_one
    used = (order or terms.order) if terms.is_dense else INDEXED
    reversed_labels = terms.is_dense and used != terms.order  # which moves the spins elsewhere
    molecule = terms.electrons, terms.spin_electrons, None if reversed_labels else terms.spin_order
    return Source(hamiltonian, terms.format, terms.key, used, tuple(notes), *molecule)
