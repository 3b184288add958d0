"""Fixed-point amplitude amplification of a heralded preparation."""

from collections.abc import Sequence

from qgibbs_circuits.gates.block import Block, Step
from qgibbs_circuits.gates.composition import repeat
from qgibbs_circuits.gates.roles import AMPLIFICATION
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.polynomials.fixed_point import reflection_phases
from qgibbs_circuits.qsvt.projector_phase import projector_phase


def amplify(
    preparation: Block,
    herald: Sequence[int],
    work: Sequence[int],
    rounds: int,
    objective: Objective = CX,
) -> Block:
    """Use `preparation` or its inverse `rounds` times, to raise the chance that `herald` reads 0.

    The heralded state does not change. The gate has one more qubit, which stays in |0>.
    """
    steps: list[Step] = [(preparation, range(preparation.num_qubits))]
    for on_herald, on_start in reflection_phases(rounds):
        steps += grover_iterate(preparation, herald, work, on_herald, on_start, objective)
    return Block("amplify", preparation.num_qubits + 1, steps, label="amplify")


def amplify_outline(
    preparation: Block,
    herald: Sequence[int],
    work: Sequence[int],
    rounds: int,
    objective: Objective = CX,
) -> Block:
    """The gates of `amplify` with arbitrary phases. It serves only for counting."""
    width = preparation.num_qubits
    steps = grover_iterate(preparation, herald, work, 1.0, 1.0, objective)
    iterate = Block("iterate", width + 1, steps)
    return Block("amplify", width + 1, [(preparation, range(width)), *repeat(iterate, rounds // 2)])


def grover_iterate(
    preparation: Block,
    herald: Sequence[int],
    work: Sequence[int],
    on_herald: float,
    on_start: float,
    objective: Objective = CX,
) -> list[Step]:
    """e^{i on_herald} where `herald` is 0, then e^{i on_start} on the prepared state.

    Both hold up to a global phase. The qubit after those of `preparation` stays in |0>.
    """
    width = preparation.num_qubits

    def phase(angle: float, watched: Sequence[int]) -> Step:
        steps = projector_phase(angle / 2, watched, width, work, objective)
        reflection = Block("reflection", width + 1, steps, label="reflect", role=AMPLIFICATION)
        return reflection, range(width + 1)

    return [
        phase(on_herald, herald),
        (preparation.inverse(), range(width)),
        phase(on_start, sorted(set(range(width)) - set(work))),
        (preparation, range(width)),
    ]
