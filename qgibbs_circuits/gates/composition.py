"""Put blocks and steps together."""

from collections.abc import Iterable, Sequence

from qgibbs_circuits.gates.block import Block, Step
from qgibbs_circuits.gates.roles import NO_ROLE, Role


def sequence(
    name: str, blocks: Sequence[Block], *, label: str | None = None, role: Role = NO_ROLE
) -> Block:
    """The blocks in turn, each on the lowest qubits."""
    steps = [(block, range(block.num_qubits)) for block in blocks]
    return Block(name, max(block.num_qubits for block in blocks), steps, label=label, role=role)


def repeat(block: Block, times: int) -> list[Step]:
    """`block` applied `times` times, by repeated squaring so that long runs stay small."""
    qubits = range(block.num_qubits)
    if times <= 4:
        return [(block, qubits)] * times
    twice = Block(f"{block.name.removesuffix('_run')}_run", block.num_qubits, [(block, qubits)] * 2)
    return repeat(twice, times // 2) + repeat(block, times % 2)


def moved(steps: Sequence[Step], places: Sequence[int]) -> list[Step]:
    """The steps with qubit q at `places[q]`."""
    return [(gate, [places[qubit] for qubit in qubits]) for gate, qubits in steps]


def span_of(steps: Iterable[Step], least: int = 0) -> int:
    """The width that `steps` need, or `least` if that is more."""
    return max([least, *(max(qubits) + 1 for _, qubits in steps if qubits)])
