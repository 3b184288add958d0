"""U_sel: evolution under H for the time that a register holds.

Each time qubit chooses the direction of its evolution instead of switching it on. A term reverses
either through one more Z in its rotation, or between two copies of a controlled Pauli string that
anticommutes with it. The string costs the same however many Trotter steps lie between.
"""

import itertools
from functools import lru_cache
from typing import NamedTuple

from qiskit.circuit.library import CXGate
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.encodings.trotter import Groups, trotter_runs
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.gates.block import Block, Step, invert
from qgibbs_circuits.gates.composition import span_of
from qgibbs_circuits.gates.non_cliffords import rotations_are_dear
from qgibbs_circuits.gates.parity import solve_parities
from qgibbs_circuits.gates.paulis import controlled_pauli
from qgibbs_circuits.gates.roles import EVOLUTION
from qgibbs_circuits.hamiltonians.terms import PauliString, Term, anticommute, is_antisymmetric
from qgibbs_circuits.hamiltonians.trotter import commuting_groups
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.objectives.cx import CX
from qgibbs_circuits.plans.time_grid import TimeGrid


def select(hamiltonian: SparsePauliOp, grid: TimeGrid) -> Block:
    """The gate U_sel = Σ_k |k><k| ⊗ e^{iHt_k}, Trotterised as `grid` says.

    The system is on the first n qubits and k on the rest. t_k is `grid.times[k]`.
    """
    return select_gate(hamiltonian, grid, CX, transpose=False)


def select_transpose(hamiltonian: SparsePauliOp, grid: TimeGrid) -> Block:
    """The gate U_selᵀ = Σ_k |k><k| ⊗ e^{iHᵀt_k}, the exact transpose of `select`."""
    return select_gate(hamiltonian, grid, CX, transpose=True)


def select_gate(
    hamiltonian: SparsePauliOp,
    grid: TimeGrid,
    objective: Objective,
    *,
    transpose: bool,
    work: int = 0,
) -> Block:
    """`select` or `select_transpose`, in the synthesis that is cheapest under `objective`.

    It may have up to `work` more qubits, which must be 0 and are returned so.
    """
    hamiltonian = hermitian_operator(hamiltonian)
    if not isinstance(grid, TimeGrid):
        raise InputError(f"grid must be a TimeGrid, not {type(grid).__name__}.")
    qubits = hamiltonian.num_qubits
    time = range(qubits, qubits + grid.num_qubits)
    generator = hamiltonian.transpose() if transpose else hamiltonian
    rewinding, flip = rewind(generator, grid, objective, work=range(time.stop, time.stop + work))
    steps = list(rewinding)
    if time:
        steps += controlled_pauli(time[-1], flip)
    if flip:
        steps += [(CXGate(), (high, low)) for low, high in itertools.pairwise(time)][::-1]
    name, label = ("select_transpose", "U_selᵀ") if transpose else ("select", "U_sel")
    return Block(
        name, span_of(steps, time.stop), invert(steps), label=label, role=EVOLUTION.using(name)
    )


class Rewind(NamedTuple):
    """U_sel† without its last gates, which cancel when it conjugates a coupling.

    The gates leave the system conjugated by `flip` where the highest time qubit is 1, and may
    permute the values of the lower time qubits.
    """

    steps: tuple[Step, ...]
    flip: PauliString


def rewind(
    hamiltonian: SparsePauliOp,
    grid: TimeGrid,
    objective: Objective,
    branch: int | None = None,
    work: range = range(0),
) -> Rewind:
    """e^{-iHt_k} on the first n qubits, with k on the next. Where `branch` is 1, H is Hᵀ.

    The lowest qubits of `work` may be used. They must be 0, and are returned so.
    """
    work = work if rotations_are_dear(objective.gate_cost) else range(0)
    groups = tuple(map(tuple, commuting_groups(hamiltonian, grid.conserving)))
    return _cheapest_rewind(groups, hamiltonian.num_qubits, grid, branch, objective, work)


@lru_cache(maxsize=32)  # a planner prices the same grid with many couplings and weights
def _cheapest_rewind(
    groups: Groups,
    qubits: int,
    grid: TimeGrid,
    branch: int | None,
    objective: Objective,
    work: range,
) -> Rewind:
    flips = [(), _reversing_string(groups, qubits)] if groups and grid.repeats else [()]
    options = [
        Rewind(tuple(_rewind(groups, qubits, grid, flip, branch, objective, work)), flip)
        for flip in flips
    ]
    return min(options, key=lambda option: objective.cost(option.steps))


def _rewind(
    groups: Groups,
    qubits: int,
    grid: TimeGrid,
    flip: PauliString,
    branch: int | None,
    objective: Objective,
    work: range,
) -> list[Step]:
    if not groups:
        return []
    system = list(range(qubits))
    extra = [] if branch is None else [branch]
    steps: list[Step] = []
    if grid.offset:
        plain = _dress(groups, None, None if branch is None else qubits, ())
        step = -grid.step if grid.offset > 0 else grid.step
        (run,) = trotter_runs(
            plain, (qubits + len(extra), len(work)), step, grid.order, [abs(grid.offset)], objective
        )
        steps.append((run, [*system, *extra, *work][: run.num_qubits]))

    dressed = _dress(groups, qubits, None if branch is None else qubits + 1, flip)
    runs = trotter_runs(
        dressed,
        (qubits + 1 + len(extra), len(work)),
        grid.step,
        grid.order,
        grid.repeats,
        objective,
    )
    for bit, run in enumerate(runs):
        control = qubits + bit
        if flip and bit:  # one flip both ends the last run and begins this one
            steps.append((CXGate(), (control, control - 1)))
        steps += controlled_pauli(control - 1 if bit else control, flip)
        steps.append((run, [*system, control, *extra, *work][: run.num_qubits]))
    return steps


def _dress(groups: Groups, direction: int | None, branch: int | None, flip: PauliString) -> Groups:
    """Add a Z on `direction` to terms that `flip` misses, and on `branch` where Pᵀ = -P."""

    def dressed(string: PauliString) -> PauliString:
        reverses = direction is not None and not anticommute(string, flip)
        transposes = branch is not None and is_antisymmetric(string)
        added = [direction] * reverses + [branch] * transposes
        return (*string, *((qubit, "Z") for qubit in added if qubit is not None))

    return [[Term(dressed(string), value) for string, value in group] for group in groups]


def _reversing_string(groups: Groups, qubits: int) -> PauliString:
    """A Pauli string that anticommutes with every term, or else with many."""
    # Bit 2q of the unknown is its X part on qubit q, and bit 2q + 1 its Z part.
    clashes = {"Z": 1, "X": 2, "Y": 3}
    solution = solve_parities(
        (sum(clashes[letter] << 2 * qubit for qubit, letter in term.string), True)
        for group in groups
        for term in group
    )
    letters = ("IXZY"[solution >> 2 * qubit & 3] for qubit in range(qubits))
    return tuple((qubit, letter) for qubit, letter in enumerate(letters) if letter != "I")
