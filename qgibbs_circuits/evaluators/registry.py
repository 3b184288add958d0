"""The evaluators, in the order in which they are asked."""

from qgibbs_circuits.evaluators.base import Evaluator
from qgibbs_circuits.evaluators.bounds import BoundsEvaluator, unknown_figures
from qgibbs_circuits.evaluators.chain import ChainEvaluator
from qgibbs_circuits.evaluators.clusters.evaluator import ClusterEvaluator
from qgibbs_circuits.evaluators.dense import DenseEvaluator
from qgibbs_circuits.evaluators.medium import MediumDenseEvaluator, MediumLocalEvaluator
from qgibbs_circuits.evaluators.sector import SectorEvaluator
from qgibbs_circuits.evaluators.sector_patches import SectorPatchEvaluator
from qgibbs_circuits.evaluators.warm import WarmEvaluator
from qgibbs_circuits.plans.request import Request

EVALUATORS: list[type[Evaluator]] = [
    SectorEvaluator,
    SectorPatchEvaluator,
    DenseEvaluator,
    BoundsEvaluator,
    MediumLocalEvaluator,
    MediumDenseEvaluator,
    ChainEvaluator,
    ClusterEvaluator,
    WarmEvaluator,
]


def evaluator_for(request: Request) -> Evaluator:
    """The first evaluator that suits the request."""
    for kind in EVALUATORS:
        if evaluator := kind.suited_to(request):
            return evaluator
    missing = [name for name in ("gap", "overlap") if not getattr(request, name)]
    raise unknown_figures(request.hamiltonian, *missing)
