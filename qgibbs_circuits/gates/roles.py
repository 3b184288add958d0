"""What a block is for, which is how the resource counts group its gates and find its queries."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Role:
    """A block's place in the resource counts. Its inverse and controlled forms have the same.

    Attributes:
        part: The row of the breakdown that takes all its gates, unless a block around it has a
            part too. Any name may be used. None leaves the choice to the blocks within.
        oracles: The oracles of which the block is one use each, however it is made up.
    """

    part: str | None = None
    oracles: tuple[str, ...] = ()

    def using(self, *oracles: str) -> "Role":
        """The same role, as a use of these oracles too."""
        return Role(self.part, (*self.oracles, *oracles))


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
