"""The starts "bell" and "rotations" for a fixed number of particles."""

import numpy as np
from qiskit.circuit.library import CXGate, XGate
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.gates.block import Block, Step
from qgibbs_circuits.hamiltonians.sectors import Sector
from qgibbs_circuits.plans.ensemble import MAX_FITTED_STATES
from qgibbs_circuits.rounding import significant
from qgibbs_circuits.warm_starts.base import UnitaryStart
from qgibbs_circuits.warm_starts.dicke import load_sector
from qgibbs_circuits.warm_starts.exchanges import Recipe
from qgibbs_circuits.warm_starts.excitations import in_two_rounds, thermal_recipe

_WARMINGS = (1, 4)  # a fit begins from the angles at β over each, since cold ones can trap it
_SMALL_ERROR = 1e-6  # of a start, below which nothing is gained
_GATE_POWER = 0.5  # twice the gates must cut the error by √2


class CanonicalStart(UnitaryStart):
    """Gates that keep the system and its copy each in the sector.

    "bell" is the sector's TFD at β = 0: a Dicke state, copied by CX gates.
    """

    def __init__(self, name: str, hamiltonian: SparsePauliOp, beta: float, sector: Sector) -> None:
        self.name, self.sites = name, sector.num_qubits
        self._beta, self._sector = beta, sector
        self._recipe = self._unfitted(hamiltonian, sector)
        if name == "rotations" and sector.dimension <= MAX_FITTED_STATES:
            goal = Spectrum.of(hamiltonian, sector).tfd(beta)
            guesses = [thermal_recipe(hamiltonian, beta / by, sector) for by in _WARMINGS]
            guesses += [in_two_rounds(guess) for guess in guesses]
            self._recipe = max(
                (guess.fitted(sector, goal) for guess in guesses),
                key=lambda fit: _merit(fit, abs(np.vdot(goal, fit.amplitudes(sector))) ** 2),
            )
        super().__init__(name, _block(name, self._recipe, self.sites))

    def confined(self) -> np.ndarray:
        """Its state as `Sector.confine` gives it, found without the other amplitudes."""
        return self._recipe.amplitudes(self._sector)

    @property
    def emulated(self) -> np.ndarray:
        return self._sector.embed(self.confined())

    def on_patch(self, hamiltonian: SparsePauliOp, sector: Sector) -> np.ndarray:
        """`confined`, for the start that the same rules give to another system without a fit."""
        return self._unfitted(hamiltonian, sector).amplitudes(sector)

    def _unfitted(self, hamiltonian: SparsePauliOp, sector: Sector) -> Recipe:
        if self.name == "rotations":
            return in_two_rounds(thermal_recipe(hamiltonian, self._beta, sector))
        return _uniform(sector)


def dicke_pairs(sector: Sector) -> Block:
    """Σ |x>|x> over the states of the sector, in at most 6k(n - k) + n CX for k particles."""
    return _block("bell", _uniform(sector), sector.num_qubits)


def _merit(recipe: Recipe, overlap: float) -> float:
    """A filter's degree goes as the logarithm of the error, so further gates must cut that."""
    gates = sum(gate.cx_count for gate in (*recipe.loading, *recipe.mixing))
    return -significant((1 - overlap + _SMALL_ERROR) * gates**_GATE_POWER, 4)


def _uniform(sector: Sector) -> Recipe:
    return load_sector(sector, np.zeros(sector.num_qubits))[0]


def _block(name: str, recipe: Recipe, qubits: int) -> Block:
    loading: list[Step] = [(XGate(), [qubit]) for qubit in recipe.filled]
    loading += [step for gate in recipe.loading for step in gate.steps()]
    steps: list[Step] = [(Block("dicke", qubits, loading, label="Dicke"), range(qubits))]
    steps += [(CXGate(), [site, qubits + site]) for site in range(qubits)]
    steps += [step for gate in recipe.mixing for step in gate.steps()]
    return Block(f"canonical_{name}", 2 * qubits, steps, label=name)
