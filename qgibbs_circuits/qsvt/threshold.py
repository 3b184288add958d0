"""The singular-value-threshold circuit."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from qiskit import QuantumRegister
from qiskit.circuit.library import HGate

from qgibbs_circuits.arguments import check_fraction, check_integer
from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.composition import repeat
from qgibbs_circuits.gates.roles import PROJECTOR_PHASES, QUERY
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.polynomials.minimax import PEAK, chebyshev_filter, filter_degree
from qgibbs_circuits.qsvt.phases import PHASE_TOLERANCE, threshold_phases
from qgibbs_circuits.qsvt.projector_phase import projector_phase


def threshold_degree(edge: float, leakage: float) -> int:
    """The least even degree at which the threshold passes at most `leakage` above `edge`.

    >>> threshold_degree(edge=0.1, leakage=0.01)
    54
    """
    return int(filter_degree(check_fraction("edge", edge), check_fraction("leakage", leakage)))


def singular_value_threshold(encoding: BlockEncoding, *, edge: float, degree: int) -> BlockEncoding:
    """Encode P(√(A†A)/alpha), an approximate projector on the kernel of the encoded matrix A.

    P is the even polynomial that is 1 at 0 and smallest on [edge, 1], where it is within
    1/cosh(degree artanh(edge)) of 0. The result's `error` is that bound: its distance to the
    projector if no singular value of A/alpha lies strictly between 0 and `edge`. Its `alpha` is
    1/0.999. It has one more qubit, "signal", and both its projectors are that qubit and the
    input projector of `encoding`.

    Args:
        encoding: Any block-encoding, rectangular or not.
        edge: The least singular value of A/alpha to suppress.
        degree: The number of queries, which is even. See `threshold_degree`.
    """
    if not isinstance(encoding, BlockEncoding):
        raise InputError(f"encoding must be a BlockEncoding, not {type(encoding).__name__}.")
    edge = check_fraction("edge", edge)
    if (degree := check_integer("degree", degree, minimum=2)) % 2:
        raise InputError(f"degree must be even, but is {degree}.")
    error = abs(float(chebyshev_filter(edge, degree, edge))) + 2 * PHASE_TOLERANCE
    return threshold_circuit(encoding, threshold_phases(degree, edge), error=error, objective=CX)


def threshold_circuit(
    encoding: BlockEncoding, phases: np.ndarray, *, error: float, objective: Objective
) -> BlockEncoding:
    """Encode P(√(A†A)/alpha) for any even polynomial P, as `singular_value_threshold` does.

    Args:
        encoding: The block-encoding of A. Each use counts as a query, whatever its name.
        phases: φ_0 to φ_d for an even degree d, whose `response` is `PEAK` times P.
        error: The result's `error`: a bound on the norm of its difference from the projector on
            the kernel, with the tolerance of the phases.
        objective: The cost by which the projector phases are synthesised.
    """
    if len(phases) % 2 == 0:
        raise InputError(f"The degree must be even, but {len(phases)} phases make it odd.")
    circuit = encoding.circuit.copy_empty_like("threshold")
    circuit.global_phase, circuit.metadata = 0, {"label": "QSVT"}
    names = itertools.chain(["signal"], (f"signal{k}" for k in itertools.count(2)))
    circuit.add_register(QuantumRegister(1, next(n for n in names if n not in encoding.registers)))
    steps = _Schedule(encoding, objective).steps([float(phase) for phase in phases])
    projector = [*encoding.input_projector, encoding.num_qubits]
    return BlockEncoding(
        Block("threshold", circuit.num_qubits, steps).on(circuit),
        input_projector=projector,
        output_projector=projector,
        work=encoding.work,
        alpha=1 / PEAK,
        error=error,
    )


def threshold_outline(encoding: BlockEncoding, degree: int, objective: Objective) -> Block:
    """The gates of `threshold_circuit` with arbitrary phases, for counting."""
    steps = _Schedule(encoding, objective).steps([1.0] * 5)
    # Between the first two queries and the last two lies the phase that begins a repeated pair.
    start = len(steps) // 2
    pair = Block("query_pair", encoding.num_qubits + 1, steps[start : start + 4])
    steps[start : start + 4] = repeat(pair, degree // 2 - 1)
    return Block("threshold", pair.num_qubits, steps)


def cost_per_degree(encoding: BlockEncoding, objective: Objective) -> float:
    """The cost of one query and the mean of the two projector phases."""
    schedule = _Schedule(encoding, objective)
    phases = [schedule.phase(1.0, projector) for projector in (schedule.input, schedule.output)]
    return objective.cost(schedule.query.steps) + objective.cost(phases) / 2


class _Projector(NamedTuple):
    """The qubits that a phase watches, and the work qubits that are 0 at that point."""

    watched: Sequence[int] = ()
    work: Sequence[int] = ()


class _Schedule:
    """Queries and projector phases in turn.

    Gates at either end of the encoding that do not touch that end's projector cancel between
    queries. Those at the input end run once, and those at the output end never. Work qubits that
    the latter would have cleared are of no use to the output projector's phase.
    """

    def __init__(self, encoding: BlockEncoding, objective: Objective) -> None:
        self._encoding, self._objective, gate = encoding, objective, encoding.gate
        self._frame = _untouched(gate.steps, [*encoding.input_projector, *encoding.work])
        steps = gate.steps[len(self._frame) :]
        idle = _untouched(steps[::-1], encoding.output_projector)
        uncleared = {qubit for _, qubits in idle for qubit in qubits}
        kept = steps[: len(steps) - len(idle)]
        self.query = Block(gate.name, gate.num_qubits, kept, label=gate.label).as_use_of(QUERY)
        self.input = _Projector(encoding.input_projector, encoding.work)
        self.output = _Projector(
            encoding.output_projector, [q for q in encoding.work if q not in uncleared]
        )

    def steps(self, phases: list[float]) -> list[Step]:
        signal = self._encoding.num_qubits
        queries = itertools.cycle([self.query, self.query.inverse()])
        projectors = itertools.cycle([self.output, self.input])
        # At both ends the ancillas are 0, or the run is discarded, so nothing is watched there.
        steps = [self.phase(phases[0], _Projector())]
        for count, phase in enumerate(phases[1:], start=1):
            projector = next(projectors) if count < len(phases) - 1 else _Projector()
            steps += [(next(queries), range(signal)), self.phase(phase, projector)]
        # With the signal in |+>, the phases act with both signs, which keeps the real part.
        return conjugate([*self._frame, (HGate(), [signal])], steps)

    def phase(self, phase: float, projector: _Projector) -> Step:
        watched, work = projector
        qubits = [*watched, self._encoding.num_qubits, *work]
        signal = len(watched)
        flags = range(signal + 1, len(qubits))
        steps = projector_phase(phase, range(signal), signal, flags, self._objective)
        label = f"Π({phase:.3f})"
        gate = Block("projector_phase", len(qubits), steps, label=label, role=PROJECTOR_PHASES)
        return gate, qubits


def _untouched(steps: Sequence[Step], qubits: Sequence[int]) -> list[Step]:
    """The leading steps that act on none of `qubits`."""
    avoided = set(qubits)
    return list(itertools.takewhile(lambda step: avoided.isdisjoint(step[1]), steps))
