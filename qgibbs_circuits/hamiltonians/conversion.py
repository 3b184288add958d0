"""Turn the operators of other frameworks into Pauli sums, without importing those frameworks."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np
import scipy.sparse
from qiskit.quantum_info import Operator, Pauli, SparseObservable, SparsePauliOp

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats.collector import TermCollector
from qgibbs_circuits.hamiltonians.formats.labels import Label
from qgibbs_circuits.hamiltonians.formats.molecules import MOLECULAR_DATA, read_molecular_data
from qgibbs_circuits.hamiltonians.matrices import pauli_expansion

_MAX_MATRIX_WIRES = 12
_PAULIS = {letter: letter for letter in "IXYZ"}
_LADDERS = {1: "+", 0: "-"}


def pauli_sum_of(operator: Any, name: str, qubits: int = 1) -> SparsePauliOp:
    """`operator` as a `SparsePauliOp`, in which index or wire k is qubit k.

    Other frameworks' operators do not state a size, so they get at least `qubits`.
    """
    if isinstance(operator, SparsePauliOp | Pauli):
        return SparsePauliOp(operator)
    if isinstance(operator, SparseObservable):
        return SparsePauliOp.from_sparse_observable(operator)
    if isinstance(operator, Operator):
        return pauli_expansion(operator.data, name)
    if isinstance(operator, np.ndarray) or scipy.sparse.issparse(operator):
        return pauli_expansion(operator, name)
    if isinstance(getattr(operator, "terms", None), Mapping):
        fermionic = type(operator).__name__ == "FermionOperator"  # a boson's terms look the same
        return _from_words(operator.terms.items(), name, qubits, _LADDERS if fermionic else _PAULIS)
    if _has(operator, "wires", "pauli_rep"):
        return _from_pennylane(operator, name, qubits)
    if _has(operator, "qubits", "from_pauli_strings"):
        return _from_words(map(_cirq_word, operator), name, qubits)
    if _has(operator, "qubits", "coefficient", "items"):
        return _from_words([_cirq_word(operator)], name, qubits)
    if _has(operator, "all_qubits", "to_list"):
        return _from_words(map(_pytket_word, operator.to_list()), name, qubits)
    if _has(operator, *MOLECULAR_DATA):
        return read_molecular_data(*(getattr(operator, f) for f in MOLECULAR_DATA)).operator()
    raise InputError(
        f"{name} must be a SparsePauliOp, an OpenFermion, PennyLane, Cirq or pytket operator, or a "
        f"NumPy or SciPy matrix, not {type(operator).__name__}."
    )


def _has(operator: Any, *attributes: str) -> bool:
    return not isinstance(operator, type) and all(hasattr(operator, name) for name in attributes)


def _cirq_word(string: Any) -> tuple[Any, Any]:
    """Only a LineQubit has an index, `x`."""
    return [(getattr(q, "x", q), str(pauli)) for q, pauli in string.items()], string.coefficient


def _pytket_word(term: Any) -> tuple[Any, Any]:
    """Only a qubit q[k] has an index. A symbolic coefficient is a string."""
    word = [
        (index[0] if register == "q" and len(index) == 1 else f"{register}{index}", letter)
        for (register, index), letter in term["string"]
    ]
    value = term["coefficient"]
    return word, value if isinstance(value, str) else complex(*value)


def _from_pennylane(operator: Any, name: str, qubits: int) -> SparsePauliOp:
    wires = [_qubit(wire, name) for wire in operator.wires]
    qubits = max(qubits, max(wires, default=0) + 1)
    if (sentence := operator.pauli_rep) is not None:
        return _from_words(((word.items(), c) for word, c in sentence.items()), name, qubits)
    advice = "Write it as a sum of Pauli words, as pauli_decompose does."
    if len(wires) > _MAX_MATRIX_WIRES:
        raise InputError(f"{name} is not a Pauli sum, and is too large for a matrix. {advice}")
    try:  # PennyLane's first wire is the most significant, and Qiskit's the least
        matrix = np.asarray(operator.matrix(wire_order=wires[::-1]))
    except Exception as error:  # its own error classes cannot be named here
        raise InputError(f"{name} is not a Pauli sum and has no matrix. {advice}") from error
    terms = pauli_expansion(matrix, name).to_sparse_list()
    words = ((zip((wires[k] for k in on), letters, strict=True), c) for letters, on, c in terms)
    return _from_words(words, name, qubits)


def _from_words(
    words: Iterable[tuple[Any, Any]], name: str, qubits: int, known: Mapping[Any, str] = _PAULIS
) -> SparsePauliOp:
    """Sum words, which are pairs of a qubit and a letter, with their coefficients."""
    terms = TermCollector("object")
    terms.widen(qubits)
    for word, coefficient in words:
        factors = list(word) if isinstance(word, Iterable) else [word]
        if not all(isinstance(f, tuple) and len(f) == 2 and f[1] in known for f in factors):
            raise InputError(
                f"{name} is not a sum of Pauli words. Map it to qubits, as jordan_wigner does."
            )
        try:
            value = complex(coefficient)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{name} has a coefficient that is not a number. Assign it.") from None
        letters = "".join(known[letter] for _, letter in factors)
        terms.add(Label(letters, [_qubit(wire, name) for wire, _ in factors]), value)
    if not terms:
        return SparsePauliOp("I" * terms.width, 0.0)
    with np.errstate(invalid="ignore"):  # validation names a coefficient that is not finite
        return terms.operator()


def _qubit(wire: object, name: str) -> int:
    if not isinstance(wire, Integral) or int(wire) < 0:
        raise InputError(
            f"{name} acts on the wire {wire!r}. Number the wires from 0: with map_wires in "
            "PennyLane, as LineQubits in Cirq, or as Qubit(k) in pytket."
        )
    return int(wire)
