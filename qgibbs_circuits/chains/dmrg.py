"""The two lowest levels of a real MPO, by one-site DMRG.

DMRG improves a state locally, so it can keep an excitation of the wrong symmetry, or one that is
bound to the wrong place. Its start is therefore the best sum over all sites of a change to one
tensor of the ground state. That is a linear problem, which has no local minima.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.chains.operators import Operator
from qgibbs_circuits.chains.states import (
    EDGE,
    absorb,
    bell_pairs,
    close,
    environments,
    extend,
    identity,
    widened,
)
from qgibbs_circuits.exact.lanczos import Krylov
from qgibbs_circuits.networks.tensors import (
    State,
    isometry,
    left_canonical,
    mirrored,
    right_canonical,
)
from qgibbs_circuits.progress import progress_bar, tracked

_LOCAL_STEPS = 6  # Lanczos steps for one tensor: its neighbours change before more would pay
_MAX_SWEEPS = 12  # passes in one direction; 3 to 5 are usual
_SEARCH_STEPS = 60  # tells apart levels that differ by about 1/60² of the width of the spectrum
_SEARCH_SHARE = 3  # an excitation needs twice its ground state's bond, and then room to relax


class Level(NamedTuple):
    """A variational eigenpair. `drift` is how far the later half of the sweeps lowered it."""

    energy: float
    drift: float
    state: State


def lowest_levels(operator: Operator, bond: int, tolerance: float) -> tuple[Level, Level]:
    """The ground state and the first excited state of a sum of local terms of norm about 1.

    Args:
        operator: A symmetric MPO.
        bond: The bond dimension of both states.
        tolerance: Sweeps end when one lowers the energy by less than this.
    """
    rough = _minimise(
        operator, widened(bell_pairs(len(operator)), bond // _SEARCH_SHARE), tolerance
    )
    ground = _minimise(operator, widened(rough.state, bond), tolerance)
    energy, guess = _lowest_excitation(operator, rough.state)
    penalty = 1 + 2 * abs(energy - ground.energy)  # lifts the ground state well above the next
    return ground, _minimise(operator, widened(guess, bond), tolerance, ground.state, penalty)


def _minimise(
    operator: Operator,
    state: State,
    tolerance: float,
    avoided: State | None = None,
    penalty: float = 0.0,
) -> Level:
    """Lower the mean of operator + penalty |avoided⟩⟨avoided| from the right-canonical `state`."""
    avoided, unit = avoided or state, identity(len(state))
    forwards, backwards = (operator, avoided), (mirrored(operator), mirrored(avoided))
    ahead = environments(mirrored(state), backwards[0], mirrored(state))
    overlaps_ahead = environments(mirrored(state), unit, backwards[1])
    energies = [ahead[-1].item() + penalty * overlaps_ahead[-1].item() ** 2]
    for sweep in tracked(range(_MAX_SWEEPS), "DMRG sweeps"):
        behind, overlaps, swept, rest = [EDGE], [EDGE], [], np.ones((1, 1))
        tensors, others = backwards if sweep % 2 else forwards
        for site, tensor in enumerate(tensors):
            other = absorb(overlaps[-1], unit[site], others[site])
            shadow = penalty**0.5 * close(other, overlaps_ahead[-site - 2]).ravel()
            start = np.tensordot(rest, state[site], 1)
            local = partial(_local_image, behind[-1], tensor, ahead[-site - 2], shadow)
            energy, best = _lowest(local, start.ravel(), _LOCAL_STEPS)
            columns, rest = isometry(best.reshape(start.shape))
            swept.append(columns)
            behind.append(extend(absorb(behind[-1], tensor, columns), columns))
            overlaps.append(extend(other, columns))
        state, ahead, overlaps_ahead = mirrored(swept), behind, overlaps
        energies.append(energy)
        if sweep and abs(energies[-2] - energy) <= tolerance:
            break
    return Level(energy, abs(energies[len(energies) // 2] - energy), state if sweep % 2 else swept)


def _lowest_excitation(operator: Operator, ground: State) -> tuple[float, State]:
    """The lowest state Σ_i L_1 … L_{i-1} B_i R_{i+1} … R_n, and its energy.

    L and R are the left- and right-canonical tensors of `ground`. Each B_i is orthogonal to L_i,
    which makes the terms orthogonal to each other and to `ground`.
    """
    lefts, rights = left_canonical(ground), right_canonical(ground)
    mirrored_operator, mirrored_rights = mirrored(operator), mirrored(rights)
    complements = [
        np.linalg.qr(left.reshape(-1, left.shape[2]), mode="complete")[0][:, left.shape[2] :]
        for left in lefts
    ]
    sizes = [c.shape[1] * left.shape[2] for c, left in zip(complements, lefts, strict=True)]

    def coordinates(changes: State) -> np.ndarray:
        pairs = zip(complements, changes, strict=True)
        return np.concatenate([(c.T @ change.reshape(len(c), -1)).ravel() for c, change in pairs])

    def state_of(vector: np.ndarray) -> State:
        state = []
        for site, part in enumerate(np.split(vector, np.cumsum(sizes)[:-1])):
            left, right = lefts[site], rights[site]
            change = (complements[site] @ part.reshape(-1, left.shape[2])).reshape(left.shape)
            state.append(np.block([[[left, change]], [[np.zeros_like(left), right]]]))
        state[0] = state[0][:1]
        state[-1] = state[-1][..., 1:]
        return state

    def image(vector: np.ndarray) -> np.ndarray:
        state = state_of(vector)
        ahead = environments(mirrored_rights, mirrored_operator, mirrored(state))
        behind, changes = EDGE, []
        for site, tensor in enumerate(operator):
            absorbed = absorb(behind, tensor, state[site])
            changes.append(close(absorbed, ahead[-site - 2]))
            behind = extend(absorbed, lefts[site])
        bar.update()
        return coordinates(changes)

    # Slow modes are close to local operators on the ground state, so begin with random ones.
    random = np.random.RandomState(0)
    bonds = environments(lefts, identity(len(lefts)), rights)
    centres = (np.tensordot(bonds[site][..., 0], right, 1) for site, right in enumerate(rights))
    start = coordinates([random.standard_normal((4, 4)) @ centre for centre in centres])
    with progress_bar("Seeking the slowest mode", _SEARCH_STEPS) as bar:
        energy, vector = _lowest(image, start, _SEARCH_STEPS)
    return energy, state_of(vector)


def _local_image(
    left: np.ndarray, tensor: np.ndarray, right: np.ndarray, shadow: np.ndarray, vector: np.ndarray
) -> np.ndarray:
    """The operator on one site's tensor, plus the penalty |shadow⟩⟨shadow|."""
    image = close(absorb(left, tensor, vector.reshape(len(left), 4, -1)), right)
    return image.ravel() + shadow * (shadow @ vector)


def _lowest(
    operator: Callable[[np.ndarray], np.ndarray], start: np.ndarray, steps: int
) -> tuple[float, np.ndarray]:
    """The lowest Ritz pair after this many Lanczos steps."""
    modes = Krylov(operator, start).modes(steps - 1)
    return float(modes.values[0]), modes.mixing[:, 0] @ modes.basis
