"""The basis states that have a fixed number of particles. A qubit in |1> holds one."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.arguments import check_integer
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.conservation import PRINTING, ROUNDING, conserving_part, violation
from qgibbs_circuits.hamiltonians.validation import hermitian_operator
from qgibbs_circuits.memory import require_amplitudes, require_bytes

Particles: TypeAlias = int | Sequence[int] | Mapping[tuple[int, ...], int]
"""A number in all, one for spin up and one for spin down, or one for each set of qubits."""


@dataclass(frozen=True)
class Sector:
    """The states with `counts[g]` ones among the qubits `groups[g]`, which hold each qubit once."""

    groups: tuple[tuple[int, ...], ...]
    counts: tuple[int, ...]

    @property
    def num_qubits(self) -> int:
        """Those of the system."""
        return sum(map(len, self.groups))

    @property
    def dimension(self) -> int:
        """The number of states."""
        return math.prod(map(math.comb, map(len, self.groups), self.counts))

    @property
    def particles(self) -> dict[tuple[int, ...], int]:
        """The argument `particles=` that gives this sector."""
        return dict(zip(self.groups, self.counts, strict=True))

    def __str__(self) -> str:
        total = f"{sum(self.counts)} particle{'s' * (sum(self.counts) != 1)}"
        shares = [f"{count} on {_spelled(group)}" for group, count in self.particles.items()]
        return total if len(shares) == 1 else f"{total} ({', and '.join(shares)})"

    @cached_property
    def occupations(self) -> np.ndarray:
        """A row of booleans for each state, in the order of their indices."""
        size = 3 * self.dimension * self.num_qubits
        require_bytes(size, task="Listing the sector's states", advice="Use a smaller system.")
        choices = itertools.product(*map(itertools.combinations, self.groups, self.counts))
        rows = np.zeros((self.dimension, self.num_qubits), dtype=bool)
        for row, choice in zip(rows, choices, strict=True):
            row[list(itertools.chain(*choice))] = True
        return rows[np.argsort(_keys(rows))]

    def moved(self, flipped: Iterable[int]) -> tuple[np.ndarray, np.ndarray]:
        """The states that stay in the sector if these qubits flip, and what they become."""
        images = self.occupations.copy()
        images[:, list(flipped)] ^= True
        keys, wanted = _keys(self.occupations), _keys(images)
        places = np.searchsorted(keys, wanted) % len(keys)
        (stay,) = np.nonzero(keys[places] == wanted)
        return stay, places[stay]

    def matrix(self, operator: SparsePauliOp) -> np.ndarray:
        """The operator between the states of the sector."""
        x, z = operator.paulis.x, operator.paulis.z
        values = operator.coeffs * np.array([1, -1j, -1, 1j])[(x & z).sum(axis=1) % 4]
        masks, owners = np.unique(x, axis=0, return_inverse=True)
        matrix = np.zeros((self.dimension,) * 2, dtype=complex)
        for index, mask in enumerate(masks):
            (columns, rows), own = self.moved(np.flatnonzero(mask)), owners.ravel() == index
            odd = self.occupations[rows].astype(float) @ z[own].T % 2
            matrix[rows, columns] = (1 - 2 * odd) @ values[own]
        return matrix

    @cached_property
    def indices(self) -> np.ndarray:
        """Where the states lie among all 2^n."""
        return self.occupations @ (1 << np.arange(self.num_qubits))

    def confine(self, amplitudes: np.ndarray) -> np.ndarray:
        """Of 4^n amplitudes, or rows, those with both the system and its copy in the sector."""
        return amplitudes[self._doubled]

    def embed(self, amplitudes: np.ndarray) -> np.ndarray:
        """The inverse of `confine`, with zeros elsewhere."""
        task = f"The state of {self.num_qubits} qubits and their copy"
        require_amplitudes(2 * self.num_qubits, task=task, advice="Use a smaller system.")
        whole = np.zeros((4**self.num_qubits, *amplitudes.shape[1:]), dtype=complex)
        whole[self._doubled] = amplitudes
        return whole

    def on(self, sites: Sequence[int], rounding: Callable[[float], int] = round) -> "Sector":
        """The nearest filling of some qubits, renumbered from 0, that leaves particles to move."""
        groups, counts = [], []
        for group, count in self.particles.items():
            if inside := tuple(k for k, site in enumerate(sites) if site in group):
                share = rounding(count * len(inside) / len(group))
                groups.append(inside)
                counts.append(max(min(share, len(inside) - (count < len(group))), min(count, 1)))
        return Sector(tuple(groups), tuple(counts))

    @property
    def _doubled(self) -> np.ndarray:
        return np.add.outer(self.indices << self.num_qubits, self.indices).ravel()


def check_particles(particles: Particles | None, hamiltonian: SparsePauliOp) -> Sector | None:
    """The sector of a validated H, which must conserve its numbers. None stays None.

    >>> print(check_particles((1, 0), SparsePauliOp(["IXIX", "IYIY"])))
    1 particle (1 on qubits 0 and 2, and 0 on qubits 1 and 3)
    """
    if particles is None:
        return None
    qubits = hamiltonian.num_qubits
    if isinstance(particles, Mapping):
        options, counts = [_check_groups(particles, qubits)], list(particles.values())
    elif np.iterable(particles) and not isinstance(particles, str):
        options, counts = list(spin_groups(qubits).values()), list(particles)
        if len(counts) != 2:
            raise InputError(f"particles must be a number or a pair (up, down), not {particles!r}.")
    else:
        options, counts = [(tuple(range(qubits)),)], [particles]
    numbers = tuple(check_integer("particles", count, minimum=0) for count in counts)
    for group, count in zip(options[0], numbers, strict=True):
        if count > len(group):
            raise InputError(f"{count} particles do not fit on {len(group)} qubits.")
    for groups in options:
        if all(violation(hamiltonian, group) <= PRINTING for group in groups):
            return Sector(groups, numbers)
    if conserves_number(hamiltonian):
        raise InputError(
            "The Hamiltonian does not conserve these numbers separately"
            + ", for spin up on the lower half of the qubits or on the even ones"
            * (len(options) > 1)
            + f". It conserves their sum, so pass particles={sum(numbers)}."
        )
    raise InputError(
        "The Hamiltonian does not conserve the number of particles, which is that of the qubits "
        "in |1>. Leave out particles, or map the fermions by Jordan-Wigner."
    )


def spin_groups(qubits: int) -> dict[str, tuple[tuple[int, ...], ...]]:
    """The qubits of spin up and of spin down, for each value of `Source.spin_order`."""
    if qubits % 2:
        raise InputError(f"A number for each spin needs an even number of qubits, not {qubits}.")
    sites = tuple(range(qubits))
    return {
        "blocked": (sites[: qubits // 2], sites[qubits // 2 :]),
        "interleaved": (sites[::2], sites[1::2]),
    }


def conserves_number(hamiltonian: SparsePauliOp) -> bool:
    """Whether H commutes with the number of ones on all qubits."""
    return violation(hamiltonian, range(hamiltonian.num_qubits)) <= PRINTING


def conserving(operator: SparsePauliOp, sector: Sector) -> SparsePauliOp:
    """The operator with the same matrix in the sector, and nothing that leads out of it."""
    for group in sector.groups:
        if violation(operator, group) > ROUNDING:
            operator = conserving_part(operator, group)
    return operator


def check_conserving(operator: SparsePauliOp, sector: Sector, name: str) -> SparsePauliOp:
    """`conserving`, for a Hermitian operator that must conserve the numbers but for its digits."""
    if any(violation(operator, group) > PRINTING for group in sector.groups):
        raise InputError(
            f"{name} does not conserve the number of particles. Use such operators as Z and "
            "XX + YY, or couplings=None."
        )
    return hermitian_operator(conserving(operator, sector))


def _check_groups(groups: Iterable[tuple[int, ...]], qubits: int) -> tuple[tuple[int, ...], ...]:
    checked = tuple(
        tuple(sorted(check_integer("A qubit in particles", q) for q in np.ravel(group).tolist()))
        for group in groups
    )
    if not all(checked) or sorted(itertools.chain(*checked)) != list(range(qubits)):
        raise InputError(f"The keys of particles must hold each of the {qubits} qubits once.")
    return checked


def _keys(occupations: np.ndarray) -> np.ndarray:
    """Byte strings that sort as the states' indices do, at any width."""
    packed = np.ascontiguousarray(np.packbits(occupations[:, ::-1], axis=1))
    return packed.view(f"S{packed.shape[1]}").ravel()


def _spelled(group: tuple[int, ...]) -> str:
    *others, last = group
    if len(group) > 2 and len(steps := set(np.diff(group).tolist())) == 1:
        return f"qubits {group[0]}{f', {group[1]}' * (steps != {1})} to {last}"
    return f"qubits {', '.join(map(str, others))} and {last}" if others else f"qubit {last}"
