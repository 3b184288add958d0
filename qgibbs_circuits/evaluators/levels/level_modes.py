"""𝔹†𝔹 on operators that are simple in the eigenbasis: populations, and the lowest levels.

As a quadratic form it is ½ Σ_j ‖B♯_j X - X B♭_j‖². Its least value in any subspace orthogonal to
the thermofield double bounds the gap from above. Couplings are taken to have `stack_norm` 1.
"""

from collections.abc import Callable, Iterable

import numpy as np

from qgibbs_circuits.evaluators.levels.elements import Elements
from qgibbs_circuits.exact.gram import Gram
from qgibbs_circuits.exact.lanczos import Krylov
from qgibbs_circuits.hamiltonians.couplings import Couplings, stack_norm
from qgibbs_circuits.progress import tracked

_LANCZOS_STEPS = (20, 30, 45, 70, 100, 150, 220, 330)  # where the bound is compared with the last
_SETTLED = 0.99  # a bound that keeps this share of the last is far within the gap's uncertainty
_START_FLOOR = 1e-2  # slow modes lie on the heavy levels, but the start must miss no level


def defect_norm(
    strengths: np.ndarray, responses: Iterable[np.ndarray], amplitudes: np.ndarray
) -> float:
    """The form at X = σ^{1/2}, whose eigenvalues are `amplitudes`."""
    total = 0.0
    for response in responses:
        flows = response * amplitudes
        flows -= flows.conj().T
        total += float(np.einsum("ab,ab", strengths, np.abs(flows) ** 2)) / 2
    return total


def population_bound(
    strengths: np.ndarray, responses: Iterable[np.ndarray], amplitudes: np.ndarray
) -> float:
    """The bound from diagonal X: the gap of a master equation, which sees metastable sectors."""
    generator = np.zeros(strengths.shape)
    for response in responses:
        generator -= strengths * (response * response.T).real
        escapes = np.einsum("ab,ab->b", strengths, np.abs(response) ** 2)
        generator[np.diag_indices_from(generator)] += escapes
    return _least_beside(generator.dot, amplitudes, amplitudes)


def low_level_bound(
    elements: Elements,
    couplings: Couplings,
    responses: Iterable[np.ndarray],
    amplitudes: np.ndarray,
    count: int,
) -> float:
    """The bound from all X on the `count` lowest levels, which sees a broken symmetry."""
    low, norm = elements.basis.ascending[:count], stack_norm(couplings)
    filters = [response[:, low] / norm for response in responses]
    stack, decay = [], np.zeros((len(low), len(low)), complex)
    for coupling in tracked(couplings, "Lowest levels", len(couplings)):
        columns = elements.matrix(coupling).columns(low, len(amplitudes))
        for sharp in (columns * weights for weights in filters):
            stack.append(sharp[low])
            decay += sharp.conj().T @ sharp
    roots = np.sqrt(amplitudes[low])
    gram = Gram(np.array(stack), decay)
    return _least_beside(gram, np.diag(amplitudes[low]).ravel(), np.outer(roots, roots).ravel()) / 2


def _least_beside(
    operator: Callable[[np.ndarray], np.ndarray], kernel: np.ndarray, profile: np.ndarray
) -> float:
    """The least Ritz value orthogonal to `kernel`, from a random start of the given profile."""
    noise = np.random.RandomState(0).standard_normal(len(kernel))
    start = noise * (profile / profile.max() + _START_FLOOR)
    space, least = Krylov(operator, start, without=kernel / np.linalg.norm(kernel)), np.inf
    for steps in tracked(_LANCZOS_STEPS, "Slow modes"):
        last, least = least, float(space.modes(steps).values[0])
        if least >= _SETTLED * last:
            break
    return least
