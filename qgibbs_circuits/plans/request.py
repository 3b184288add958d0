"""What the caller asks for."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.exact.jumps import Dynamics, standard_couplings
from qgibbs_circuits.hamiltonians.couplings import Couplings, site_couplings
from qgibbs_circuits.hamiltonians.hopping import (
    all_pairs,
    hopping_couplings,
    hub_pairs,
    neighbour_pairs,
)
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.time_weights import TimeWeight, Weight, resolve_weight

LETTERS = ("XY", "XZ", "YZ", "XYZ")
"""The one-qubit Paulis, on every site, among which a construction chooses its couplings."""

_MAX_PAIRS = 30  # hops between all pairs pass every barrier, but their number grows as n²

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
        sector: The states of the canonical ensemble, or None for all states.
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
    sector: Sector | None = None

    @cached_property
    def time_weight(self) -> TimeWeight:
        """The w(t) of the parent Hamiltonian."""
        return resolve_weight(self.weight, self.hamiltonian, self.prepared_beta)

    @cached_property
    def coupling_sets(self) -> list[Couplings]:
        """The caller's couplings; or each set of `LETTERS`; or hops along each of some graphs."""
        qubits, sector = self.hamiltonian.num_qubits, self.sector
        if self.couplings:
            return [self.couplings]
        if not sector:
            return [site_couplings(qubits, letters) for letters in LETTERS]
        graphs = [pairs(self.hamiltonian, sector) for pairs in (neighbour_pairs, hub_pairs)]
        if sum(math.comb(len(group), 2) for group in sector.groups) <= _MAX_PAIRS:
            graphs.append(all_pairs(sector))
        distinct = {frozenset(map(frozenset, pairs)): pairs for pairs in graphs}
        return [hopping_couplings(pairs, qubits) for pairs in distinct.values()]

    @property
    def local_coupling_sets(self) -> list[Couplings]:
        """Those of `coupling_sets` that join no distant qubits."""
        return self.coupling_sets[:1] if self.sector else self.coupling_sets

    @property
    def stated_couplings(self) -> Couplings:
        """Those to which a stated gap belongs."""
        if self.couplings or (self.sector and self.construction == "local"):
            return self.local_coupling_sets[0]
        if self.sector:
            return standard_couplings(self.hamiltonian, self.sector)
        # In this order, the sign that transposing gives to Y takes the fewest gates.
        pairs, rest = (site_couplings(self.hamiltonian.num_qubits, p) for p in ("XZ", "Y"))
        return pairs + rest

    def dynamics(self, couplings: Couplings) -> Dynamics:
        """The sampler's Lindbladian with these couplings."""
        return Dynamics(self.hamiltonian, self.prepared_beta, self.sampler, couplings, self.sector)
