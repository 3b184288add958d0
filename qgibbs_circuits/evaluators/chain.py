"""Chains, rings and narrow ladders: the overlap from matrix product states."""

from qgibbs_circuits.evaluators.base import Evaluator, StartState
from qgibbs_circuits.evaluators.clusters.evaluator import ClusterEvaluator
from qgibbs_circuits.hamiltonians.ordering import site_order
from qgibbs_circuits.networks.overlap import chain_overlap, is_narrow
from qgibbs_circuits.plans.quantity import Quantity
from qgibbs_circuits.plans.request import Request


class ChainEvaluator(ClusterEvaluator):
    """A state along the line sees long correlations and a ring's winding, which no cluster does."""

    @classmethod
    def suited_to(cls, request: Request) -> Evaluator | None:
        return cls.on_clusters(request) if is_narrow(site_order(request.hamiltonian)) else None

    def _find_overlap(self, beta: float, start: StartState) -> Quantity:
        if self._expansion.is_complete and (exact := super()._find_overlap(beta, start)).converged:
            return exact
        order = site_order(self._hamiltonian)
        found = chain_overlap(self._hamiltonian, beta, start.local_gates, order)
        if found.converged:
            return found
        clusters = super()._find_overlap(beta, start)
        return found if found.low / found.value > clusters.low / clusters.value else clusters
