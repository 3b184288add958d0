"""Operators, gates and arrays as plain JSON values, and back."""

from typing import Any

import numpy as np
from qiskit.circuit import Gate
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_integer, check_real
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.gates.block import Block, Step
from qgibbs_circuits.hamiltonians.terms import sparse_list, terms_of
from qgibbs_circuits.memory import require_bytes

Record = dict[str, Any]

_GATES = {name: g for name, g in get_standard_gate_name_mapping().items() if isinstance(g, Gate)}


def operator_record(operator: SparsePauliOp) -> list[Any]:
    """For each term: its letters, their qubits, and the coefficient."""
    return [list(term) for term in sparse_list(terms_of(operator))]


def read_operator(record: list[Any], qubits: int) -> SparsePauliOp:
    """The inverse of `operator_record`."""
    require_bytes(4 * qubits * len(record), task="The stored operator", advice="Use more memory.")
    if not record:
        raise InputError("An operator has no terms.")
    terms = []
    for letters, sites, value in record:
        if len(letters) != len(sites):
            raise InputError(f"The term {letters!r} has {len(sites)} qubits.")
        terms.append((letters, _qubits(sites, qubits), check_real("A coefficient", value)))
    return SparsePauliOp.from_sparse_list(terms, qubits)


def complex_operator_record(operator: SparsePauliOp) -> Record:
    """The terms with the real parts of their coefficients, and the imaginary parts."""
    return {"terms": operator_record(operator), "im": operator.coeffs.imag.tolist()}


def read_complex_operator(record: Record, qubits: int) -> SparsePauliOp:
    """The inverse of `complex_operator_record`."""
    real = read_operator(record["terms"], qubits)
    coefficients = read_array({"re": real.coeffs.real, "im": record["im"]})
    return SparsePauliOp(real.paulis, coefficients)


def array_record(values: Any) -> Record:
    """The real part, and the imaginary part if the type has one."""
    array = np.asarray(values)
    return {"re": array.real.tolist()} | (
        {"im": array.imag.tolist()} if np.iscomplexobj(array) else {}
    )


def read_array(record: Record) -> np.ndarray:
    """The inverse of `array_record`."""
    array = np.array(record["re"], dtype=float)
    if "im" in record:
        array = array.astype(complex)
        array.imag = np.array(record["im"], dtype=float).reshape(array.shape)
    if not np.isfinite(array).all():
        raise InputError("An array holds a number that is not finite.")
    return array


def block_record(block: Block) -> Record:
    """A step is a block and its qubits, or a standard gate's name, its qubits and its angles."""
    steps = [
        [block_record(gate), list(qubits)]
        if isinstance(gate, Block)
        else [gate.name, list(qubits), *map(float, gate.params)]
        for gate, qubits in block.steps
    ]
    names = {"name": block.name, "label": block.label}
    return names | {"qubits": block.num_qubits, "phase": block.phase, "steps": steps}


def read_block(record: Record) -> Block:
    """The inverse of `block_record`."""
    width, steps = check_integer("A block's width", record["qubits"], minimum=1), list[Step]()
    for kind, qubits, *angles in record["steps"]:
        if isinstance(kind, dict):
            gate = read_block(kind)
        elif kind in _GATES and len(angles) == len(_GATES[kind].params):
            gate = _GATES[kind].base_class(*(check_real("An angle", angle) for angle in angles))
        else:
            raise InputError(f"There is no gate {kind!r} with {len(angles)} angles.")
        if len(qubits) != gate.num_qubits:
            raise InputError(f"The gate {gate.name} is given {len(qubits)} qubits.")
        steps.append((gate, _qubits(qubits, width)))
    if not record["name"].isidentifier():
        raise InputError(f"The block name {record['name']!r} is not an identifier.")
    phase = check_real("A phase", record["phase"])
    return Block(record["name"], width, steps, phase=phase, label=record["label"])


def _qubits(qubits: list[Any], width: int) -> list[int]:
    checked = [check_integer("A qubit", qubit, minimum=0) for qubit in qubits]
    if len(set(checked)) < len(checked) or max(checked, default=0) >= width:
        raise InputError(f"The qubits {checked} are not distinct and below {width}.")
    return checked
