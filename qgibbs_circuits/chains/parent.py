"""𝔹†𝔹 of a chain as an MPO, with each B♯ taken from a window of sites about its coupling."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.chains.operators import Operator, Truncation, anticommutator, sandwich
from qgibbs_circuits.chains.sums import PART_TOLERANCE, Placed, summed
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.exact.jumps import Dynamics, hermitian_factors
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.patches import InteractionGraph
from qgibbs_circuits.hamiltonians.terms import (
    Term,
    Terms,
    operator_of,
    places_of,
    support,
    terms_of,
    terms_within,
)
from qgibbs_circuits.hamiltonians.trotter import commuting_groups
from qgibbs_circuits.plans.factors import FourierFactors, fourier_response
from qgibbs_circuits.progress import tracked
from qgibbs_circuits.samplers.dll import DLL
from qgibbs_circuits.samplers.time_weights import Delta, TimeWeight

_PART_BOND = 2  # against that of the sum, for the same reason as `PART_TOLERANCE`
_SPECTRA_KEPT = 2  # a uniform chain repeats one window, and a dimerised chain two


class Scaled(NamedTuple):
    """`scale` times the MPO `tensors`, whose largest local term has a norm of about 1."""

    tensors: Operator
    scale: float


class ChainParent:
    """The parent Hamiltonian of a DLL sampler, or 𝔹†𝔹 of `FourierFactors` as they are built.

    Args:
        dynamics: H, β, the sampler and the couplings. `FourierFactors` bring their Fourier weights
            and the Trotter step of the whole H.
        weight: g, or δ as in the lean construction.
        order: The qubit at each site of the MPO.
    """

    def __init__(self, dynamics: Dynamics, weight: TimeWeight, order: Sequence[int]) -> None:
        self._dynamics, self._weight, self._length = dynamics, weight, len(order)
        hamiltonian = dynamics.hamiltonian
        self._graph = InteractionGraph(
            operator_of(_within(terms_of(hamiltonian), order), len(order))
        )
        self._groups = [_within(group, order) for group in commuting_groups(hamiltonian)]
        self._couplings: dict[tuple[int, ...], list[Terms]] = defaultdict(list)
        for coupling in dynamics.couplings:
            terms = _within(terms_of(coupling), order)
            if sites := {site for term in terms for site in support(term.string)}:
                self._couplings[tuple(sorted(sites))].append(terms)

    @property
    def least_window(self) -> int:
        """The fewest sites that hold any coupling and every term of H that touches it."""
        sizes = (len(core) + len(self._graph.pulls(core)) for core in self._couplings)
        return max(sizes, default=1)

    def operator(self, window: int, truncation: Truncation) -> Scaled:
        """The MPO from windows of this many sites. Equal windows are computed once.

        The tolerance is relative to the result's scale.
        """
        fine = Truncation(PART_TOLERANCE * truncation.tolerance, _PART_BOND * truncation.bond)
        spectrum_of = lru_cache(_SPECTRA_KEPT)(self._spectrum)

        @cache
        def part(groups: tuple[Terms, ...], couplings: tuple[Terms, ...], size: int) -> Scaled:
            matrices = np.array([operator_of(terms, size).to_matrix() for terms in couplings])
            return self._part(spectrum_of(groups, size), matrices, fine)

        parts = []
        for core in tracked(sorted(self._couplings), "Windows", len(self._couplings)):
            sites = self._graph.grow(core, window)
            groups = tuple(filter(None, (_within(group, sites) for group in self._groups)))
            couplings = tuple(_within(terms, sites) for terms in self._couplings[core])
            parts.append((sites, *part(groups, couplings, len(sites))))
        largest = max((scale for _, _, scale in parts), default=0.0) or 1.0
        terms = [
            Placed(sites, [scale / largest * tensors[0], *tensors[1:]])
            for sites, tensors, scale in parts
        ]
        return Scaled(summed(terms, self._length, truncation), largest)

    def _spectrum(self, groups: tuple[Terms, ...], size: int) -> Spectrum:
        """What the evolutions follow on a window."""
        hamiltonian = operator_of([term for group in groups for term in group], size)
        if not isinstance(self._dynamics, FourierFactors):
            return Spectrum.of(hamiltonian)
        trotter = DenseTrotter(hamiltonian, [list(group) for group in groups])
        return trotter.effective(self._dynamics.grid)

    def _part(self, spectrum: Spectrum, couplings: np.ndarray, truncation: Truncation) -> Scaled:
        """X → D X + X D - Σ ± K X K for the couplings of one window, with D and K Hermitian."""
        bohr = spectrum.bohr_frequencies
        sharp = self._response(spectrum) * spectrum.to_eigenbasis(couplings)
        scale = float(np.linalg.norm(sharp)) ** 2 / (2 * len(bohr))  # the mean eigenvalue of D
        sharp /= scale**0.5 or 1.0
        tall = sharp.reshape(-1, len(bohr))
        decay = spectrum.from_eigenbasis(tall.conj().T @ tall * self._weight.transform(bohr))
        maps = [anticommutator(decay, truncation)]
        if isinstance(self._weight, Delta):  # (S X S + S† X S†)/2 = P X P - Q X Q for S = P + iQ
            for matrix in spectrum.from_eigenbasis(sharp):
                maps.append(sandwich((matrix + matrix.conj().T) / 2, -1, truncation))
                maps.append(sandwich((matrix - matrix.conj().T) / 2j, 1, truncation))
        else:
            for matrix in hermitian_factors(sharp, bohr, self._dynamics.beta):
                maps.append(sandwich(spectrum.from_eigenbasis(matrix), -1, truncation))
        size = len(maps[0])
        terms = [Placed(range(size), tensors) for tensors in maps]
        return Scaled(summed(terms, size, truncation), scale)

    def _response(self, spectrum: Spectrum) -> np.ndarray:
        """F(E_a - E_b), by which B♯ differs from its coupling in the eigenbasis."""
        dynamics = self._dynamics
        if isinstance(dynamics, FourierFactors):
            return fourier_response(dynamics, spectrum)
        assert isinstance(dynamics.sampler, DLL)
        return dynamics.sampler.response(spectrum.bohr_frequencies, dynamics.beta)


def _within(terms: Iterable[Term], sites: Sequence[int]) -> Terms:
    """`terms_within`, in sorted order, so that equal windows compare equal."""
    return tuple(sorted(terms_within(terms, places_of(sites))))
