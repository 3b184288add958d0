"""The constructions by name."""

from qgibbs_circuits.constructions.base import Construction
from qgibbs_circuits.constructions.lean import Lean
from qgibbs_circuits.constructions.paper import Paper

CONSTRUCTIONS: dict[str, Construction] = {kind.name: kind for kind in (Lean(), Paper())}
