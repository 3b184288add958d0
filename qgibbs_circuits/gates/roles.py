"""What a block is for, which is how the resource counts group its gates and find its queries."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple


class Toffolis(NamedTuple):
    """Toffoli gates, up to Clifford gates and to phases that a later gate undoes.

    Attributes:
        gates: How many.
        t_gates: The T gates that they consist of.
        erasable: How many of them take a work qubit from 0 or back to it. A measurement could
            replace the second of each such pair.
    """

    gates: int = 0
    t_gates: int = 0
    erasable: int = 0


@dataclass(frozen=True)
class Role:
    """A block's place in the resource counts. Its inverse has the same.

    Attributes:
        part: The row of the breakdown that takes all its gates, unless a block around it has a
            part too. Any name may be used. None leaves the choice to the blocks within.
        oracles: The oracles of which the block is one use each, however it is made up.
        toffolis: Those that its own standard gates make up, apart from any in blocks within.
    """

    part: str | None = None
    oracles: tuple[str, ...] = ()
    toffolis: Toffolis = field(default_factory=Toffolis)

    def using(self, *oracles: str) -> "Role":
        """The same role, as a use of these oracles too."""
        return replace(self, oracles=(*self.oracles, *oracles))

    def controlled(self) -> "Role":
        """The role of the block's controlled form, whose gates are no longer those Toffolis."""
        return Role(self.part, self.oracles)


NO_ROLE = Role()

START = Role("start")
EVOLUTION = Role("evolution")
COUPLINGS = Role("couplings")
ROUTING = Role("routing")
FETCH = Role("fetch")
SITES = Role("sites")
WEIGHTS = Role("weights")
FOURIER_TRANSFORM = Role("fourier transform")
DENSE_DILATION = Role("dense dilation")
PROJECTOR_PHASES = Role("projector phases")
AMPLIFICATION = Role("amplification")

QUERY = "b"
"""The oracle U_𝔹, whose uses are the queries of a program."""

PART_ORDER = tuple(
    role.part
    for role in (
        *(START, EVOLUTION, COUPLINGS, ROUTING, FETCH, SITES, WEIGHTS, FOURIER_TRANSFORM),
        *(DENSE_DILATION, PROJECTOR_PHASES, AMPLIFICATION),
    )
)
"""The order of the breakdown. Parts that are not listed follow in alphabetical order."""

PAPERS_ORACLES = (
    *(QUERY, "b_sharp", "b_flat_transpose", "prepare", "select", "select_transpose"),
    *("factor_select", "couplings"),
)
"""The oracles that are reported even if unused. Any others follow in alphabetical order."""
