"""The cost that the compiler minimises."""

from collections.abc import Iterable
from dataclasses import dataclass

from qiskit.circuit.library import CXGate, RZGate, TGate

from qgibbs_circuits.gates.block import GateCost, Step, total_cost
from qgibbs_circuits.gates.pauli_network import NetworkMethod


@dataclass(frozen=True, kw_only=True)
class Objective:
    """A price for gates. Wherever there are several syntheses, the cheapest under it is built.

    Caches of syntheses have the whole objective in their keys, so a variant that is made with
    `dataclasses.replace` never receives the choices of its original.

    Attributes:
        name: Its key in `OBJECTIVES`, by which `Factors` and `Quadrature` refer to it.
        gate_cost: The price of one of Qiskit's standard gates. Prices add up. Each block remembers
            its sum under this function, so define it once, at the top level of a module.
        network_methods: The Pauli networks that are tried for a Trotter stage, besides a separate
            CX ladder for each rotation. The earlier wins a tie, and the ladders come first.
        fault_tolerant: Whether the price is that of the circuit in Clifford and T gates. The plan
            then leaves part of the infidelity to the rotations, and each gets its own precision.
    """

    name: str
    gate_cost: GateCost
    network_methods: tuple[NetworkMethod, ...]
    fault_tolerant: bool = False

    def cost(self, steps: Iterable[Step]) -> float:
        """The price of `steps`. Each block is visited once, however often it is used."""
        return total_cost(steps, self.gate_cost)

    def price(self, *, cx: float = 0, t: float = 0, rotations: float = 0) -> float:
        """The price of so many gates of each kind, for estimates that build none."""
        cost = self.gate_cost
        return cx * cost(CXGate()) + t * cost(TGate()) + rotations * cost(RZGate(1.0))
