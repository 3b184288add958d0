"""The block-encoding of Σ_j |j> ⊗ A_j."""

from collections.abc import Callable, Mapping

import numpy as np
from qiskit.circuit.library import CZGate, ZGate

from qgibbs_circuits.gates.block import Block, GateCost, Step, conjugate
from qgibbs_circuits.gates.multiplexers import load_probabilities
from qgibbs_circuits.gates.non_cliffords import rotations_are_dear
from qgibbs_circuits.gates.parity import parity, solve_parities
from qgibbs_circuits.gates.partial_multiplexers import load_amplitudes
from qgibbs_circuits.gates.pauli_select import Choice, pauli_select
from qgibbs_circuits.gates.roles import COUPLINGS
from qgibbs_circuits.hamiltonians.couplings import Couplings
from qgibbs_circuits.hamiltonians.terms import PauliString, terms_of
from qgibbs_circuits.hamiltonians.validation import one_norm

Signs = Mapping[int, Callable[[PauliString], bool]]
"""For some qubits, the Pauli strings whose sign changes where that qubit is 1."""


def index_sizes(couplings: Couplings) -> dict[str, int]:
    """The widths of the registers that number a coupling's terms and the couplings."""
    terms = max(len(coupling) for coupling in couplings)
    return {"term": (terms - 1).bit_length(), "jump": (len(couplings) - 1).bit_length()}


def load_jumps(couplings: Couplings, cost: GateCost) -> Block:
    """Take the jump register to Σ_j ‖A_j‖₁ |j> / `stack_norm`."""
    width = index_sizes(couplings)["jump"]
    norms = np.pad([one_norm(a) for a in couplings], (0, 2**width - len(couplings)))
    steps = load_probabilities(norms**2, range(width))
    if rotations_are_dear(cost):
        used = np.flatnonzero(norms)
        steps = load_amplitudes(used, norms[used], range(width), width, cost)
    return Block("load_jumps", width, steps, label="Σ|j⟩", role=COUPLINGS)


def select_coupling(couplings: Couplings, first: int, signs: Signs, cost: GateCost) -> Block:
    """Σ_j |j><j| ⊗ A_j/‖A_j‖₁, where the term register reads 0.

    The system is on the lowest qubits. The term register starts at qubit `first`; the jump
    register and any work qubits follow it.
    """
    sizes = index_sizes(couplings)
    index = range(first, first + sum(sizes.values()))
    term, jump = index[: sizes["term"]], index[sizes["term"] :]
    magnitudes = np.zeros((2 ** len(jump), 2 ** len(term)))
    choices = []
    for j, coupling in enumerate(couplings):
        for k, (string, coefficient) in enumerate(terms_of(coupling)):
            magnitudes[j, k] = abs(coefficient)
            choices.append(Choice(j << len(term) | k, float(np.sign(coefficient)), string))

    choices, sign_steps = _with_signs(choices, index, signs)
    select = pauli_select(choices, index, index.stop, cost)
    load_terms = load_probabilities(magnitudes.ravel(), term, given=jump)
    steps = conjugate(load_terms, [*sign_steps, (select, range(select.num_qubits))])
    return Block(
        "couplings", select.num_qubits, steps, label="A_j", role=COUPLINGS.using("couplings")
    )


def _with_signs(
    choices: list[Choice], index: range, signs: Signs
) -> tuple[list[Choice], list[Step]]:
    """A sign that is a parity of index bits takes a CZ for each; any other, a Z in the strings."""
    signed, steps = list(choices), list[Step]()
    for qubit, changes in sorted(signs.items()):
        equations = [(choice.value << 1 | 1, changes(choice.string)) for choice in choices]
        solution = solve_parities(equations)
        if all(parity(solution & mask) == value for mask, value in equations):
            steps += [(ZGate(), [qubit])] * (solution & 1)
            steps += [(CZGate(), [q, qubit]) for k, q in enumerate(index) if solution >> k + 1 & 1]
        else:
            signed = [
                choice._replace(string=(*choice.string, (qubit, "Z"))) if value else choice
                for choice, (_, value) in zip(signed, equations, strict=True)
            ]
    return signed, steps
