"""A unitary start as Bell pairs followed by local gates, which evaluators apply to their states.

Site s has the qubits s in the system and n + s in the copy.
"""

from typing import NamedTuple

import numpy as np

from qgibbs_circuits.hamiltonians.terms import PauliString


class Rotation(NamedTuple):
    """e^{-i angle S} for the Pauli string S on the system and its copy, within `sites`."""

    string: PauliString
    angle: float
    sites: tuple[int, ...]


class Unitary(NamedTuple):
    """A matrix on a few qubits of the system and its copy, lowest first, within `sites`."""

    qubits: tuple[int, ...]
    matrix: np.ndarray
    sites: tuple[int, ...]


LocalGate = Rotation | Unitary
