"""The local construction: factors that are short Pauli sums, on a window that is fetched."""

from collections.abc import Hashable, Sequence
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.constructions.base import Candidates, Construction, Rival
from qgibbs_circuits.constructions.lean import LeanDesign
from qgibbs_circuits.constructions.local.candidates import LocalCandidates
from qgibbs_circuits.constructions.local.sample import DefectSample
from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.encodings.local.encoding import b_local
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.evaluators.base import Evaluator
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.design import Cluster, Design, Generator
from qgibbs_circuits.plans.factors import DenseFactors
from qgibbs_circuits.plans.local_factors import LocalFactors
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.qsvt.threshold import cost_per_degree
from qgibbs_circuits.records.factors import read_factors
from qgibbs_circuits.records.values import Record
from qgibbs_circuits.samplers.base import Sampler


@dataclass(frozen=True)
class LocalDesign(Design):
    """𝔹 stacks the factors, each with the weight 1/√2.

    Attributes:
        subnormalisation: That of `b_local(factors)`, which depends on the gates that it chooses.
        sample: How far the defects move the kernel of a patch, if that was measured.
    """

    construction = "local"

    factors: LocalFactors
    _: KW_ONLY
    subnormalisation: float
    sample: DefectSample | None = field(default=None, compare=False, repr=False)

    @property
    def alpha(self) -> float:
        return self.subnormalisation

    @property
    def residual(self) -> float:
        return sum(self.factors.defects) / 2

    def residual_error(self, gap: float) -> float:
        return self.sample.error(self.residual, gap) if self.sample else self.residual / gap

    def stack(self, generator: Generator) -> np.ndarray:
        return generator(self.factors.grid).matrices(self.factors.sharps) / (2**0.5 * self.alpha)

    def labels(self) -> Sequence[Hashable]:
        return [np.sort(np.abs(sharp.coeffs)).tobytes() for sharp in self.factors.sharps]

    def on(self, cluster: Cluster) -> Design:
        """Cutting the strings at the rim would spoil the kernel, so they are completed densely."""
        whole = self.factors
        factors = DenseFactors(
            hamiltonian=cluster.hamiltonian,
            beta=whole.beta,
            sampler=whole.sampler,
            couplings=cluster.couplings,
            grid=whole.grid,
            matrices=whole.cluster_sharps(cluster.indices, cluster.sites),
        )
        return LeanDesign(factors)


class Local(Construction):
    """See `b_local`."""

    name = "local"
    automatic = True

    def check_sampler(self, sampler: Sampler) -> None:
        if not sampler.designed:
            raise InputError(
                f"The local construction fits its own factors, so it has no {sampler.name} "
                "sampler. Use sampler='dll', or construction='lean'."
            )

    def candidates(
        self, request: Request, evaluator: Evaluator, overlap: float, rival: Rival | None
    ) -> list[Candidates]:
        return [LocalCandidates(request, evaluator, overlap, rival, self._priced)]

    def _priced(self, factors: LocalFactors, sample: DefectSample | None) -> tuple[Design, float]:
        encoding = b_local(factors)
        design = LocalDesign(factors, subnormalisation=encoding.alpha, sample=sample)
        return design, cost_per_degree(encoding, objective_named(factors.objective))

    def encode(self, design: Design) -> BlockEncoding:
        assert isinstance(design.factors, LocalFactors)
        return b_local(design.factors)

    def read(self, record: Record, hamiltonian: SparsePauliOp) -> Design:
        factors = read_factors(record["factors"], hamiltonian)
        if not isinstance(factors, LocalFactors):
            raise InputError("the factors are not those of the local construction.")
        return LocalDesign(factors, subnormalisation=b_local(factors).alpha)
