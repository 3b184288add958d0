"""U_𝔹 as the paper builds it."""

import math
from collections.abc import Sequence

from qiskit.circuit.library import XGate, ZGate

from qgibbs_circuits.encodings.block_encoding import BlockEncoding, Layout
from qgibbs_circuits.encodings.prepare import prepare
from qgibbs_circuits.encodings.select import select_gate
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.roles import WEIGHTS
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.quadrature import Quadrature


def b_stacked(
    sharp: BlockEncoding, flat_transpose: BlockEncoding, quadrature: Quadrature | None = None
) -> BlockEncoding:
    """U_𝔹, the LCU of the two factors over the points of `quadrature`.

    Block (j, k) of 𝔹 is √w_k (I ⊗ B♯_j(t_k) - B♭_j(t_k)ᵀ ⊗ I), with j the higher index. Without
    a quadrature there is one point, t = 0, of weight 1/2, so that 𝔹†𝔹 is the paper's H_0.

    The registers are system, copy, quadrature, the factors' ancillas, and branch. The factors
    may be any two encodings that have the system on their lowest qubits and the same ancillas.
    """
    qubits = _system_size(sharp, flat_transpose, quadrature)
    weights = quadrature.weights if quadrature else (0.5,)
    prepare_points = prepare(weights)
    ancillas = _ancilla_sizes(sharp, qubits)
    layout = Layout(
        {"system": qubits, "copy": qubits, "quadrature": prepare_points.num_qubits}
        | ancillas
        | {"branch": 1}
    )
    shared, branch = layout(*ancillas), layout("branch")
    work = _moved(sharp.work, shared, qubits)

    controlled_sharp = sharp.gate.as_use_of("b_sharp").with_control()
    controlled_flat = flat_transpose.gate.as_use_of("b_flat_transpose").with_control()
    on_system: list[Step] = [(controlled_sharp, layout("system") + shared + branch)]
    on_copy: list[Step] = [(controlled_flat, layout("copy") + shared + branch)]
    error = sharp.error + flat_transpose.error
    if quadrature:
        hamiltonian, grid = quadrature.hamiltonian, quadrature.grid
        objective = objective_named(quadrature.objective)
        backward, forward = (
            select_gate(hamiltonian, grid, objective, transpose=transpose, work=len(work))
            for transpose in (False, True)
        )
        system, copy = (
            [*layout(name, "quadrature"), *work][: gate.num_qubits]
            for name, gate in (("system", backward), ("copy", forward))
        )
        on_system = conjugate([(backward.inverse(), system)], on_system)
        on_copy = conjugate([(forward, copy)], on_copy)
        error += 2 * quadrature.evolution_error * (sharp.alpha + flat_transpose.alpha)

    flip, minus = (XGate(), branch), (ZGate(), branch)
    load_alphas = prepare([sharp.alpha, flat_transpose.alpha]).steps
    split = [(Block("split", 1, load_alphas, label="split", role=WEIGHTS), branch)]
    steps = [
        (prepare_points, layout("quadrature")),
        *conjugate(split, [flip, *on_system, flip, minus, *on_copy]),
    ]
    root = math.sqrt(sum(weights))
    return BlockEncoding(
        layout.circuit("b_stacked", "U_𝔹", steps),
        input_projector=[
            *layout("quadrature"),
            *_moved(sharp.input_projector, shared, qubits),
            *branch,
        ],
        output_projector=[*_moved(sharp.output_projector, shared, qubits), *branch],
        work=work,
        alpha=root * (sharp.alpha + flat_transpose.alpha),
        error=root * error,
    )


def _moved(ancillas: Sequence[int], shared: list[int], system_size: int) -> list[int]:
    """Where ancillas of a factor lie in U_𝔹."""
    return [shared[qubit - system_size] for qubit in ancillas]


def _system_size(sharp: BlockEncoding, flat: BlockEncoding, quadrature: Quadrature | None) -> int:
    if not (isinstance(sharp, BlockEncoding) and isinstance(flat, BlockEncoding)):
        raise InputError("The factors must be BlockEncodings, from b_sharp and b_flat_transpose.")
    roles = [
        (e.num_qubits, set(e.input_projector), set(e.output_projector), set(e.work))
        for e in (sharp, flat)
    ]
    if roles[0] != roles[1]:
        raise InputError("The two factors must have the same qubits and projectors.")
    size = sharp.shape[1].bit_length() - 1
    if min([*sharp.input_projector, *sharp.output_projector, *sharp.work], default=size) < size:
        raise InputError("The factors must have the system on their lowest qubits.")
    if quadrature is not None and not isinstance(quadrature, Quadrature):
        raise InputError("quadrature must come from design_quadrature, or be None.")
    if quadrature and quadrature.hamiltonian.num_qubits != size:
        raise InputError(
            f"The quadrature is for {quadrature.hamiltonian.num_qubits} qubits, "
            f"and the factors for {size}."
        )
    return size


def _ancilla_sizes(factor: BlockEncoding, system_size: int) -> dict[str, int]:
    """The factor's own ancilla registers if they can be kept, and otherwise one for them all."""
    named = {name: q for name, q in factor.registers.items() if q and min(q) >= system_size}
    ancillas = list(range(system_size, factor.num_qubits))
    clash = named.keys() & {"system", "copy", "quadrature", "branch"}
    if clash or [qubit for qubits in named.values() for qubit in qubits] != ancillas:
        return {"ancilla": len(ancillas)}
    return {name: len(qubits) for name, qubits in named.items()}
