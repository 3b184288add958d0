"""The paper's auxiliary dynamics as a circuit with resets."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import XGate
from qiskit.quantum_info import SparsePauliOp, Statevector

from qgibbs_circuits.arguments import check_integer, check_positive, check_real
from qgibbs_circuits.constructions.design import design_factors
from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.encodings.lean import b_lean
from qgibbs_circuits.errors import InputError, TooLargeError
from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.composition import moved, repeat
from qgibbs_circuits.gates.pauli_select import Choice, controlled_pauli_select
from qgibbs_circuits.gates.roles import QUERY
from qgibbs_circuits.hamiltonians.couplings import Couplings, dressing
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.plan import Plan
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.qsvt.projector_phase import rotation_on_zeros
from qgibbs_circuits.records.factors import factors_record, read_factors
from qgibbs_circuits.records.values import Record
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.warm_starts.base import Start
from qgibbs_circuits.warm_starts.bell import bell_pairs
from qgibbs_circuits.warm_starts.kind import FilterPlanner, StartKind
from qgibbs_circuits.warm_starts.preparation import Preparation

MAX_DISSIPATIVE_QUBITS = 3  # its Kraus operators take a simulation of about 4n + 13 qubits


@dataclass(frozen=True, kw_only=True)
class Dissipative:
    """Options for the dissipative start, which evolves Bell pairs as `exact.auxiliary_evolution`.

    Its couplings are those passed to `compile_tfd`, or else X, Y and Z on every site.

    Attributes:
        time: How long to evolve.
        step: The longest time step. The state's error is proportional to it. None takes half
            of the most that the block-encoding allows.
        sampler: The sampler whose factors are the jump operators.
        dressed: Whether each jump is followed by the paper's unitary dressing.
        error: The error of the factors, as in `design_factors`.
    """

    time: float = 1.0
    step: float | None = None
    sampler: str | Sampler = "dll-gaussian"
    dressed: bool = True
    error: float = 1e-2

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", check_real("time", self.time, minimum=0))
        if self.step is not None:
            object.__setattr__(self, "step", check_positive("step", self.step))


@dataclass(frozen=True)
class Dissipation:
    """The numbers that fix a dissipative start: `count` steps whose flags fire with `strength`."""

    factors: Factors
    count: int
    strength: float
    dressed: bool


def plan_dissipation(
    hamiltonian: SparsePauliOp, beta: float, couplings: Couplings | None, options: Dissipative
) -> Dissipation:
    """The fewest equal steps that `options` allow."""
    factors = design_factors(
        hamiltonian, beta, sampler=options.sampler, couplings=couplings, error=options.error
    )
    if not factors.scalable:
        raise InputError("The dissipative start needs a sampler with a gate-level circuit.")
    longest = 1 / (4 * factors.alpha**2)  # U_𝔹 has √2 times the subnormalisation
    count = math.ceil(options.time / min(options.step or longest / 2, longest))
    strength = min(options.time / max(count, 1) / longest, 1.0)
    return Dissipation(factors, count, strength, options.dressed)


class DissipativeStart(Start):
    """Each step runs U_𝔹 and weakly measures its output projector with a flag.

    Where the flag fires, a jump has happened, and the dressing follows. Elsewhere U_𝔹 is undone.
    Then the ancillas are reset. A flag that fires with probability d advances time by d/(2α²).
    """

    name = "dissipative"

    def __init__(self, dissipation: Dissipation) -> None:
        self.dissipation, factors = dissipation, dissipation.factors
        encoding, dressed = b_lean(factors), factors.couplings if dissipation.dressed else ()
        objective, self.pauses = objective_named(factors.objective), dissipation.count
        self._step = _step(encoding, dissipation.strength, dressed, objective)
        self.sites, self.grids = factors.hamiltonian.num_qubits, [factors.grid]
        self._bell, self._used = (
            bell_pairs(self.sites),
            [*encoding.input_projector, encoding.num_qubits],
        )
        steps = [(self._bell, range(2 * self.sites)), *repeat(self._step, dissipation.count)]
        self.outline = Block("dissipative", self._step.num_qubits, steps)

    def append_to(self, circuit: QuantumCircuit) -> None:
        circuit.append(self._bell, range(self._bell.num_qubits))
        for _ in range(self.dissipation.count):
            circuit.append(self._step, range(self.num_qubits))
            circuit.reset(self._used)

    def record(self) -> Record:
        steps = self.dissipation
        settings = {
            "count": steps.count,
            "strength": steps.strength,
            "dressed": bool(steps.dressed),
        }
        return {"kind": self.name, "factors": factors_record(steps.factors), **settings}

    @cached_property
    def output(self) -> np.ndarray:
        """Aer gives the Kraus operators of one step, which are then applied as matrices."""
        if self.sites > MAX_DISSIPATIVE_QUBITS:
            raise TooLargeError(
                "The mixed state of the dissipative start is computed for at most "
                f"{MAX_DISSIPATIVE_QUBITS} qubits. State its overlap to count its gates, or use "
                "warm_start='auto' or 'anneal'."
            )
        bell = Statevector(self._bell.definition).data
        work = sorted(set(range(self._bell.num_qubits, self.num_qubits)) - set(self._used))
        isometry = BlockEncoding(
            self._step.definition, input_projector=self._used, output_projector=(), work=work
        )
        kraus = isometry.matrix().reshape(-1, len(bell), len(bell))
        kraus = kraus[np.linalg.norm(kraus, axis=(1, 2)) > 1e-10]
        tall, wide = kraus.reshape(-1, len(bell)), np.hstack(list(kraus))
        rho = np.outer(bell, bell.conj())
        for _ in range(self.dissipation.count):
            rho = np.hstack(list((tall @ rho).reshape(kraus.shape))) @ wide.conj().T
        values, vectors = np.linalg.eigh(rho)
        return vectors * np.sqrt(np.maximum(values, 0))


def _step(
    encoding: BlockEncoding, strength: float, dressed: Couplings, objective: Objective
) -> Block:
    """One step, with the flag and then any further work qubits after those of `encoding`."""
    flag, qubits = encoding.num_qubits, range(encoding.num_qubits)
    angle = 2 * math.asin(math.sqrt(strength))
    query = encoding.gate.as_use_of(QUERY)
    undo = (query.inverse().with_control(), [*qubits, flag])
    steps: list[Step] = [
        (query, qubits),
        *rotation_on_zeros("Y", angle, list(encoding.output_projector), flag, objective),
        *conjugate([(XGate(), [flag])], [undo]),
    ]
    spare = 0
    if dressed:
        choices = [Choice(j, 1.0, terms_of(dressing(a))[0].string) for j, a in enumerate(dressed)]
        jump = encoding.registers.get("jump", ())
        select = controlled_pauli_select(choices, jump, flag, flag + 1)
        # The select's work qubits reuse those of the encoding as far as they go.
        needed = select.num_qubits - flag - 1
        spare = max(needed - len(encoding.work), 0)
        places = [*qubits, flag, *encoding.work[:needed], *range(flag + 1, flag + 1 + spare)]
        steps += moved(select.steps, places)
    return Block("dissipative_step", flag + 1 + spare, steps, label="dissipate")


def _plan(request: Request, planner: FilterPlanner) -> Preparation:
    options = request.warm_start if isinstance(request.warm_start, Dissipative) else Dissipative()
    steps = plan_dissipation(request.hamiltonian, request.prepared_beta, request.couplings, options)
    return planner.cheapest(request, [DissipativeStart(steps)])


def _read(record: Record, plan: Plan) -> Start:
    factors = read_factors(record["factors"], plan.factors.hamiltonian)
    count = check_integer("count", record["count"], minimum=0)
    strength = check_real("strength", record["strength"], minimum=0)
    return DissipativeStart(Dissipation(factors, count, strength, bool(record["dressed"])))


DISSIPATIVE = StartKind("dissipative", _plan, read=_read, unitary=False, argument=Dissipative)
