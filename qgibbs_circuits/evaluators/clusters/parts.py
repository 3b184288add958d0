"""What lies within a cluster, in a form in which equal clusters compare equal."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.clusters.expansion import Sites
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.hamiltonians.couplings import Couplings
from qgibbs_circuits.hamiltonians.terms import (
    Term,
    Terms,
    operator_of,
    places_of,
    renumbered,
    support,
    terms_of,
    terms_within,
)
from qgibbs_circuits.hamiltonians.trotter import commuting_groups
from qgibbs_circuits.plans.local_gates import LocalGate, Rotation, Unitary

_KEPT_CLUSTERS, _KEPT_SITES = 1024, 6  # each takes 64 kB for a group of terms, at most
_KEPT_OPERATORS = 256  # more than the one-qubit Paulis of clusters of every size


@dataclass(frozen=True, eq=False)
class Interior:
    """The terms within a cluster, in the groups of the whole system's Trotter step.

    `HamiltonianParts` gives equal clusters the same object, which is quick to look up.
    """

    size: int
    groups: tuple[Terms, ...]

    def operator(self, terms: Iterable[Term]) -> SparsePauliOp:
        """The sum of any terms on its sites."""
        return _operator(tuple(terms), self.size)

    @cached_property
    def hamiltonian(self) -> SparsePauliOp:
        """The sum of its terms."""
        return self.operator(term for group in self.groups for term in group)

    def trotter(self) -> DenseTrotter:
        """Its dense matrices."""
        return DenseTrotter(self.hamiltonian, [list(group) for group in self.groups])


class Locator:
    """Finds which of many things, each on some sites, lie wholly within a cluster."""

    def __init__(self, places: Iterable[Sites]) -> None:
        self._by_first = defaultdict[int, list[tuple[int, frozenset[int]]]](list)
        for index, sites in enumerate(places):
            self._by_first[sites[0]].append((index, frozenset(sites)))

    def __call__(self, cluster: Sites) -> list[int]:
        inside = frozenset(cluster)
        return sorted(k for site in cluster for k, sites in self._by_first[site] if sites <= inside)


class HamiltonianParts:
    """The `Interior` of each cluster."""

    def __init__(self, hamiltonian: SparsePauliOp) -> None:
        groups = commuting_groups(hamiltonian)
        self.terms = [term for group in groups for term in group]
        self._group_of = [k for k, group in enumerate(groups) for _ in group]
        self._within = Locator(support(term.string) for term in self.terms)
        self.interior, self._shared = cache(self._interior), cache(Interior)
        self._kept_trotter = lru_cache(_KEPT_CLUSTERS)(Interior.trotter)

    def trotter(self, interior: Interior) -> DenseTrotter:
        """Its dense matrices, which every design needs again."""
        return self._kept_trotter(interior) if interior.size <= _KEPT_SITES else interior.trotter()

    def _interior(self, cluster: Sites) -> Interior:
        places, groups = places_of(cluster), defaultdict[int, list[Term]](list)
        for k in self._within(cluster):
            groups[self._group_of[k]].append(self.terms[k])
        return self._shared(len(cluster), tuple(terms_within(g, places) for g in groups.values()))


class CouplingParts:
    """The couplings within each cluster.

    Attributes:
        by_sites: The indices of the couplings that act on each set of sites.
        number: Equal for clusters with the same couplings `inside`.
        within: The indices of the couplings within a cluster.
    """

    def __init__(self, couplings: Couplings) -> None:
        self._terms = [terms_of(coupling) for coupling in couplings]
        places = [
            tuple(sorted({q for term in terms for q in support(term.string)}))
            for terms in self._terms
        ]
        self.by_sites = defaultdict[Sites, list[int]](list)
        for index, sites in enumerate(places):
            self.by_sites[sites or (0,)].append(index)
        self.within = cache(Locator(sites or (0,) for sites in places))
        self._numbers: dict[tuple[Terms, ...], int] = {}
        self.number = cache(lambda c: self._numbers.setdefault(self.inside(c), len(self._numbers)))

    def inside(self, cluster: Sites) -> tuple[Terms, ...]:
        """The terms of the couplings within a cluster, on its own qubits."""
        return self.terms(cluster, self.within(cluster))

    def terms(self, cluster: Sites, indices: Iterable[int]) -> tuple[Terms, ...]:
        """The terms of these couplings, on the cluster's own qubits."""
        places = places_of(cluster)
        return tuple(terms_within(self._terms[k], places) for k in indices)


class StartParts:
    """The start's own gates within each cluster. Each distinct list has a number.

    Attributes:
        unitaries: The sites of the gates that belong to no term of H.
    """

    def __init__(self, gates: Sequence[LocalGate], sites: int) -> None:
        self._gates, self._sites = gates, sites
        self._within = Locator(gate.sites for gate in gates)
        self._numbers: dict[tuple[object, ...], int] = {}
        self.unitaries = {gate.sites for gate in gates if isinstance(gate, Unitary)}
        self.lists: list[list[LocalGate]] = []
        self.number = cache(self._number)

    def _number(self, cluster: Sites) -> int:
        places = places_of([*cluster, *(self._sites + site for site in cluster)])
        gates: list[LocalGate] = []
        for gate in (self._gates[k] for k in self._within(cluster)):
            if isinstance(gate, Rotation):
                gates.append(Rotation(renumbered(gate.string, places), gate.angle, ()))
            else:
                gates.append(Unitary(tuple(places[q] for q in gate.qubits), gate.matrix, ()))
        key = tuple((gate[0], np.asarray(gate[1]).tobytes()) for gate in gates)
        if key not in self._numbers:
            self._numbers[key] = len(self.lists)
            self.lists.append(gates)
        return self._numbers[key]


_operator = lru_cache(_KEPT_OPERATORS)(operator_of)
