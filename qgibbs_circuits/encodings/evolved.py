"""The couplings in the Heisenberg picture, A_j(t_k) = e^{iHt_k} A_j e^{-iHt_k}."""

from collections.abc import Sequence
from functools import partial

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.encodings.couplings import Signs, index_sizes, load_jumps, select_coupling
from qgibbs_circuits.encodings.select import rewind
from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.composition import span_of
from qgibbs_circuits.gates.paulis import controlled_pauli
from qgibbs_circuits.gates.roles import EVOLUTION
from qgibbs_circuits.hamiltonians.couplings import Couplings
from qgibbs_circuits.hamiltonians.terms import anticommute, is_antisymmetric
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.plans.time_grid import TimeGrid

_WORK_PER_QUBIT = 1
"""Counting equal terms takes a work qubit for each. With fewer they are counted in batches, which
from a few dozen terms each costs hardly more."""


def evolved_couplings(
    hamiltonian: SparsePauliOp,
    couplings: Couplings,
    grid: TimeGrid,
    objective: Objective,
    *,
    branch: bool,
) -> tuple[list[Step], dict[str, int]]:
    """Σ_k |k><k| ⊗ Σ_j |j> ⊗ A_j(t_k), which is U_sel†, the couplings, and U_sel.

    With `branch`, one more qubit transposes H and the A_j where it is 1. Also returns the
    sizes of the steps' registers, in order.
    """
    sizes = {"system": hamiltonian.num_qubits, "time": grid.num_qubits, "branch": int(branch)}
    width = sum(sizes.values())
    sizes |= index_sizes(couplings)
    used = sum(sizes.values())
    work = range(used, used + _WORK_PER_QUBIT * hamiltonian.num_qubits)
    rewinding, flip = rewind(hamiltonian, grid, objective, width - 1 if branch else None, work)
    signs: Signs = {width - 1: is_antisymmetric} if branch else {}

    def assemble(steps: Sequence[Step], signs: Signs) -> Block:
        role, span = EVOLUTION.using("factor_select"), span_of(steps, width)
        select = Block("factor_select_dg", span, steps, label="U_sel†", role=role)
        stack = select_coupling(couplings, width, signs, objective.gate_cost)
        both = conjugate([(select, range(span))], [(stack, range(stack.num_qubits))])
        return Block("evolved_couplings", span_of(both), both, label="A_j(t_k)")

    # The flip that `rewind` leaves only changes the sign of some terms, which may be cheaper.
    last = sizes["system"] + sizes["time"] - 1
    options = [assemble([*rewinding, *controlled_pauli(last, flip)], signs)]
    if flip:
        options.append(assemble(rewinding, {**signs, last: partial(anticommute, flip)}))
    gate = min(options, key=lambda option: objective.cost(option.steps))
    steps: list[Step] = [
        (load_jumps(couplings, objective.gate_cost), range(used - sizes["jump"], used)),
        (gate, range(gate.num_qubits)),
    ]
    return steps, {**sizes, "work": gate.num_qubits - used}
