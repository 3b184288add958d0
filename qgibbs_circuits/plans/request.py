"""What the caller asks for."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.couplings import Couplings, site_couplings
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.time_weights import TimeWeight, Weight, resolve_weight

LETTERS = ("XY", "XZ", "YZ", "XYZ")
"""The one-qubit Paulis, on every site, among which a construction chooses its couplings."""

USABLE = 0.98
"""The share of the requested infidelity that a plan may spend. The rest absorbs rounding."""

SUCCESS_TOLERANCE = 0.04
"""A filter's success probability stays within this fraction of the start's overlap."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Request:
    """The arguments of `compile_tfd`, checked and in canonical form.

    Attributes:
        prepared_beta: The β of the sampler. It is below `beta` where a warmer TFD will do.
        couplings: None leaves them to the construction.
        gap: One to assume, or None to have it found. Likewise `overlap`.
        objective: The name of what the plan and its gates minimise.
    """

    hamiltonian: SparsePauliOp
    beta: float
    prepared_beta: float
    infidelity: float
    sampler: Sampler
    couplings: Couplings | None
    construction: str
    weight: Weight
    warm_start: Any
    amplify: bool
    gap: Quantity | None
    overlap: Quantity | None
    objective: str = "cx"

    @cached_property
    def time_weight(self) -> TimeWeight:
        """The w(t) of the parent Hamiltonian."""
        return resolve_weight(self.weight, self.hamiltonian, self.prepared_beta)

    @cached_property
    def coupling_sets(self) -> list[Couplings]:
        """The caller's couplings, or else each set of `LETTERS`."""
        qubits = self.hamiltonian.num_qubits
        return [self.couplings] if self.couplings else [site_couplings(qubits, p) for p in LETTERS]

    def dynamics(self, couplings: Couplings) -> Dynamics:
        """The sampler's Lindbladian with these couplings."""
        return Dynamics(self.hamiltonian, self.prepared_beta, self.sampler, couplings)
