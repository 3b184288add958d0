"""Couplings grouped by what they see of H, so that each group is fitted once."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from qgibbs_circuits.constructions.local.regions import Exponent, Region, relative
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.hamiltonians.commutators import (
    PackedSum,
)
from qgibbs_circuits.hamiltonians.terms import support, terms_of


@dataclass(eq=False)
class Surrounding:
    """Couplings that are translates of each other, together with their regions.

    Attributes:
        region: That of the first of them.
        coupling: The coupling in the region's bits, divided by `norm`.
        norm: The 2-norm of its coefficients.
        core: Equal where the coupling and the terms that touch it are equal.
        anchors: For the index of each coupling, the site of its offset 0.
    """

    region: Region
    coupling: PackedSum
    norm: float
    core: Hashable
    anchors: dict[int, int] = field(default_factory=dict)


def find_surroundings(dynamics: Dynamics) -> list[Surrounding]:
    """The distinct surroundings of the couplings, with those most like the bulk first."""
    exponent = Exponent(dynamics.hamiltonian, dynamics.beta / 4)
    found: dict[Hashable, Surrounding] = {}
    for index, coupling in enumerate(dynamics.couplings):
        terms = terms_of(coupling)
        sites = tuple(sorted({site for term in terms for site in support(term.string)})) or (0,)
        region, n = exponent.region(sites), exponent.num_qubits
        shape = tuple((relative(string, sites[0], n), value) for string, value in terms)
        if (shape, region) not in found:
            values = np.array([value for _, value in shape])
            norm = float(np.linalg.norm(values))
            packed = PackedSum(region.pack(string for string, _ in shape), values / norm)
            core = (shape, tuple(exponent.kinds[site] for site in sites))
            found[shape, region] = Surrounding(region, packed, norm, core)
        found[shape, region].anchors[index] = sites[0]
    commonness = np.bincount(exponent.kinds)[exponent.kinds]

    def bulk_first(surrounding: Surrounding) -> tuple[list[int], int]:
        region = surrounding.region
        sites = (region.anchor + np.array(region.offsets)) % exponent.num_qubits
        return (-commonness[sites]).tolist(), region.depths[-1]

    return sorted(found.values(), key=bulk_first)
