"""Small, strongly connected parts of a Hamiltonian."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.hamiltonians.terms import (
    Term,
    operator_of,
    places_of,
    support,
    terms_of,
    terms_within,
)


class InteractionGraph:
    """Which terms touch which sites."""

    def __init__(self, hamiltonian: SparsePauliOp) -> None:
        self.num_qubits = int(hamiltonian.num_qubits)
        self.terms = [term for term in terms_of(hamiltonian) if term.string and term.coefficient]
        self._scale = max((abs(term.coefficient) for term in self.terms), default=1.0)
        self._touching: dict[int, list[int]] = defaultdict(list)
        for index, term in enumerate(self.terms):
            for site in support(term.string):
                self._touching[site].append(index)

    def pulls(self, sites: Iterable[int]) -> dict[int, float]:
        """How strongly each site outside `sites` is tied to them."""
        inside, pulls = set(sites), defaultdict[int, float](float)
        for term in self.near(inside):
            outside = [site for site in support(term.string) if site not in inside]
            for site in outside:
                pulls[site] += (term.coefficient / self._scale / len(outside)) ** 2
        return pulls

    def grow(self, core: Iterable[int], size: int) -> tuple[int, ...]:
        """`core` and its neighbours, shell by shell and strongest first, up to `size` sites."""
        sites = set(core)
        while len(sites) < size and (pulls := self.pulls(sites)):
            ranked = sorted(pulls, key=lambda site: (-round(pulls[site], 9), site))
            sites.update(ranked[: size - len(sites)])
        return tuple(sorted(sites))

    def restrict(self, sites: Sequence[int]) -> SparsePauliOp:
        """The terms that lie within `sites`, which become the qubits 0, 1 and so on."""
        return operator_of(terms_within(self.near(sites), places_of(sites)), len(sites))

    def near(self, sites: Iterable[int]) -> list[Term]:
        """The terms that touch any of the sites."""
        return [self.terms[k] for k in sorted({k for site in sites for k in self._touching[site]})]


def binding(graph: InteractionGraph) -> np.ndarray:
    """For each qubit, the sum of the square coefficients of its terms, against the largest."""
    strengths = np.zeros(graph.num_qubits)
    scale = max((abs(term.coefficient) for term in graph.terms), default=1.0)
    for string, coefficient in graph.terms:
        strengths[list(support(string))] += (coefficient / scale) ** 2
    return strengths.round(9)


def core_sites(graph: InteractionGraph, size: int, first: Sequence[int] = ()) -> tuple[int, ...]:
    """So many qubits about `first` or the most bound. Where ties end, the next most bound join."""
    sites: tuple[int, ...] = ()
    for site in (*first, *np.argsort(-binding(graph), kind="stable").tolist()):
        if len(sites) < size:
            sites = graph.grow([*sites, site], size)
    return sites
