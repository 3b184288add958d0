"""The forms of a real-time correlator, and their values by dense diagonalisation."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_choice, check_reals
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.exact.thermal import check_beta, whole_root
from qgibbs_circuits.hamiltonians.conversion import pauli_sum_of
from qgibbs_circuits.hamiltonians.sectors import Particles, check_particles
from qgibbs_circuits.hamiltonians.validation import hermitian_operator


class Form(NamedTuple):
    """Tr(σ^{1/2} X σ^{1/2} Y), where X and Y are products of A(t) and B.

    In the TFD, X acts on the system and Yᵀ on the copy. If Y is empty, this is Tr(σX).
    """

    system: str
    copy: str


FORMS = {
    "ordinary": Form("AB", ""),
    "two-sided": Form("A", "B"),
    "otoc": Form("ABAB", ""),
    "two-sided-otoc": Form("AB", "AB"),
}


def correlator(
    hamiltonian: SparsePauliOp,
    beta: float,
    a: SparsePauliOp,
    b: SparsePauliOp,
    times: Iterable[float],
    *,
    form: str = "ordinary",
    particles: Particles | None = None,
) -> np.ndarray:
    """The complex values that `Program.correlator` estimates, one for each time.

    >>> x = SparsePauliOp("X")
    >>> correlator(SparsePauliOp("Z"), 1.0, x, x, [np.pi / 4]).imag.round(4).tolist()  # -tanh(1)
    [-0.7616]
    """
    operator = hermitian_operator(hamiltonian)
    chosen, operators = check_form(form, a, b, operator.num_qubits)
    beta, points = check_beta(beta, operator), check_reals("times", times)
    spectrum = Spectrum.of(operator)
    sector = check_particles(particles, operator)  # A and B may lead out of it
    root = whole_root(Spectrum.of(operator, sector) if sector else spectrum, beta)
    matrices = {name: each.to_matrix(sparse=True) for name, each in operators.items()}

    def applied(word: str, state: np.ndarray, evolution: np.ndarray) -> np.ndarray:
        for name in reversed(word):
            matrix = matrices[name]
            state = evolution.conj().T @ state if name == "A" else state
            state = matrix @ state.reshape(matrix.shape[0], -1, order="F")
            state = state.reshape(root.shape, order="F")
            state = evolution @ state if name == "A" else state
        return state

    values = []
    for evolution in map(spectrum.evolution, points):
        left, right = (applied(word, root, evolution) for word in chosen)
        values.append(np.sum(left * right.T))
    return np.array(values)


def check_form(
    form: str, a: SparsePauliOp, b: SparsePauliOp, qubits: int
) -> tuple[Form, dict[str, SparsePauliOp]]:
    """The form, and "A" and "B" without repeated terms. They need not be Hermitian."""
    chosen = FORMS[check_choice("correlator form", form, FORMS)]
    operators = {}
    for name, given in (("A", a), ("B", b)):
        operator = pauli_sum_of(given, name, qubits)
        if operator.coeffs.dtype == object:
            raise InputError(f"{name} has unbound parameters. Assign them first.")
        if not np.isfinite(operator.coeffs).all():
            raise InputError(f"{name} has a coefficient that is not finite.")
        if operator.num_qubits not in (qubits, qubits if chosen.copy else 2 * qubits):
            wider = "" if chosen.copy else f", or on {2 * qubits} for the system and its copy"
            raise InputError(
                f"{name} acts on {operator.num_qubits} qubits. In the {form} form it must act on "
                f"the system's {qubits}{wider}."
            )
        operators[name] = operator.simplify(atol=0, rtol=0)
    return chosen, operators
