"""Gather the terms that a reader finds, within the limits, and build their Pauli sum."""

from array import array
from collections.abc import Sequence

import numpy as np
from qiskit.quantum_info import Pauli, PauliList, SparsePauliOp

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.decoding import quote
from qgibbs_circuits.hamiltonians.formats.fermions import JordanWigner
from qgibbs_circuits.hamiltonians.formats.labels import Label

QISKIT, LEFT_TO_RIGHT, INDEXED = "qiskit", "left-to-right", "indexed"

ORDERS = {
    QISKIT: QISKIT,
    LEFT_TO_RIGHT: LEFT_TO_RIGHT,
    "right-to-left": QISKIT,
    "openfermion": LEFT_TO_RIGHT,
    "pennylane": LEFT_TO_RIGHT,
}

NO_TERMS = "The file holds no terms. A term looks like '0.5 [X0 Z1]'."

_MAX_NOTES = 30
_TWO_ALGEBRAS = "The terms mix Pauli and fermionic operators. Use one kind in a file."


class TermCollector:
    """The terms of one Hamiltonian, and what its reader learned about the file."""

    def __init__(self, format_name: str) -> None:
        self.format = format_name
        self.key: str | None = None
        self.order = QISKIT
        """The order of dense labels, unless the caller states another."""
        self.notes: list[str] = []
        self.electrons: int | None = None
        self.spin_electrons: tuple[int, int] | None = None
        self.spin_order: str | None = None
        self.is_fermionic = False
        self.width = 1
        self._fermions = JordanWigner()
        self._dense_width = 0
        self._has_indices = False
        self._letters = bytearray()
        self._qubits = array("H")
        self._lengths = array("H")
        self._lines = array("L")
        self._values: list[complex] = []

    def __len__(self) -> int:
        return len(self._values)

    @property
    def is_dense(self) -> bool:
        """Whether the labels fix the number of qubits, and need a qubit order."""
        return self._dense_width > 0 and not self._has_indices

    @property
    def starts_at_one(self) -> bool:
        """Whether the labels name qubits, and never qubit 0."""
        return bool(self._qubits) and 0 not in self._qubits

    def add(self, label: Label, value: complex, line: int = 0) -> None:
        """Append one term. A lone `I` is the identity at any width."""
        letters, qubits = label
        if qubits is None and not letters:  # the identity, as indexed labels write it
            self._check_indexed(letters, ())
        elif qubits is None and letters != "I":
            self._check_dense(letters)
        elif qubits and letters.strip("IXYZ"):
            self._check_indexed(letters, [max(qubits)])
            if letters.strip("+-"):
                raise InputError(_TWO_ALGEBRAS)
            self._fermions.add(letters, qubits, value, line)
            self.is_fermionic = True
            self.check_room(len(self._fermions))
            letters, value = "", 0  # it counts as a term; `operator` adds its Pauli strings
        elif qubits:
            self._check_indexed(letters, qubits)
            self._qubits.extend(qubits)
        else:
            letters = ""
        self._letters += letters.encode()
        self._lengths.append(len(letters))
        self._lines.append(line)
        self._values.append(value)
        self.check_room(len(self._values))

    def note(self, text: str) -> None:
        """Tell the user of something that was passed over or assumed."""
        if len(self.notes) < _MAX_NOTES:
            self.notes.append(text)
        elif len(self.notes) == _MAX_NOTES:
            self.notes.append("Further notes are left out.")

    def compare_counts(self, *, qubits: int | None, terms: int | None) -> None:
        """Take account of the numbers of qubits and terms that the file states."""
        if terms is not None and terms != len(self):
            self.note(f"The file states {terms:,} terms and lists {len(self):,}.")
        if qubits is None or qubits == self.width:
            return
        if self.is_dense or qubits < self.width:
            self.note(f"The file states {qubits:,} qubits, and its labels have {self.width:,}.")
        else:
            self.widen(qubits)

    def state_electrons(self, total: int, excess: int | None) -> None:
        """Record the file's number of electrons, of which `excess` more are spin up than down."""
        if not 0 <= total <= self.width:
            self.note(f"The file's {total} electrons do not fit {self.width} spin orbitals.")
            return
        self.electrons = total
        if excess is None:
            return
        if (total + excess) % 2 or abs(excess) > min(total, self.width - total):
            self.note(f"The file's spin, 2S = {excess}, does not fit its {total} electrons.")
        else:
            self.spin_electrons = (total + excess) // 2, (total - excess) // 2

    def widen(self, qubits: int) -> None:
        """Act on at least this many qubits."""
        if qubits > limits.MAX_QUBITS:
            raise InputError(
                f"Qubit {qubits - 1} is past the limit of {limits.MAX_QUBITS:,} qubits. "
                "Number the qubits from 0, without gaps."
            )
        self.width = max(self.width, qubits)
        self.check_room(len(self._values))

    def check_room(self, count: int) -> None:
        """Refuse `count` terms if they are past a limit."""
        limits.check_count(count, limits.MAX_TERMS, "terms")
        limits.check_count(count * self.width, limits.MAX_TABLE_ENTRIES, "for terms × qubits")

    def operator(self, order: str | None = None) -> SparsePauliOp:
        """The terms as they were added, with repeats."""
        if not self._values:
            raise InputError(NO_TERMS)
        if self._fermions:
            self._map_fermions()
        letters, lengths = np.frombuffer(self._letters, np.uint8), np.asarray(self._lengths)
        table = np.zeros((len(self), self.width), np.uint8)
        if self.is_dense:
            step = -1 if (order or self.order) == QISKIT else 1
            table[lengths > 0] = letters.reshape(-1, self.width)[:, ::step]
        else:
            rows = np.repeat(np.arange(len(self), dtype=np.uint32), lengths)
            table[rows, np.asarray(self._qubits)] = letters
        y = table == ord("Y")
        paulis = PauliList.from_symplectic(y | (table == ord("Z")), y | (table == ord("X")))
        return SparsePauliOp(paulis, np.array(self._values, dtype=complex), copy=False)

    def line_of(self, pauli: Pauli, operator: SparsePauliOp) -> int:
        """The line of the term of `operator` on `pauli` with the largest imaginary part."""
        same = ((operator.paulis.x == pauli.x) & (operator.paulis.z == pauli.z)).all(axis=1)
        return self._lines[int(np.where(same, np.abs(operator.coeffs.imag), -1).argmax())]

    def _map_fermions(self) -> None:
        if self._letters.strip(b"I"):
            raise InputError(_TWO_ALGEBRAS)
        fermions, self._fermions = self._fermions, JordanWigner()
        for term in fermions.terms():
            self.add(*term)
        self.note("The terms are read as fermionic, with mode k on qubit k by Jordan-Wigner.")

    def _check_dense(self, letters: str) -> None:
        if self._has_indices:
            raise _mixed(letters)
        if not self._dense_width:
            self.widen(len(letters))
            self._dense_width = len(letters)
        if len(letters) != self._dense_width:
            raise InputError(
                f"The label {quote(letters)} has length {len(letters)}, and those before it "
                f"{self._dense_width}. Pad it with I, or check that the file is not truncated."
            )

    def _check_indexed(self, letters: str, qubits: Sequence[int]) -> None:
        if self._dense_width:
            raise _mixed(letters)
        self._has_indices = True
        if (highest := max(qubits, default=0)) >= self.width:
            self.widen(highest + 1)
        if len(set(qubits)) < len(qubits):
            twice = np.bincount(qubits).argmax()
            raise InputError(f"Qubit {twice} appears twice in one term. Multiply its letters out.")


def _mixed(letters: str) -> InputError:
    return InputError(
        f"The term on {quote(letters)} mixes dense labels like XIZ with indexed or empty ones. "
        "Use one kind in a file."
    )
