"""The couplings in the Heisenberg picture, A_j(t_k) = e^{iHt_k} A_j e^{-iHt_k}."""

from collections.abc import Sequence
from functools import partial

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.encodings.couplings import Signs, index_sizes, load_jumps, select_coupling
from qgibbs_circuits.encodings.select import rewind
from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.paulis import controlled_pauli
from qgibbs_circuits.gates.roles import EVOLUTION
from qgibbs_circuits.hamiltonians.couplings import Couplings
from qgibbs_circuits.hamiltonians.terms import anticommute, is_antisymmetric
from qgibbs_circuits.objectives.base import Objective
from qgibbs_circuits.plans.time_grid import TimeGrid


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
    rewinding, flip = rewind(hamiltonian, grid, objective, width - 1 if branch else None)
    signs: Signs = {width - 1: is_antisymmetric} if branch else {}

    def assemble(steps: Sequence[Step], signs: Signs) -> Block:
        role = EVOLUTION.using("factor_select")
        select = Block("factor_select_dg", width, steps, label="U_sel†", role=role)
        stack = select_coupling(couplings, width, signs)
        outer, inner = [(select, range(width))], [(stack, range(stack.num_qubits))]
        return Block(
            "evolved_couplings", stack.num_qubits, conjugate(outer, inner), label="A_j(t_k)"
        )

    # The flip that `rewind` leaves only changes the sign of some terms, which may be cheaper.
    last = sizes["system"] + sizes["time"] - 1
    options = [assemble([*rewinding, *controlled_pauli(last, flip)], signs)]
    if flip:
        options.append(assemble(rewinding, {**signs, last: partial(anticommute, flip)}))
    gate = min(options, key=lambda option: objective.cost(option.steps))
    sizes |= index_sizes(couplings)
    used = sum(sizes.values())
    steps: list[Step] = [
        (load_jumps(couplings), range(used - sizes["jump"], used)),
        (gate, range(gate.num_qubits)),
    ]
    return steps, {**sizes, "work": gate.num_qubits - used}
