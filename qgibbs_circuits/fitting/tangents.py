"""How the output of an `Ansatz` changes with its gates, to first order, one stage at a time.

A small change of a stage, moved back to the stage's input, has two parts. One excites the qubits
that enter in |0⟩. These *excitations* of different stages are orthogonal states. The other is a
*turn* of the incoming bond, which is the same as a change at the end of the stage before. So the
distance to the target is a sum of squares, in which only the turns couple neighbouring stages.
"""

import functools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from qiskit.quantum_info import Pauli

from qgibbs_circuits.fitting.ansatz import Ansatz
from qgibbs_circuits.networks.tensors import State, right_overlaps

_NEGLIGIBLE = 1e-3  # of the loss per site: Schmidt weights below it cannot steer a step
_ROUNDING = 1e-14  # of a Schmidt weight


GENERATORS = np.array([Pauli(p).to_matrix().imag for p in ("YI", "ZY", "XY", "IY", "YX", "YZ")])
"""-i times each Pauli string on two qubits for which that is real. Two triples that commute."""


class Tangents(NamedTuple):
    """Directions of change, each a row of coordinates in both arrays."""

    excitations: np.ndarray
    turns: np.ndarray


class Stage(NamedTuple):
    """One stage, with each of its bonds in the Schmidt basis.

    Attributes:
        unitaries: The product of the gates before each time. Its first `bond` columns are those in
            which the new qubits are in |0⟩.
        bond: The dimension of the incoming bond.
        values: Its Schmidt values that matter.
        outgoing: The whole unitary, with the axes outgoing bond, site and input.
        rank: How many Schmidt values of the outgoing bond matter.
        residual: The excitations that the target has.
    """

    unitaries: np.ndarray
    bond: int
    values: np.ndarray
    outgoing: np.ndarray
    rank: int
    residual: np.ndarray

    def rotations(self, times: Sequence[int], offsets: Sequence[int]) -> np.ndarray:
        """At the input, the effect of each generator at each time and offset."""
        size, rank = self.unitaries.shape[1], len(self.values)
        sources, signs = _signed_permutations(size)
        moments, where = np.array(times, int), np.array(offsets, int)
        columns = self.unitaries[moments[:, None, None], sources[where], :rank]
        columns = (columns * signs[where, :, :, None]).swapaxes(2, 3)
        rows = columns.reshape(len(moments), columns.shape[1] * rank, size)
        return (rows @ self.unitaries[moments]).reshape(-1, rank, size)

    def outgoing_turns(self) -> np.ndarray:
        """At the input, the effect of each coordinate of a turn of the outgoing bond."""
        rows, columns = _turn_entries(len(self.outgoing), self.rank)
        kept, back = self.outgoing[:, :, : len(self.values)].swapaxes(1, 2), self.outgoing
        return kept[columns] @ back[rows] - kept[rows] @ back[columns]

    def split(self, effects: np.ndarray) -> Tangents:
        """The excitations and the turns of the incoming bond in each of these effects."""
        rank = len(self.values)
        excited = effects[:, :, self.bond :] * self.values[:, None]
        excited = excited.reshape(len(effects), rank * excited.shape[2])
        rows, columns = _turn_entries(self.bond, rank)
        return Tangents(excited, effects[:, columns, rows])


class Linearisation:
    """An ansatz beside its target, with windows of at least `width` qubits."""

    def __init__(self, ansatz: Ansatz, target: State, width: int = 2) -> None:
        self.ansatz, self._target, self.widths = ansatz, target, ansatz.widths(width)
        self._tensors = ansatz.tensors(self.widths)
        self._rights, self.loss = right_overlaps(self._tensors, target)

    @property
    def scale(self) -> float:
        """The loss of one site, against which dampings and cutoffs are set."""
        return min(self.loss / len(self.widths), 1.0)

    def stages(self) -> Iterator[Stage]:
        """The stages, from the first."""
        cutoff = max(_NEGLIGIBLE * self.scale, _ROUNDING)
        basis, weights, left = np.ones((1, 1)), np.ones(1), np.ones((1, 1))
        for k, (tensor, wanted) in enumerate(zip(self._tensors, self._target, strict=True)):
            bond, size, offsets = len(tensor), 2 ** self.widths[k], self.ansatz.offsets[k]
            unitaries = np.zeros((len(offsets) + 1, size, size))
            new = np.arange(size // bond)
            unitaries[0].reshape(bond, len(new), len(new), bond)[:, new, new] = basis[:, None]
            for time, gate in enumerate(self.ansatz.stages[k]):
                before, after = unitaries[time : time + 2].reshape(2, 2 ** offsets[time], 4, -1)
                np.matmul(gate, before, out=after)
            whole, values = unitaries[-1], np.sqrt(weights[weights > cutoff])

            absorbed = (left @ wanted.reshape(len(wanted), -1)).reshape(4 * bond, -1)
            seen = basis.T @ (absorbed @ self._rights[k + 1]).reshape(bond, size) @ whole
            excited = seen[: len(values), bond:] / (values[:, None] * np.trace(seen))
            left = tensor.reshape(4 * bond, -1).T @ absorbed
            left /= np.linalg.norm(left)

            root = (whole[:, :bond] * np.sqrt(np.abs(weights))).reshape(4, -1, bond)
            root = root.swapaxes(0, 1).reshape(size // 4, -1)
            weights, basis = (array[..., ::-1] for array in np.linalg.eigh(root @ root.T))
            outgoing = (basis.T @ whole.reshape(4, -1, size)).swapaxes(0, 1)
            rank = int(np.count_nonzero(weights > cutoff))
            yield Stage(unitaries, bond, values, outgoing, rank, excited.ravel())


@functools.cache
def _turn_entries(bond: int, rank: int) -> tuple[np.ndarray, ...]:
    """The entries of an antisymmetric matrix below the diagonal, in its first `rank` columns."""
    return np.tril_indices(bond, -1, rank)


@functools.cache
def _signed_permutations(size: int) -> tuple[np.ndarray, np.ndarray]:
    """For each offset, generator and row, the column and the value of the row's only entry."""
    lefts = [2**offset for offset in range(size.bit_length() - 2)]
    matrices = np.array(
        [np.kron(np.kron(np.eye(n), GENERATORS), np.eye(size // (4 * n))) for n in lefts]
    )
    return np.abs(matrices).argmax(axis=-1), matrices.sum(axis=-1)
