"""The palindromic Trotter step, and the Hamiltonian that it evolves exactly.

Every evolution in a factor is a power of one step V = e^{i dt H_eff}. The factors therefore share
the kernel that belongs to H_eff, and the Trotter error is not divided by the gap.
"""

from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.hamiltonians.terms import Term, terms_of

_SUZUKI = 1 / (4 - 4 ** (1 / 3))

STAGES = {2: (1.0,), 4: (_SUZUKI, _SUZUKI, 1 - 4 * _SUZUKI, _SUZUKI, _SUZUKI)}
"""For each order, the fractions of a step that its second-order stages take."""


def commuting_groups(hamiltonian: SparsePauliOp) -> list[list[Term]]:
    """The terms, without the constant, in groups that commute. The cheapest terms come first."""
    terms = [term for term in terms_of(hamiltonian) if term.string and term.coefficient]
    terms.sort(key=lambda term: (len(term.string), [q for q, _ in term.string], term.string))
    groups: list[list[Term]] = []
    masks: list[list[int]] = []  # each string's X bits, then its Z bits
    for term in terms:
        x, z = (sum(1 << q for q, p in term.string if p in letters) for letters in ("XY", "YZ"))
        clashes = z | x << hamiltonian.num_qubits
        fits = (all((mask & clashes).bit_count() % 2 == 0 for mask in group) for group in masks)
        index = next((k for k, commutes in enumerate(fits) if commutes), len(groups))
        if index == len(groups):
            groups.append([])
            masks.append([])
        groups[index].append(term)
        masks[index].append(x | z << hamiltonian.num_qubits)
    return groups
