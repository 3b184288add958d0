"""What a program needs from its start."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.quantum_info import Statevector

from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.plans.local_gates import LocalGate
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.warm_starts.local_gates import local_gates_of


class Start(ABC):
    """A circuit on the system, its copy and ancillas, which it leaves in |0> if it succeeds.

    Attributes:
        name: What reports call it.
        sites: The qubits of the system.
        outline: Its gates, for counting.
        heralds: How many measurements it makes, all of which must read 0.
        pauses: How many layers of measurements or resets it has.
        grids: The times of its evolutions under H.
    """

    name: str
    sites: int
    outline: Block
    heralds: int = 0
    pauses: int = 0
    grids: Sequence[TimeGrid] = ()

    @property
    def num_qubits(self) -> int:
        """Its width."""
        return int(self.outline.num_qubits)

    @property
    def cx_count(self) -> int:
        """Its CX count."""
        return self.outline.cx_count

    def circuit(self) -> QuantumCircuit:
        """The start alone, on no more qubits than it needs."""
        sizes = {
            "system": self.sites,
            "copy": self.sites,
            "ancilla": self.num_qubits - 2 * self.sites,
        }
        circuit = self.blank(
            self.name, [QuantumRegister(n, name) for name, n in sizes.items() if n]
        )
        self.append_to(circuit)
        return circuit

    def blank(self, name: str, registers: list[QuantumRegister]) -> QuantumCircuit:
        """An empty circuit with these registers, and with "herald" if the start measures."""
        heralds = [ClassicalRegister(self.heralds, "herald")] if self.heralds else []
        return QuantumCircuit(*registers, *heralds, name=name)

    @abstractmethod
    def append_to(self, circuit: QuantumCircuit) -> None:
        """Append to the lowest qubits and classical bits of `circuit`."""

    @property
    @abstractmethod
    def output(self) -> np.ndarray:
        """The heralded state, simulated from the gates; its square norm is the success.

        A mixed state ρ is a matrix M with ρ = MM†.
        """


class UnitaryStart(Start):
    """A start that is one gate on the system and its copy."""

    def __init__(self, name: str, gate: Block) -> None:
        self.name, self.outline, self.sites = name, gate, gate.num_qubits // 2

    @cached_property
    def gate(self) -> Block:
        """The start itself."""
        return self.outline

    @cached_property
    def local_gates(self) -> Sequence[LocalGate]:
        """The gates that take Bell pairs to this start's state, up to a global phase."""
        return local_gates_of(self.gate)

    def append_to(self, circuit: QuantumCircuit) -> None:
        circuit.append(self.gate, range(self.num_qubits))

    @cached_property
    def output(self) -> np.ndarray:
        return Statevector(self.gate.definition).data
