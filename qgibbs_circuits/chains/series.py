"""Apply a Chebyshev series of an MPO to a real MPS, at a fixed bond dimension."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.chains.operators import Operator
from qgibbs_circuits.chains.states import (
    EDGE,
    State,
    absorb,
    close,
    environments,
    extend,
    identity,
    isometry,
    left_canonical,
    mirrored,
    widened,
)

# The bonds of a start may be mostly padding, which takes a few sweeps to turn into the right
# directions. After that, each Chebyshev vector is a close guess for the next.
_FIRST_SWEEPS, _SWEEPS = 4, 2

_PASSES = _SWEEPS + 1  # the first finds the environments of the guess


class _Summand(NamedTuple):
    """weight · operator|state⟩."""

    weight: float
    operator: Operator
    state: State


def chebyshev_series(
    gram: Operator, shares: np.ndarray, start: State, bond: int, advance: Callable[[], object]
) -> State:
    """Σ_k shares[k] T_k(1 - 2 gram)|start⟩, not normalised.

    Args:
        gram: A symmetric MPO whose eigenvalues are in [0, 1].
        shares: The coefficients.
        start: A state that is not zero, of any bond dimension.
        bond: The bond dimension of each T_k(1 - 2 gram)|start⟩ and of their sum.
        advance: Called once for each k above 0.
    """
    unit = identity(len(start))
    before = current = _fitted([_Summand(1, unit, start)], widened(_truncated(start, bond), bond))
    total = [shares[0] * current[0], *current[1:]]
    for k, share in enumerate(shares[1:], 1):
        if k == 1:
            summands = [_Summand(1, unit, current), _Summand(-2, gram, current)]
        else:
            summands = [_Summand(2, unit, current), _Summand(-4, gram, current)]
            summands.append(_Summand(-1, unit, before))
        before, current = current, _fitted(summands, current, _FIRST_SWEEPS if k == 1 else _SWEEPS)
        total = _fitted([_Summand(1, unit, total), _Summand(share, unit, current)], total)
        advance()
    return total


def step_work(gram: Operator, bond: int) -> float:
    """About how many multiplications each term of `chebyshev_series` takes."""
    sizes = (min(bond, 4 ** min(site + 1, len(gram) - site)) for site in range(len(gram)))
    return _PASSES * sum(
        size**2 * (tensor.size + 12.0 * size * len(tensor))
        for size, tensor in zip(sizes, gram, strict=True)
    )


def _fitted(summands: Sequence[_Summand], guess: State, sweeps: int = _SWEEPS) -> State:
    """The state nearest to the sum, with the bonds of the `guess`.

    The guess and the result are right-canonical, so the number of sweeps is even.
    """
    forwards = [(operator, state) for _, operator, state in summands]
    backwards = [(mirrored(operator), mirrored(state)) for operator, state in forwards]
    ahead = [environments(mirrored(guess), *pair) for pair in backwards]
    for sweep in range(sweeps):
        behind, swept = [[EDGE] for _ in summands], []
        for site in range(len(guess)):
            absorbed = [
                absorb(behind[k][-1], operator[site], state[site])
                for k, (operator, state) in enumerate(backwards if sweep % 2 else forwards)
            ]
            images = [
                summands[k].weight * close(part, ahead[k][-site - 2])
                for k, part in enumerate(absorbed)
            ]
            columns, norm = isometry(np.sum(images, axis=0))
            swept.append(columns)
            for found, part in zip(behind, absorbed, strict=True):
                found.append(extend(part, columns))
        ahead = behind
    return mirrored([*swept[:-1], norm.item() * swept[-1]])


def _truncated(state: State, bond: int) -> State:
    """The state with only the largest Schmidt values of each bond, up to its norm."""
    result, rest = [], np.ones((1, 1))
    for tensor in reversed(left_canonical(state)):
        matrix = (tensor @ rest).reshape(len(tensor), -1)
        rows = np.linalg.eigh(matrix.T @ matrix)[1][:, ::-1][:, : min(bond, len(tensor))].T
        result.append(rows.reshape(len(rows), 4, -1))
        rest = matrix @ rows.T
    return result[::-1]
