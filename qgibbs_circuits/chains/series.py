"""Apply a Chebyshev series of an MPO to a real MPS, at a fixed bond dimension."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.chains.operators import Operator
from qgibbs_circuits.chains.states import (
    EDGE,
    absorb,
    close,
    environments,
    extend,
    identity,
    widened,
)
from qgibbs_circuits.networks.tensors import State, isometry, left_canonical, mirrored

# The bonds of a start may be mostly padding, which takes a few sweeps to turn into the right
# directions. After that, each b_k is a close guess for the next.
_FIRST_SWEEPS, _SWEEPS = 4, 2

_START_BOND = 2  # against the bond of the sum, since every term repeats the start's truncation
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

    Clenshaw's recurrence, b_k = shares[k] start + 2 (1 - 2 gram) b_{k+1} - b_{k+2}, runs from the
    last term down. A truncation of b_k changes the sum by no more than its own size, whereas that
    of a Chebyshev vector would grow.

    Args:
        gram: A symmetric MPO whose eigenvalues are in [0, 1].
        shares: The coefficients.
        start: A state that is not zero, of any bond dimension.
        bond: The bond dimension of each b_k and of the sum.
        advance: Called once for each k above 0.
    """
    unit = identity(len(start))
    start = _fitted([_Summand(1, unit, start)], _padded(start, _START_BOND * bond))
    current, before = _fitted([_Summand(shares[-1], unit, start)], _padded(start, bond)), None
    for k in reversed(range(len(shares) - 1)):
        factor = 2 if k else 1
        summands = [_Summand(factor, unit, current), _Summand(-2 * factor, gram, current)]
        if shares[k]:
            summands.append(_Summand(shares[k], unit, start))
        if before:
            summands.append(_Summand(-1, unit, before))
        current, before = _fitted(summands, current, _SWEEPS if before else _FIRST_SWEEPS), current
        advance()
    return current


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


def _padded(state: State, bond: int) -> State:
    """The normalised state with the largest Schmidt values of each bond, `widened` to `bond`."""
    result, rest = [], np.ones((1, 1))
    for tensor in reversed(left_canonical(state)):
        matrix = (tensor @ rest).reshape(len(tensor), -1)
        rows = np.linalg.eigh(matrix.T @ matrix)[1][:, ::-1][:, : min(bond, len(tensor))].T
        result.append(rows.reshape(len(rows), 4, -1))
        rest = matrix @ rows.T
    return widened(result[::-1], bond)
