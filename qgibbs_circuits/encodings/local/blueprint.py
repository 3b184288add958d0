"""One way to build U_𝔹 from local factors, with a quick estimate of its cost, and its gates."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from qiskit.circuit.library import CXGate, HGate, ZGate

from qgibbs_circuits.encodings.block_encoding import Layout
from qgibbs_circuits.encodings.local.fetch import fetch_gates, site_codes
from qgibbs_circuits.encodings.local.lcu import Lcu, Style
from qgibbs_circuits.encodings.local.network import Network, cheapest_network
from qgibbs_circuits.encodings.local.placement import Placement
from qgibbs_circuits.encodings.local.sites import SiteLoader
from qgibbs_circuits.encodings.local.weights import Weights
from qgibbs_circuits.gates.block import Block, Step, conjugate, invert
from qgibbs_circuits.gates.controlled_swaps import Swap, controlled_swaps
from qgibbs_circuits.gates.roles import ROUTING, SITES
from qgibbs_circuits.objectives.base import Objective


@dataclass(frozen=True, eq=False)
class Blueprint:
    """The choices that fix the gates of U_𝔹.

    Attributes:
        placement: The lattice and the window; or none, for a plain LCU over all the strings.
        weights: How the coefficients are split between U_prep and its inverse.
        objective: What the remaining choices minimise.
        style: That of the LCU.
        addressed: Whether an address register may hold classes and the controls of swaps.
    """

    placement: Placement
    weights: Weights
    objective: Objective
    style: Style
    addressed: bool = True

    @property
    def size(self) -> int:
        """The number of qubits of the system."""
        return self.placement.grid.size if self.placement.grid.ndim else self.placement.width

    @cached_property
    def network(self) -> Network | None:
        """The swaps of the fetch."""
        window = self.placement.window
        return (
            cheapest_network(window, self.objective, addressed=self.addressed)
            if window.axes
            else None
        )

    @property
    def rows(self) -> np.ndarray:
        """For each coupling, the r for which its block of 𝔹 begins at row r 4^n.

        That is the value of "jump", or of "kind" and "site" together with "kind" the lower.
        """
        kinds = self.placement.kinds
        codes = site_codes(self.network)[self.placement.sites] if self.network else 0
        return codes << int(kinds.max()).bit_length() | kinds

    @cached_property
    def sizes(self) -> dict[str, int]:
        """The registers. Without a lattice the kind is the coupling's number, hence "jump"."""
        shifts = self.network.shifts if self.network else ()
        flags = self._sites.num_qubits - self._sites.site_bits
        return {
            "system": self.size,
            "copy": self.size,
            "term": self.lcu.term_bits,
            self.kind_register: self.lcu.kind_bits,
            "site": self._sites.site_bits,
            "digit": self.weights.digits,
            "branch": 1,
            "address": flags + sum(len(shift.parents) for shift in shifts),
            "work": self.lcu.work,
        }

    @property
    def kind_register(self) -> str:
        """The name of the register that tells the couplings of one site apart."""
        return "kind" if self.network else "jump"

    @cached_property
    def lcu(self) -> Lcu:
        """The gates on the window."""
        return Lcu(self.placement, self.weights, self._sites.labels, self.objective, self.style)

    @cached_property
    def parts(self) -> tuple[list[Step], list[Step], list[Step]]:
        """The gates of U_𝔹: those that QSVT runs once, in every query, and never."""
        layout, size = Layout(self.sizes), self.size
        flags = self._sites.num_qubits - self._sites.site_bits
        site = layout("site") + layout("address")[:flags]
        index = layout("term", self.kind_register) + [site[q] for q in self._sites.controls]
        if not self.network:
            frame, query = self._on_window(list(range(size)), index, layout)
            return frame, query, invert(frame)

        qubits = tuple(self.placement.grid.ravel().tolist())
        fetch = fetch_gates(self.network, qubits, self.objective.gate_cost)
        frame = [(fetch.frame, layout("system", "copy"))]
        swaps = [(fetch.swaps, layout("system", "copy", "site") + layout("address")[flags:])]
        loading, flagging = self._sites.steps(self.weights.norms, self.objective.gate_cost)
        load = Block("load_sites", len(site), loading, label="Σ|site⟩", role=SITES)
        clear = Block("clear_classes", len(site), invert(flagging), label="clear", role=SITES)
        pairing, inner = self._on_window([qubits[c] for c in self.network.arrivals], index, layout)
        query = [(load, site), *swaps, *pairing, *inner]
        return frame, query, [*invert([*frame, *swaps, *pairing]), (clear, site)]

    def _on_window(
        self, window: list[int], index: list[int], layout: Layout
    ) -> tuple[list[Step], list[Step]]:
        """The frame of the routing, and then B♯ on the system minus its conjugate on the copy."""
        size, branch, width = self.size, layout("branch"), len(window)
        both, pairs = window + [size + q for q in window], [(k, width + k) for k in range(width)]
        pairing = [(CXGate(), pair) for pair in pairs]
        frame = Block("pairing", 2 * width, pairing, label="frame", role=ROUTING)
        swaps = controlled_swaps(Swap.FRAMED, 2 * width, pairs, self.objective.gate_cost)
        route = Block("route_window", 2 * width + 1, swaps, label="route", role=ROUTING)
        select, qubits = self.lcu.select(window, index, layout("work"))
        inner = [
            (ZGate(), branch),
            self.lcu.phases(index, branch, conjugated=False),
            (select.as_use_of("b_sharp", "b_flat_transpose"), qubits),
        ]
        routed = conjugate([(HGate(), branch), (route, both + branch)], inner)
        ratios = self.lcu.ratios(index, layout("digit"), layout("work"))
        return [(frame, both)], [self.lcu.load(index), *routed, *ratios, self.lcu.unload(index)]

    @cached_property
    def _sites(self) -> SiteLoader:
        shifts = self.network.shifts if self.network else ()
        classes = self.placement.classes
        # A class takes a multiplexer over the sites for each of its bits, and saves their terms.
        terms = len(self.placement.strings) / math.prod(map(len, classes))
        worth = [
            not numbers.any()
            or (self.addressed and (len(numbers) - numbers.max() - 1) * terms > _lookup(numbers))
            for numbers in classes
        ]
        return SiteLoader(shifts, [c if w else None for c, w in zip(classes, worth, strict=True)])


def _lookup(classes: np.ndarray) -> int:
    return len(classes) * int(classes.max()).bit_length()
