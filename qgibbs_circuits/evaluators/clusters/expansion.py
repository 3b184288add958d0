"""The connected clusters of an interaction graph, and how often each counts at each order."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import rustworkx

from qgibbs_circuits.hamiltonians.terms import Term, support

Sites = tuple[int, ...]

MAX_ORDER = 8
"""The most sites of a cluster."""

_MAX_CLUSTERS, _CLUSTERS_PER_SITE = 20_000, 12  # the larger applies; listing them takes seconds
_NEGLIGIBLE = 1e-4  # β times the strength of a link that changes no figure
_WEAK = 0.1  # against the strongest link nearby: such a link is only kept if nothing else connects


class Expansion:
    """Clusters are connected by links: the sets of sites on which terms act.

    Attributes:
        orders: The sizes that clusters have, ascending, as far as they can be listed.
        is_complete: Whether the largest clusters are whole connected parts of the graph.
        neighbours: The mean number of sites that share a link of a cluster's size with a site.
    """

    def __init__(self, terms: Sequence[Term], sites: int, beta: float) -> None:
        squares = defaultdict[Sites, float](float)
        for term in terms:
            if len(term.string) > 1:
                squares[support(term.string)] += min(abs(beta * term.coefficient), 1e100) ** 2
        self._strengths = {link: math.sqrt(square) for link, square in squares.items()}
        self._links: list[list[Sites]] = [[] for _ in range(sites)]
        for link in _connecting(self._strengths, sites):
            for site in link:
                self._links[site].append(link)
        short = ([link for link in own if len(link) <= MAX_ORDER] for own in self._links)
        self.neighbours = sum(max(len(set().union(*own)) - 1, 0) for own in short) / sites
        self._clusters: dict[int, set[Sites]] = {1: {(site,) for site in range(sites)}}
        self._counts: dict[int, dict[Sites, int]] = {}
        self.is_complete, self._limit = False, max(_MAX_CLUSTERS, _CLUSTERS_PER_SITE * sites)
        self.orders = [1]

    @property
    def has_odd_loop(self) -> bool:
        """Whether a loop of odd length, not much longer than a cluster, may frustrate the graph."""
        graph = rustworkx.PyGraph()
        graph.extend_from_edge_list(
            [(k[0], k[1]) for own in self._links for k in own if len(k) == 2]
        )
        return len(self._links) <= 2 * MAX_ORDER and not rustworkx.is_bipartite(graph)

    def grow(self) -> None:
        """List the clusters, which `orders` waits for, since a dense graph is refused sooner."""
        found = defaultdict[int, set[Sites]](set, {1: self._clusters[1]})
        self.is_complete, listed = True, 0
        for size in range(1, MAX_ORDER + 1):
            listed += len(found[size])
            if listed > self._limit:
                self.is_complete = False
                break
            if found[size]:
                self._clusters[size] = found[size]
            for cluster in found[size]:
                for link in {link for site in cluster for link in self._links[site]}:
                    joined = tuple(sorted({*cluster, *link}))
                    self.is_complete &= len(joined) <= MAX_ORDER
                    if size < len(joined) <= MAX_ORDER:
                        found[len(joined)].add(joined)
        self.orders = sorted(self._clusters)

    def counts(self, order: int) -> dict[Sites, int]:
        """How often each cluster counts in the sum of this order, unless that is 0."""
        if order not in self._counts:
            counts, covered = dict[Sites, int](), defaultdict[Sites, int](int)
            for size in reversed([size for size in self.orders if size <= order]):
                for cluster in sorted(self._clusters[size]):
                    if count := 1 - covered[cluster]:
                        counts[cluster] = count
                        for smaller in range(1, size):
                            for part in itertools.combinations(cluster, smaller):
                                covered[part] += count
            self._counts[order] = counts
        return self._counts[order]

    def outside(self, order: int, places: Iterable[Sites]) -> list[Sites]:
        """Those sets of sites that lie in no cluster of this order."""
        touching = defaultdict[int, list[Sites]](list)
        for cluster in (cluster for cluster, count in self.counts(order).items() if count == 1):
            for site in cluster:
                touching[site].append(cluster)
        return [
            p for p in places if not any(set(p).issubset(cluster) for cluster in touching[p[0]])
        ]

    def unseen(self, order: int) -> float:
        """(β/2)² Σ c² over the terms in no cluster: roughly the infidelity that they can cause."""
        return sum(self._strengths[link] ** 2 / 4 for link in self.outside(order, self._strengths))

    def density(self, cluster: Iterable[int]) -> float:
        """The strength of the links within a cluster, for each of its sites that has a link."""
        inside = {site for site in cluster if self._links[site]}
        links = (link for site in inside for link in self._links[site] if inside.issuperset(link))
        return sum(self._strengths[link] for link in links) / max(len(inside), 1)


def _connecting(strengths: dict[Sites, float], sites: int) -> list[Sites]:
    """The links that clusters grow along. A weak one still acts within a cluster that holds it."""
    links = sorted(
        (link for link, strength in strengths.items() if strength > _NEGLIGIBLE),
        key=lambda link: (-strengths[link], link),
    )
    strongest: dict[int, float] = {}
    for link in links:
        for site in link:
            strongest.setdefault(site, strengths[link])
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(sites))
    graph.add_edges_from([(link[0], site, k) for k, link in enumerate(links) for site in link[1:]])
    bridges = {k for _, _, k in rustworkx.minimum_spanning_edges(graph, weight_fn=float)}
    return [
        link
        for k, link in enumerate(links)
        if k in bridges or strengths[link] >= _WEAK * min(strongest[site] for site in link)
    ]
