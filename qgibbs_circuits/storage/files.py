"""Write a program to a file, and read its plan back."""

import io
import json
import math
import os
import re
from pathlib import Path

from qiskit import QuantumCircuit, qasm3, qpy
from qiskit.circuit import Gate

from qgibbs_circuits.disk import PathLike, check_destination, reading, write_atomically
from qgibbs_circuits.errors import InputError, PlanFileError
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.lowering import final_places
from qgibbs_circuits.memory import require_bytes
from qgibbs_circuits.records.values import Record
from qgibbs_circuits.storage.plans import program_record, read_program
from qgibbs_circuits.warm_starts.preparation import Preparation

KEY = "qgibbs"
"""The plan travels under this key of a QPY circuit's metadata, or in a comment that has it."""

_FORMATS = {".qpy": "qpy", ".qasm": "qasm", ".qasm3": "qasm", ".json": "json"}
_COMMENT = re.compile(rf"^// {KEY}: (.*)$", re.MULTILINE)
_BYTES_PER_CX, _BYTES_PER_GATE = 1_000, 300  # QPY writes every use of a block in full
_NO_PHASE = 1e-12  # radians; what rounding leaves of phases that cancel

_EXACT_DEFINITIONS = {
    "sxdg": "a { h a; sdg a; h a; }",
    "ecr": "a, b { rz(pi/2) a; sx b; cx a, b; x a; }",
}
"""Qiskit defines these gates with a global phase, which its exporter drops. One gphase at the end
would not do: some readers follow the definition, and others know the gate by its name."""


def check_output(path: PathLike, *, for_backend: bool, clifford_t: bool = False) -> str:
    """The format that the extension asks for, if the file can be written."""
    check_destination(path)
    kind = _FORMATS.get(Path(path).suffix.lower())
    if kind is None:
        raise InputError(
            f"Cannot tell the format of {os.fspath(path)}. End the name in .qpy, in .qasm for "
            "OpenQASM 3, or in .json for the plan alone."
        )
    if clifford_t and (for_backend or kind == "json"):
        raise InputError("Save the Clifford+T circuit as .qpy or .qasm, and without a backend.")
    if for_backend and kind == "json":
        raise InputError("A plan is the same for every backend. Save as .qpy or .qasm instead.")
    return kind


def save(
    preparation: Preparation, path: PathLike, transpiled: QuantumCircuit | None = None
) -> None:
    """Write the plan, alone or with the circuit. `transpiled` takes the circuit's place."""
    kind = check_output(path, for_backend=transpiled is not None)
    if kind == "json":
        write_atomically(path, json.dumps(program_record(preparation)).encode() + b"\n")
        return
    if kind == "qpy":
        require_bytes(
            max(_BYTES_PER_CX * preparation.cx_count, _BYTES_PER_GATE * _nested_gates(transpiled)),
            task=f"A QPY file of {preparation.cx_count:,} CX gates",
            advice="Save as .qasm, which defines each block once, or save the plan as .json.",
        )
    logical = preparation.circuit()
    circuit = transpiled or logical
    record = _roles(logical, circuit) | program_record(preparation)
    write_atomically(path, (_as_qpy if kind == "qpy" else _as_qasm)(circuit, record))


def load(path: PathLike) -> Preparation:
    """The program of any file that `save` wrote, recognised by its content."""
    with reading(path, PlanFileError) as file:
        data = file.read()
        try:
            return read_program(_from_qpy(data) if data.startswith(b"QISKIT") else _from_text(data))
        except RecursionError:
            raise InputError("The file is nested too deeply.") from None


def _nested_gates(circuit: QuantumCircuit | None) -> int:
    """How many gates the blocks of `circuit` have once they are unrolled."""
    blocks = (
        [s.operation for s in circuit.data if isinstance(s.operation, Block)] if circuit else []
    )
    return int(sum(block.cost(_one) for block in blocks))


def _one(gate: Gate) -> int:
    return 1


def _roles(logical: QuantumCircuit, circuit: QuantumCircuit) -> Record:
    """Where each register ends up in `circuit`, and what must read 0."""
    places = final_places(circuit)
    registers = {r.name: [places[logical.find_bit(q).index] for q in r] for r in logical.qregs}
    ancillas = [name for name in registers if name not in ("system", "copy")]
    return {
        "registers": registers,
        "herald_qubits": [qubit for name in ancillas for qubit in registers[name]],
        "herald_registers": [register.name for register in logical.cregs],
    }


def _as_qpy(circuit: QuantumCircuit, record: Record) -> bytes:
    circuit.metadata = {**circuit.metadata, KEY: record}
    buffer = io.BytesIO()
    # The oldest version that this Qiskit writes, so that older ones read the file too.
    qpy.dump(circuit, buffer, version=qpy.QPY_COMPATIBILITY_VERSION)
    return buffer.getvalue()


def _as_qasm(circuit: QuantumCircuit, record: Record) -> bytes:
    version, body = qasm3.dumps(circuit, disable_constants=True).split("\n", 1)
    for name, exact in _EXACT_DEFINITIONS.items():
        body = re.sub(rf"(?m)^gate {name} [^}}]*}}", f"gate {name} {exact}", body)
    # It drops the phases of the circuit and of the blocks too.
    blocks = [step.operation for step in circuit.data if isinstance(step.operation, Block)]
    phase = float(circuit.global_phase) + sum(block.total_phase for block in blocks)
    phase = math.remainder(phase, math.tau)
    if abs(phase) > _NO_PHASE:  # some readers, such as Cirq's, know no gphase
        body += f"gphase({phase!r});\n"
    return f"{version}\n// {KEY}: {json.dumps(record)}\n{body}".encode()


def _from_qpy(data: bytes) -> Record:
    try:
        return dict(qpy.load(io.BytesIO(data))[0].metadata.get(KEY, {}))
    except Exception as error:  # a damaged file fails in many ways
        raise InputError(f"Qiskit cannot read this QPY file: {error!r}.") from error


def _from_text(data: bytes) -> Record:
    text = data.decode(json.detect_encoding(data), errors="replace")
    if not text.lstrip().startswith("{"):
        comment = _COMMENT.search(text)
        text = comment[1] if comment else "{}"
    try:
        return dict(json.loads(text))
    except (TypeError, ValueError) as error:
        raise InputError(f"The plan is damaged or truncated: {error}.") from error
