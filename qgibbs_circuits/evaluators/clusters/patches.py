"""The Bohr frequencies and the ideal gap of a large system, from patches about its couplings."""

from collections import Counter
from functools import cache

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.evaluators.clusters.parts import CouplingParts, HamiltonianParts, Interior
from qgibbs_circuits.evaluators.small_systems import ideal_edge
from qgibbs_circuits.exact.jumps import Dynamics, Jumps
from qgibbs_circuits.exact.spectrum import BOHR_TOLERANCE
from qgibbs_circuits.hamiltonians.couplings import stack_norm
from qgibbs_circuits.hamiltonians.patches import InteractionGraph
from qgibbs_circuits.hamiltonians.terms import Terms
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.samplers.dll import DLL
from qgibbs_circuits.samplers.time_weights import TimeWeight

_LINE_SIZES = {7: 20, 6: 200, 5: np.inf}  # a patch's sites, if there are at most so many kinds
_RIM_SHARE = 0.05  # for the lines of a patch's outer couplings, which clusters have at their rims
_GAP_SITES, _GAP_PATCHES = 5, 4  # enough to rank sets of couplings

_Patch = tuple[Interior, tuple[Terms, ...], tuple[Terms, ...]]  # with its own couplings, then all


class Patches:
    """One patch about each coupling. Equal ones are computed once."""

    def __init__(self, hamiltonian: SparsePauliOp, parts: HamiltonianParts) -> None:
        self._grow, self._parts = cache(InteractionGraph(hamiltonian).grow), parts
        self._trotter = cache(parts.trotter)

    def lines(
        self, dynamics: Dynamics, couplings: CouplingParts, grid: TimeGrid | None
    ) -> BohrLines:
        """The lines of every coupling in its own patch."""
        kinds = (self._kinds(couplings, size) for size in _LINE_SIZES)
        patches = next(
            k
            for k, most in zip(kinds, _LINE_SIZES.values(), strict=True)
            if len({p[0] for p in k}) <= most
        )
        columns = []
        for (interior, own, every), count in patches.items():
            trotter = self._trotter(interior)
            spectrum = trotter.effective(grid) if grid else trotter.spectrum
            weight = count * stack_norm(_on_patch(dynamics, interior, own).couplings) ** 2
            for terms, share in ((own, 1 - _RIM_SHARE), (every, _RIM_SHARE)):
                lines = BohrLines.of(spectrum, _on_patch(dynamics, interior, terms))
                columns.append(
                    [
                        lines.frequencies,
                        share * weight * lines.strengths,
                        share * weight * lines.thermal,
                    ]
                )
        frequencies, strengths, thermal = np.hstack(columns)
        return BohrLines.merged(frequencies, strengths / strengths.sum(), thermal / strengths.sum())

    def edge(self, dynamics: Dynamics, couplings: CouplingParts, weight: TimeWeight) -> float:
        """The system's √gap/α for weights of unit norm, if its gap is that of a few patches."""
        # A frequency register factorises a matrix over all 4^n Bohr frequencies.
        size = _GAP_SITES if isinstance(dynamics.sampler, DLL) else _GAP_SITES - 1
        kinds = list(
            {(interior, every): None for interior, _, every in self._kinds(couplings, size)}
        )
        roots = []
        for interior, every in kinds[:: -(-len(kinds) // _GAP_PATCHES)]:
            patch, spectrum = _on_patch(dynamics, interior, every), self._trotter(interior).spectrum
            jumps = Jumps(spectrum, patch.beta, patch.sampler, BOHR_TOLERANCE)
            edge = ideal_edge(jumps, patch.beta, patch.couplings, weight, tolerance=1e-2)
            roots.append(edge * stack_norm(patch.couplings))
        return min(roots) / stack_norm(dynamics.couplings)

    def _kinds(self, couplings: CouplingParts, size: int) -> Counter[_Patch]:
        kinds = Counter[_Patch]()
        for sites, own in couplings.by_sites.items():
            patch = self._grow(sites, size)
            terms = (couplings.terms(patch, indices) for indices in (own, couplings.within(patch)))
            kinds[self._parts.interior(patch), next(terms), next(terms)] += 1
        return kinds


def _on_patch(dynamics: Dynamics, interior: Interior, couplings: tuple[Terms, ...]) -> Dynamics:
    operators = tuple(interior.operator(terms) for terms in couplings)
    return Dynamics(interior.hamiltonian, dynamics.beta, dynamics.sampler, operators)
