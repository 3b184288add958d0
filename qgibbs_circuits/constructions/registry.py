"""The constructions by name."""

from qgibbs_circuits.constructions.base import Construction
from qgibbs_circuits.constructions.lean import Lean
from qgibbs_circuits.constructions.local.construction import Local
from qgibbs_circuits.constructions.paper import Paper
from qgibbs_circuits.constructions.shallow import Shallow

CONSTRUCTIONS: dict[str, Construction] = {
    kind.name: kind for kind in (Lean(), Local(), Paper(), Shallow())
}


def constructions_for(name: str) -> list[Construction]:
    """Those that the argument `construction=` stands for."""
    automatic = [kind for kind in CONSTRUCTIONS.values() if kind.automatic]
    return automatic if name == "auto" else [CONSTRUCTIONS[name]]
