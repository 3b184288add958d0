"""The shallow construction, which is the fitted start and no filter."""

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_real
from qgibbs_circuits.constructions.base import Candidates, Construction, Rival
from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.evaluators.base import Evaluator
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.design import Design
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.plans.shallow import ShallowDesign, no_filter
from qgibbs_circuits.records.values import Record


class Shallow(Construction):
    """It has no designs to search. `planning.shallow` fits its circuit."""

    name = "shallow"

    def candidates(
        self, request: Request, evaluator: Evaluator, overlap: float, rival: Rival | None
    ) -> list[Candidates]:
        return []

    def encode(self, design: Design) -> BlockEncoding:
        raise no_filter("block-encoding")

    def record(self, design: Design) -> Record:
        return {"objective": design.factors.objective}

    def read(self, record: Record, hamiltonian: SparsePauliOp) -> Design:
        beta = check_real("beta", record["beta"], minimum=0)
        return ShallowDesign.of(hamiltonian, beta, objective_named(record["objective"]).name)
