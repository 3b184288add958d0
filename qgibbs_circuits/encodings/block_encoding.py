"""A circuit that holds a matrix in one of its blocks."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit.library import CXGate, HGate, get_standard_gate_name_mapping

from qgibbs_circuits.arguments import check_integer, check_positive, check_real
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.gates.block import Block, Step
from qgibbs_circuits.gates.lowering import lower_unitary, undo_layout
from qgibbs_circuits.gates.simulation import final_amplitudes
from qgibbs_circuits.memory import require_amplitudes

_QISKITS_NAMES = {*get_standard_gate_name_mapping(), "barrier", "unitary"}
"""Qiskit takes any gate of such a name for its own, whatever the definition."""


@dataclass(frozen=True, eq=False, repr=False)
class BlockEncoding:
    """A unitary U with A ≈ alpha <0|_output U |0>_input. A may be rectangular.

    The columns of A are indexed by the qubits outside `input_projector` and `work`, and its rows
    by those outside `output_projector` and `work`, lowest qubit first as always in Qiskit.

    >>> circuit = QuantumCircuit(2)
    >>> _ = circuit.cry(np.pi / 2, 0, 1)
    >>> encoding = BlockEncoding(circuit, input_projector=[1], output_projector=[1])
    >>> encoding.matrix().real.round(4).tolist()
    [[1.0, 0.0], [0.0, 0.7071]]

    Attributes:
        circuit: U, with named registers. Do not change it. A transpiled circuit is taken back to
            the qubits that it was made from, and the projectors refer to those.
        input_projector: The qubits that are 0 on the way in.
        output_projector: The qubits that must read 0 on the way out.
        alpha: The subnormalisation.
        error: A bound on ‖A - alpha <0|U|0>‖.
        work: Qubits that enter as 0 and leave as 0, whatever the other qubits hold.
    """

    circuit: QuantumCircuit
    _: KW_ONLY
    input_projector: Sequence[int]
    output_projector: Sequence[int]
    alpha: float = 1.0
    error: float = 0.0
    work: Sequence[int] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.circuit, QuantumCircuit):
            raise InputError(
                f"circuit must be a QuantumCircuit, not {type(self.circuit).__name__}."
            )
        layout = self.circuit.layout
        object.__setattr__(self, "circuit", undo_layout(self.circuit))
        known = (isinstance(i.operation, Block) or i.is_standard_gate() for i in self.circuit.data)
        if self.circuit.parameters or not all(known):
            lower_unitary(self.circuit, "The circuit of a block-encoding")
        for name in ("input_projector", "output_projector", "work"):
            object.__setattr__(self, name, self._check_qubits(name, getattr(self, name)))
        if layout:  # routing returns the device's other qubits as it found them
            spare = range(len(layout.final_index_layout()), self.num_qubits)
            named = {*self.input_projector, *self.output_projector, *self.work}
            object.__setattr__(self, "work", (*self.work, *(q for q in spare if q not in named)))
        if set(self.work) & {*self.input_projector, *self.output_projector}:
            raise InputError("A work qubit cannot also belong to a projector.")
        object.__setattr__(self, "alpha", check_positive("alpha", self.alpha))
        object.__setattr__(self, "error", check_real("error", self.error, minimum=0))

    @property
    def num_qubits(self) -> int:
        """The width of the circuit."""
        return int(self.circuit.num_qubits)

    @property
    def registers(self) -> dict[str, tuple[int, ...]]:
        """The qubits of each named register."""
        return {
            register.name: tuple(self.circuit.find_bit(qubit).index for qubit in register)
            for register in self.circuit.qregs
        }

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of the encoded matrix."""
        return 2 ** len(self._free(self.output_projector)), 2 ** len(
            self._free(self.input_projector)
        )

    @property
    def two_qubit_gates(self) -> int:
        """The CX count in the basis cx, u at optimisation level 0."""
        return self.gate.cx_count

    @cached_property
    def gate(self) -> Block:
        """The circuit as one gate."""
        name = self.circuit.name
        if not name.isidentifier() or name in _QISKITS_NAMES:
            name = "block_encoding"
        return Block.from_circuit(name, self.circuit, label=self.circuit.metadata.get("label"))

    def matrix(self) -> np.ndarray:
        """alpha <0|U|0>, from a simulation of the gates. Dense, so for small sizes."""
        rows, columns = self._free(self.output_projector), self._free(self.input_projector)
        # Entangling the input with reference qubits gives every column in one run.
        reference = range(self.num_qubits, self.num_qubits + len(columns))
        advice = "Use a smaller system or fewer ancillas."
        require_amplitudes(reference.stop, task="The matrix of this encoding", advice=advice)
        require_amplitudes(len(rows + columns), copies=8, task="This matrix", advice=advice)
        steps: list[Step] = [(HGate(), [qubit]) for qubit in reference]
        steps += [(CXGate(), pair) for pair in zip(reference, columns, strict=True)]
        choi = Block("choi", reference.stop, [*steps, (self.gate, range(self.num_qubits))])
        indices = np.add.outer(_basis_indices(rows), _basis_indices(reference))
        amplitudes = final_amplitudes(choi, indices.ravel(), work=self.work).reshape(indices.shape)
        return self.alpha * 2 ** (len(columns) / 2) * amplitudes

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}={len(qubits)}" for name, qubits in self.registers.items())
        figures = f"alpha={self.alpha:.4g}, error={self.error:.2g}"
        return f"<BlockEncoding {self.gate.name}: {figures}; {sizes}>"

    def _free(self, projector: Sequence[int]) -> list[int]:
        return sorted(set(range(self.num_qubits)) - {*projector, *self.work})

    def _check_qubits(self, name: str, qubits: Iterable[int]) -> tuple[int, ...]:
        if not np.iterable(qubits):
            raise InputError(f"{name} must list qubits, not {qubits!r}.")
        positions = {qubit: index for index, qubit in enumerate(self.circuit.qubits)}
        indices = tuple(check_integer(f"A qubit of {name}", positions.get(q, q)) for q in qubits)
        if len(set(indices)) < len(indices) or not set(indices) <= set(positions.values()):
            raise InputError(
                f"{name} must list distinct qubits from 0 to {self.num_qubits - 1}, not {indices}."
            )
        return indices


class Layout:
    """Consecutive named registers. One of size 0 has no qubits and stays out of circuits."""

    def __init__(self, sizes: Mapping[str, int]) -> None:
        self._qubits: dict[str, range] = {}
        self.num_qubits = 0
        for name, size in sizes.items():
            self._qubits[name] = range(self.num_qubits, self.num_qubits + size)
            self.num_qubits += size

    def __call__(self, *names: str) -> list[int]:
        """The qubits of these registers, in this order."""
        return [qubit for name in names for qubit in self._qubits[name]]

    def circuit(self, name: str, label: str, steps: Iterable[Step]) -> QuantumCircuit:
        """A circuit of `steps` on these registers."""
        registers = [QuantumRegister(len(q), name) for name, q in self._qubits.items() if q]
        circuit = QuantumCircuit(*registers, name=name, metadata={"label": label})
        return Block(name, self.num_qubits, steps).on(circuit)


def _basis_indices(qubits: Sequence[int]) -> np.ndarray:
    """The index of each basis state of `qubits`, with all other qubits 0."""
    indices = np.zeros(1, dtype=np.int64)
    for qubit in qubits:
        indices = np.r_[indices, indices + 2**qubit]
    return indices
