"""Build a molecule's Hamiltonian from its integrals over real orbitals."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats.collector import TermCollector
from qgibbs_circuits.hamiltonians.formats.decoding import at_line
from qgibbs_circuits.hamiltonians.formats.fermions import JordanWigner
from qgibbs_circuits.hamiltonians.formats.labels import IDENTITY

MOLECULAR_DATA = (
    *("one_body_integrals", "two_body_integrals", "nuclear_repulsion"),
    *("n_electrons", "multiplicity"),
)
_AGREEMENT = 1e-5  # of the largest integral: two copies of one may be rounded at the sixth digit
_NEEDS_SYMMETRY = "Only integrals with the 8-fold symmetry of real orbitals are read."


class Integrals:
    """H = E + Σ h_pq a†_p a_q + ½ Σ (pq|rs) a†_p a†_r a_s a_q, summed over spin orbitals.

    Spin up (0) of orbital p is qubit p, and spin down (1) is qubit `orbitals` + p.
    """

    def __init__(self, format_name: str, orbitals: int) -> None:
        self.terms, self.orbitals = TermCollector(format_name), orbitals
        self.terms.widen(2 * orbitals)
        self.terms.spin_order = "blocked"
        self._values: dict[tuple[int, ...], float] = {}
        self._conflict = (0.0, 0)  # the largest difference between two copies, and its line

    def set(
        self, value: float, orbitals: Sequence[int], spins: Sequence[int] = (), line: int = 0
    ) -> None:
        """Set E, h_pq or (pq|rs) and its equals, for a spin of each pair or else for all spins."""
        pairs = [sorted(orbitals[k : k + 2]) for k in range(0, len(orbitals), 2)]
        for each in [spins] if spins else itertools.product((0, 1), repeat=len(pairs)):
            shifts = [spin * self.orbitals for spin in each]
            modes = sorted((p + s, q + s) for (p, q), s in zip(pairs, shifts, strict=True))
            earlier = self._values.setdefault(sum(modes, ()), value)
            self._conflict = max(self._conflict, (abs(earlier - value), line))

    def collect(self) -> TermCollector:
        """The Pauli terms."""
        largest = max((abs(value) for key, value in self._values.items() if key), default=0)
        if self._conflict[0] > _AGREEMENT * largest:
            cause = "The integral differs from an earlier one that should equal it."
            raise at_line(self._conflict[1], f"{cause} {_NEEDS_SYMMETRY}")
        self.terms.add(IDENTITY, self._values.pop((), 0.0))
        # The products that symmetry adds are copies of these or their adjoints. So each is
        # weighted by their number, and the Hermitian part is taken.
        mapped = JordanWigner()
        for key, value in self._values.items():
            if len(key) == 2:
                mapped.add("+-", key, value * len({*key}))
                continue
            p, q, r, s = key
            weight = value * len({r, s}) * len({(p, q), (r, s)}) / 2
            for first, last in dict.fromkeys([(p, q), (q, p)]):
                mapped.add("++--", (first, r, s, last), weight)
            self.terms.check_room(len(mapped) // 2)  # half are not Hermitian
        for label, coefficient, _ in mapped.terms():
            if coefficient.real:
                self.terms.add(label, coefficient.real)
        return self.terms


def read_molecular_data(*fields: Any) -> TermCollector:
    """Collect the terms of OpenFermion's `MolecularData`, from its fields `MOLECULAR_DATA`."""
    one, two, constant, electrons, multiplicity = map(np.asarray, fields)
    numbers = all(a.dtype.kind in "iuf" and np.isfinite(a).all() for a in (one, two, constant))
    size = len(one) if one.ndim else 0
    if not numbers or (one.shape, two.shape, constant.shape) != ((size,) * 2, (size,) * 4, ()):
        raise InputError(
            "This MolecularData has no real, finite integrals. Compute them first, with run_pyscf."
        )
    two = two.transpose(0, 3, 1, 2)  # its entry [p, r, s, q] is (pq|rs)
    for array, axes in ((one, (1, 0)), (two, (1, 0, 2, 3)), (two, (2, 3, 0, 1))):
        if np.abs(array - array.transpose(axes)).max() > _AGREEMENT * np.abs(array).max():
            raise InputError(f"The integrals are not symmetric. {_NEEDS_SYMMETRY}")
    integrals = Integrals("molecular-data", size)
    integrals.terms.state_electrons(int(electrons), int(multiplicity) - 1)
    integrals.set(float(constant), ())
    for array in (np.tril(one), np.tril(two)):
        for index in np.argwhere(array).tolist():
            if index[0] >= index[1] and index[:2] >= index[2:]:
                integrals.set(float(array[tuple(index)]), index)
    return integrals.collect()
