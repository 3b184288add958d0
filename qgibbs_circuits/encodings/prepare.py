"""U_prep."""

import numpy as np
from numpy.typing import ArrayLike

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.gates.block import Block
from qgibbs_circuits.gates.multiplexers import load_probabilities
from qgibbs_circuits.gates.roles import WEIGHTS


def prepare(weights: ArrayLike) -> Block:
    """The gate U_prep, which takes |0> to Σ_k sqrt(w_k / Σw) |k>.

    The weights must not be negative, and are padded with zeros to a power of two.

    >>> from qiskit.quantum_info import Statevector
    >>> Statevector(prepare([1, 0, 3]).definition).probabilities().round(4).tolist()
    [0.25, 0.0, 0.75, 0.0]
    """
    values = np.asarray(weights)
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise InputError("The weights of U_prep must be a list of real numbers.")
    if not np.isfinite(values).all() or (values < 0).any() or not values.any():
        raise InputError("The weights of U_prep must be finite, not negative, and not all zero.")
    width = (len(values) - 1).bit_length()
    values = values.astype(np.promote_types(values.dtype, float))
    padded = np.pad((values / values.max()).astype(float), (0, 2**width - len(values)))
    steps = load_probabilities(padded, range(width))
    return Block("prepare", width, steps, label="U_prep", role=WEIGHTS.using("prepare"))
