"""The thermofield double as a real matrix product state, with an estimate of its error."""

import math
from dataclasses import dataclass

import numpy as np
from qiskit.quantum_info import Pauli, SparsePauliOp

from qgibbs_circuits.errors import PlanningError
from qgibbs_circuits.exact.spectrum import MAX_DENSE_QUBITS
from qgibbs_circuits.exact.thermal import tfd_state
from qgibbs_circuits.fitting.states import added, compressed, infidelity, real_part, split
from qgibbs_circuits.hamiltonians.ordering import SiteOrder, site_order
from qgibbs_circuits.networks.operators import line_terms
from qgibbs_circuits.networks.overlap import is_narrow
from qgibbs_circuits.networks.recipes import TfdRecipe
from qgibbs_circuits.networks.tensors import State, right_overlaps, tensors_of

_PAULI_BASIS = np.array([Pauli(p).to_matrix().flatten("F") for p in "IZXY"]).T / math.sqrt(2)

# For each level, the bond dimension, and the Trotter steps for each unit of βH/2 on one site.
_LEVELS = ((16, 1), (24, 2), (36, 4), (54, 8), (80, 16), (120, 32))
_MAX_WORK = 6e10  # of one level, in the units of `recipes`: a minute or two of one core
_RESOLUTION = 0.01  # of the request: the infidelity between two levels at which they agree
_DROPPED = 1e-6  # of the request: the weight that compression may drop on the whole line


@dataclass(frozen=True, eq=False)
class Target:
    """The TFD along `order`. A site has the index system + 2 · copy, as in `networks`.

    Attributes:
        order: The qubits of the system along the line.
        basis: For a complex H, the states of one site in which `tensors` are written. They are the
            Pauli matrices, in which the Hermitian e^{-βH/2} has real coefficients. Otherwise None.
        tensors: The normalised state.
        coarser: The same at about half the resolution, or None if `tensors` are exact.
        resolved: Whether the two agree far better than the request.
    """

    order: SiteOrder
    basis: np.ndarray | None
    tensors: State
    coarser: State | None = None
    resolved: bool = True


def find_target(hamiltonian: SparsePauliOp, beta: float, request: float) -> Target:
    """The TFD, well enough to tell whether a state has the infidelity `request`.

    Raises:
        PlanningError: If the system is too wide or too cold for a matrix product state.
    """
    order, sites = site_order(hamiltonian), hamiltonian.num_qubits
    terms = line_terms(hamiltonian, beta, order.qubits)
    odd = any(sum(letter == "Y" for _, letter in term.string) % 2 for term in terms)
    basis = _PAULI_BASIS if odd else None

    def real(state: State) -> State:
        weight = _DROPPED * request / sites
        return compressed(real_part(in_basis(compressed(state, weight), basis)), weight)

    if sites <= MAX_DENSE_QUBITS:
        return Target(order, basis, real(along(tfd_state(hamiltonian, beta).data, order)))
    if not is_narrow(order):
        raise PlanningError(
            f"Above {MAX_DENSE_QUBITS} qubits, a fitted circuit needs a chain, a ring or a narrow "
            f"ladder, but H is {order.width} qubits wide. Use the filter, with construction='auto' "
            "and warm_start='auto'."
        )
    strengths = np.zeros(sites)
    for string, coefficient in terms:
        strengths[[place for place, _ in string]] += abs(coefficient)
    unit = max(math.ceil(min(round(strengths.max(), 6), _MAX_WORK)), 1)
    found: list[State] = []
    for bond, density in _LEVELS:
        recipes = [TfdRecipe(sites, tuple(terms), bond, k * density * unit) for k in (1, 2)]
        if sum(recipe.work() for recipe in recipes) > _MAX_WORK:
            break
        found.append(real(_extrapolated(*(tensors_of(recipe.build()) for recipe in recipes))))
        if len(found) > 1 and infidelity(*found[-2:]) <= _RESOLUTION * request:
            return Target(order, basis, found[-1], found[-2])
    if len(found) < 2:
        raise PlanningError(
            "The thermofield double is too costly to compute as a matrix product state, so no "
            "circuit can be fitted to it. Lower beta, or use the filter, with construction='auto' "
            "and warm_start='auto'."
        )
    return Target(order, basis, found[-1], found[-2], resolved=False)


def in_basis(state: State, basis: np.ndarray | None) -> State:
    """The state's coefficients in a `Target.basis`."""
    return state if basis is None else [basis.conj().T @ tensor for tensor in state]


def along(amplitudes: np.ndarray, order: SiteOrder) -> State:
    """A state vector of the system and its copy, as an MPS."""
    sites = len(order.qubits)
    axes = [axis for q in order.qubits for axis in (sites - 1 - q, 2 * sites - 1 - q)]
    return split(amplitudes.reshape([2] * 2 * sites).transpose(axes).ravel())


def _extrapolated(coarse: State, fine: State) -> State:
    """The error of each falls as the square of the Trotter step, and that of this as its fourth."""
    phase = right_overlaps(coarse, fine)[0][0].item()
    return added(fine, coarse, -phase / 4)
