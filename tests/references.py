"""Slow, obvious references. Nothing here imports the package."""

from collections import Counter

import numpy as np
from hypothesis import strategies as st
from qiskit import transpile
from qiskit.quantum_info import Operator, SparsePauliOp
from qiskit_aer import AerSimulator
from scipy.linalg import expm

WEIGHTS = {
    "dll-gaussian": lambda nu, beta: np.exp(-((beta * nu) ** 2) / 8),
    "dll-metropolis": lambda nu, beta: np.exp(-np.sqrt(1 + (beta * nu) ** 2) / 4),
}


def random_hamiltonian(qubits, seed, terms=7):
    """Random strings of any weight, and random fields in all directions to break every symmetry."""
    rng = np.random.default_rng(seed)
    labels = ["".join(rng.choice(list("IXYZ"), qubits)) for _ in range(terms)]
    fields = [(p, [site], 0.3 * rng.normal()) for site in range(qubits) for p in "XYZ"]
    strings = SparsePauliOp(labels, 0.5 * rng.normal(size=terms))
    return strings + SparsePauliOp.from_sparse_list(fields, qubits)


def site_paulis(qubits, letters):
    return [
        SparsePauliOp.from_sparse_list([(letter, [site], 1)], qubits)
        for site in range(qubits)
        for letter in letters
    ]


def pauli_sums(qubits, max_terms=5):
    """A hypothesis strategy for Hermitian Pauli sums without repeated terms."""
    labels = st.text("IXYZ", min_size=qubits, max_size=qubits)
    values = st.floats(0.1, 1.0) | st.floats(-1.0, -0.1)
    terms = st.dictionaries(labels, values, min_size=1, max_size=max_terms)
    return terms.map(lambda table: SparsePauliOp.from_list(list(table.items())))


def tfd(hamiltonian, beta):
    matrix = hamiltonian.to_matrix()
    matrix -= np.linalg.eigvalsh(matrix)[0] * np.eye(len(matrix))
    vector = expm(-beta * matrix / 2).flatten("F")
    return vector / np.linalg.norm(vector)


def lowered(circuit):
    return transpile(
        circuit, basis_gates=["cx", "u"], optimization_level=0, qubits_initially_zero=False
    )


def unitary(gate):
    """The matrix of a gate once it is lowered."""
    return Operator(lowered(gate.definition)).data


def heralded(circuit, qubits):
    """The unnormalised output with all ancillas 0, by plain Qiskit at its default optimisation."""
    plain = transpile(circuit, basis_gates=["cx", "u", "measure", "reset"], optimization_level=1)
    plain.save_statevector()
    return np.asarray(AerSimulator().run(plain).result().get_statevector())[: 4**qubits]


def outcome(program, hamiltonian, beta):
    """The infidelity and success probability on plain Aer."""
    kept = heralded(program.circuit, hamiltonian.num_qubits)
    success = np.linalg.norm(kept) ** 2
    return 1 - abs(tfd(hamiltonian, beta).conj() @ kept) ** 2 / success, success


def dll_factors(hamiltonian, beta, coupling, q):
    """B♯ and B♭ as the paper defines them, from the projectors on the eigenvectors."""
    energies, vectors = np.linalg.eigh(hamiltonian.to_matrix())
    projectors = [np.outer(v, v.conj()) for v in vectors.T]
    b = sum(
        q(high - low) * left @ coupling.to_matrix() @ right
        for high, left in zip(energies, projectors, strict=True)
        for low, right in zip(energies, projectors, strict=True)
    )
    root, inverse = (expm(sign * beta * hamiltonian.to_matrix() / 4) for sign in (-1, 1))
    return root @ b @ inverse, inverse @ b @ root


def first_order_factor(sharp, flat):
    identity = np.eye(len(sharp))
    return np.kron(identity, sharp) - np.kron(flat.T, identity)


def bohr_components(hamiltonian, coupling, frequencies):
    """A_ν for each of the frequencies."""
    energies, v = np.linalg.eigh(hamiltonian.to_matrix())
    elements, bohr = v.conj().T @ coupling.to_matrix() @ v, np.subtract.outer(energies, energies)
    return [v @ (elements * (np.abs(bohr - nu) < 1e-8)) @ v.conj().T for nu in frequencies]


def ckg_jump(omega, nu, beta, sigma, rate):
    """√γ(ω) β^ω_ν, as the paper prints them, with σ_γ = 1/β."""
    if rate == "gaussian":
        gamma = np.exp(-((beta * (omega + beta * (sigma**2 + beta**-2) / 2)) ** 2) / 2)
    else:
        gamma = np.exp(-beta * max(omega + beta * sigma**2 / 2, 0))
    line = np.exp(-((omega - nu) ** 2) / (4 * sigma**2)) / np.sqrt(2 * sigma * np.sqrt(2 * np.pi))
    return np.sqrt(gamma) * line


def innermost_gates(circuit, known=None):
    """How many of each standard operation there are, by walking Qiskit's own definitions.

    A custom gate is opened once for each name.
    """
    counts, known = Counter(), {} if known is None else known
    for step in circuit.data:
        if step.is_standard_gate() or step.operation.definition is None:
            counts[step.name] += 1
            continue
        if step.name not in known:
            known[step.name] = innermost_gates(step.operation.definition, known)
        counts.update(known[step.name])
    return counts
