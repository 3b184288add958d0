"""The gates that bring the window of a site to one place, in the system and in its copy."""

import itertools
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_integer
from qgibbs_circuits.encodings.block_encoding import Layout
from qgibbs_circuits.encodings.local.network import Network, Window, cheapest_network
from qgibbs_circuits.encodings.local.shifts import Axis
from qgibbs_circuits.gates.block import Block, GateCost, Step
from qgibbs_circuits.gates.controlled_swaps import controlled_swaps
from qgibbs_circuits.gates.partial_multiplexers import compute_bit
from qgibbs_circuits.gates.roles import FETCH
from qgibbs_circuits.hamiltonians.grids import candidate_grids
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.objectives import objective_named


@dataclass(frozen=True, eq=False)
class Fetch:
    """Where the site register holds s, qubit `sources[s][k]` moves to qubit `window[k]`.

    The copy moves alike. Qubits outside the window are left scrambled, so undo the circuit after
    acting on the window. Basis states go to basis states.

    Attributes:
        circuit: On the registers system, copy, site and address. The address must be 0 beforehand,
            and holds the controls of some swaps afterwards.
        window: The qubits of the system at which the window arrives.
        sources: For each site's value of the site register, the qubits of its window. None stands
            for a place beyond an open end.
        sites: For each qubit, the value of the site register whose window is centred on it.
    """

    circuit: QuantumCircuit
    window: tuple[int, ...]
    sources: dict[int, tuple[int | None, ...]]
    sites: tuple[int, ...]


def fetch(hamiltonian: SparsePauliOp, *, radius: int = 1, objective: str = "cx") -> Fetch:
    """The swaps that fetch the qubits within `radius` steps of a site, on the lattice of H.

    Chains, ladders and grids, open or periodic, are recognised from the terms. Any other graph is
    taken as a line.

    >>> from qgibbs_circuits.hamiltonians.models import tfim
    >>> swaps = fetch(tfim(8))
    >>> swaps.sources[swaps.sites[5]], swaps.sources[swaps.sites[7]]
    ((4, 5, 6), (6, 7, None))
    """
    hamiltonian, radius = (
        hermitian_operator(hamiltonian),
        check_integer("radius", radius, minimum=0),
    )
    grid, acts = candidate_grids(hamiltonian)[0], hamiltonian.paulis.x | hamiltonian.paulis.z
    axes = []
    for axis, length in enumerate(grid.shape):
        first, last = (acts[:, grid.take(end, axis).ravel()].any(axis=1) for end in (0, -1))
        width = min(2 * radius + 1, length)
        wraps = bool((first & last).any()) or width <= 2 * radius
        axes.append(Axis(length, -(width // 2), width, wraps))
    slots = np.argwhere(np.ones([axis.width for axis in axes]))
    slots = slots[np.abs(slots + [axis.lowest for axis in axes]).sum(axis=1) <= radius]
    window = Window(tuple(axes), tuple(map(tuple, slots.tolist())))
    goal = objective_named(objective)
    network = cheapest_network(window, goal, addressed=True)

    qubits = tuple(grid.ravel().tolist())
    gates, codes = fetch_gates(network, qubits, goal.gate_cost), site_codes(network).tolist()
    layout = Layout(gates.sizes)
    steps = [(gates.frame, layout("system", "copy")), (gates.swaps, layout(*gates.sizes))]
    sources = [tuple(qubits[c] if c >= 0 else None for c in row) for row in window.cells()]
    return Fetch(
        layout.circuit("fetch", "fetch", steps),
        window=tuple(qubits[cell] for cell in network.arrivals),
        sources=dict(zip(codes, sources, strict=True)),
        sites=tuple(codes[cell] for cell in np.argsort(qubits)),
    )


class FetchGates(NamedTuple):
    """The frame on the system and the copy, and then the swaps on all the registers of `sizes`."""

    frame: Block
    swaps: Block
    sizes: dict[str, int]


def site_codes(network: Network) -> np.ndarray:
    """The value of the site register for each cell. The first axis has the lowest bits."""
    codes, used = np.zeros(1, dtype=int), 0
    for shift in network.shifts:
        codes = np.add.outer(codes, shift.codes << used).ravel()
        used += shift.site_bits
    return codes


@lru_cache(maxsize=8)  # a planner prices many factors with the same window
def fetch_gates(network: Network, qubits: tuple[int, ...], cost: GateCost) -> FetchGates:
    """The gates of `network` on a lattice whose cells hold `qubits`."""
    size = len(qubits)
    sizes = {"system": size, "copy": size, "site": sum(s.site_bits for s in network.shifts)}
    sizes["address"] = sum(len(shift.parents) for shift in network.shifts)
    layout = Layout(sizes)
    site, address = iter(layout("site")), iter(layout("address"))

    def in_both(first: int, second: int) -> list[tuple[int, int]]:
        return [(qubits[first] + start, qubits[second] + start) for start in (0, size)]

    steps, controls = list[Step](), []
    for shift in network.shifts:
        held = list(itertools.islice(site, shift.site_bits))
        for parents, values in zip(shift.parents, shift.bits[shift.site_bits :], strict=True):
            held.append(next(address))
            inputs = [held[parent] for parent in parents]
            steps += compute_bit(shift.keys(parents), values, inputs, held[-1], cost)
        controls.append(held)
    for (kind, axis, control), moves in itertools.groupby(network.moves, lambda move: move[:3]):
        pairs = [pair for move in moves for pair in in_both(move.target, move.source)]
        steps += controlled_swaps(kind, controls[axis][control], pairs, cost)
    frame = [(CXGate(), pair) for cells in network.frame for pair in in_both(*cells)]
    return FetchGates(
        Block("fetch_frame", 2 * size, frame, label="frame", role=FETCH),
        Block("fetch_swaps", layout.num_qubits, steps, label="fetch", role=FETCH),
        sizes,
    )
