"""Sums over the clusters of successive orders, as far as a count of the work allows."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from typing import Generic, TypeVar

from qgibbs_circuits.evaluators.clusters.expansion import Expansion, Sites
from qgibbs_circuits.progress import tracked

Value = TypeVar("Value")


class ClusterSums(Generic[Value]):
    """A value on each cluster, which is computed once for all clusters of one kind.

    Args:
        kind: Equal for clusters that have the same value.
        compute: The value.
        work: Roughly the seconds that it takes, for the given number of sites. It is a formula and
            no measurement, so that the same request always reaches the same order.

    Attributes:
        spent: The work so far.
        order: The last order that was summed.
    """

    def __init__(
        self,
        expansion: Expansion,
        kind: Callable[[Sites], Hashable],
        compute: Callable[[Sites], Value],
        work: Callable[[int], float],
    ) -> None:
        self._expansion, self._kind, self._compute, self._work = expansion, kind, compute, work
        self._values: dict[Hashable, Value] = {}
        self.spent, self.order = 0.0, 0

    @property
    def is_complete(self) -> bool:
        """Whether the last order is the whole system, and so exact."""
        return self._expansion.is_complete and self.order == self._expansion.orders[-1]

    def __call__(self, cluster: Sites) -> Value:
        kind = self._kind(cluster)
        if kind not in self._values:
            self._values[kind] = self._compute(cluster)
        return self._values[kind]

    def orders(self, allowed: Callable[[int], float]) -> Iterator[list[tuple[int, Value]]]:
        """Each order's values with their counts, while the work stays within `allowed(order)`."""
        for order in self._expansion.orders:
            counts, examples = Counter[Hashable](), dict[Hashable, Sites]()
            for cluster, count in self._expansion.counts(order).items():
                counts[kind := self._kind(cluster)] += count
                examples.setdefault(kind, cluster)
            new = [cluster for kind, cluster in examples.items() if kind not in self._values]
            work = sum(self._work(len(cluster)) for cluster in new)
            if self.order and self.spent + work > allowed(order):
                return
            self.spent, self.order = self.spent + work, order
            for cluster in tracked(new, f"Clusters of {order} sites", len(new)):
                self(cluster)
            yield [(count, self._values[kind]) for kind, count in counts.items() if count]
