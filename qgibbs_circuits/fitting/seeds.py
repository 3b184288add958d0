"""The circuits from which fits begin: brick walls and staircases of random gates."""

import numpy as np

from qgibbs_circuits.fitting.ansatz import Ansatz
from qgibbs_circuits.fitting.steps import rotated
from qgibbs_circuits.fitting.tangents import GENERATORS
from qgibbs_circuits.fitting.target import Target

_SPREAD = 0.1  # of each angle: the identity is a saddle point, and far from it the overlap is lost
_BELL_PAIR = np.array([[1, 0, 1, 0], [0, 1, 0, 1], [0, -1, 0, 1], [1, 0, -1, 0]])  # det > 0


def brick_wall(target: Target, layers: int, rng: np.random.Generator) -> Ansatz:
    """Layers of gates on alternate pairs of the line, of which the last joins each site's two."""
    last = 2 * len(target.tensors) - 1
    gates = [
        (p, layer) for layer in range(layers) for p in range((layers - 1 - layer) % 2, last, 2)
    ]
    return _seed(target, gates, layers, rng)


def staircase(target: Target, offsets: tuple[int, ...], rng: np.random.Generator) -> Ansatz:
    """For one site after another, gates at these offsets from it. The last offset must be 0."""
    sites = range(len(target.tensors))
    gates = [(2 * k + offset, kind) for k in sites for kind, offset in enumerate(offsets)]
    return _seed(
        target, [gate for gate in gates if gate[0] < 2 * len(sites) - 1], len(offsets), rng
    )


def _seed(
    target: Target, gates: list[tuple[int, int]], kinds: int, rng: np.random.Generator
) -> Ansatz:
    """Gates of one kind are equal, so that all sites of a uniform chain fall into one minimum.

    The last kind makes Bell pairs. Of two gates in a row on one pair, the earlier is left out.
    """
    angles = _SPREAD * rng.normal(size=(kinds, len(GENERATORS)))
    matrices = rotated(np.eye(4), angles)
    if target.basis is None:
        matrices[-1] = _BELL_PAIR @ matrices[-1] / np.sqrt(2)
    kept, following = [], dict[int, int]()
    for place, kind in reversed(gates):
        if not following.get(place) == following.get(place + 1) == place:
            kept.append((place, kind))
        following[place] = following[place + 1] = place
    return Ansatz.cut([p for p, _ in kept[::-1]], [matrices[kind] for _, kind in kept[::-1]])
