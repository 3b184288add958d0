"""The gates of B♯, of (B♭)ᵀ, or of both under a branch qubit, for each kind of factors."""

from enum import Enum
from functools import singledispatch
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import CXGate, XGate
from qiskit.synthesis import synth_qft_full

from qgibbs_circuits.encodings.block_encoding import Layout
from qgibbs_circuits.encodings.evolved import evolved_couplings
from qgibbs_circuits.encodings.local.choice import placements
from qgibbs_circuits.encodings.local.lcu import Lcu, Style
from qgibbs_circuits.encodings.local.weights import Weights
from qgibbs_circuits.gates.block import Block, Step, conjugate
from qgibbs_circuits.gates.composition import moved
from qgibbs_circuits.gates.isometry import dilation
from qgibbs_circuits.gates.multiplexers import diagonal, load_probabilities, multiplexed_rotation
from qgibbs_circuits.gates.roles import FOURIER_TRANSFORM, WEIGHTS
from qgibbs_circuits.objectives import objective_named
from qgibbs_circuits.plans.factors import DenseFactors, Factors, FourierFactors, WindowFactors
from qgibbs_circuits.plans.local_factors import LocalFactors


class Side(Enum):
    """Which factor to build. The value picks from a pair of rows for ♯ and ♭."""

    SHARP = (0,)
    FLAT = (1,)
    BOTH = (0, 1)  # ♭ where the branch qubit is 1


class FactorBlock(NamedTuple):
    """A gate, its registers in order, and those that must read 0 afterwards.

    Every register but system, branch and work must be 0 beforehand.
    """

    gate: Block
    sizes: dict[str, int]
    watched: tuple[str, ...]

    @property
    def ancillas(self) -> list[str]:
        """The registers of the input projector, without the branch."""
        return [name for name in self.sizes if name not in ("system", "branch", "work")]


@singledispatch
def factor_block(factors: Factors, side: Side, name: str, label: str) -> FactorBlock:
    """Encode Σ |index> ⊗ B♯ or Σ |index> ⊗ (B♭)ᵀ, divided by `factors.alpha`."""
    raise NotImplementedError(type(factors))


@factor_block.register
def _fourier(factors: FourierFactors, side: Side, name: str, label: str) -> FactorBlock:
    """An LCU of the A_j(t_k). (B♭)ᵀ has the weights conj(c(-t_k)), with Hᵀ and A_jᵀ."""
    core, sizes = _core(factors, side)
    layout = Layout(sizes)
    weights = _rows(side, np.array(factors.weights), np.conj(factors.weights[::-1]))
    prepare = _load(np.abs(weights), layout("time"), layout("branch"))
    phases = (diagonal(np.angle(weights)), layout("time", "branch"))
    inner = [phases, *core]
    gate = Block(name, layout.num_qubits, conjugate([prepare], inner), label=label)
    return FactorBlock(gate, sizes, ("time", "term"))


@factor_block.register
def _window(factors: WindowFactors, side: Side, name: str, label: str) -> FactorBlock:
    """A(t_k) under the envelope, a Fourier transform to ω, and a rotation by ω's amplitude."""
    core, core_sizes = _core(factors, side)
    sizes = {"frequency" if key == "time" else key: size for key, size in core_sizes.items()}
    layout = Layout(sizes | {"amplitude": 1})
    frequency, branch, window = layout("frequency"), layout("branch"), factors.window
    # Holding the time with its bits reversed saves the swaps of the Fourier transform.
    time = frequency[::-1]
    size, times, lowest = 2 ** len(time), factors.grid.times, window.frequencies[0]

    places = [*layout("system"), *time, *layout("branch", "term", "jump", "work")]
    steps = [_load(np.square(window.envelope), time, []), *moved(core, places)]
    if side is not Side.SHARP:  # A(t)ᵀ is Aᵀ(-t) under Hᵀ
        steps += [(CXGate(), [*branch, q]) if branch else (XGate(), [q]) for q in time]
    shifts = _rows(side, -lowest * times, (2 * window.centre - lowest) * times)
    steps.append((diagonal(shifts), [*time, *branch]))
    if time:
        fourier = synth_qft_full(len(time), do_swaps=False, inverse=True)
        transform = Block.from_circuit("fourier", fourier, label="QFT†", role=FOURIER_TRANSFORM)
        steps.append((transform, frequency))
    steps.append((diagonal(np.pi * np.arange(size) * (size - 1) / size), frequency))
    amplitudes = np.divide(window.amplitudes, max(window.amplitudes))
    angles = 2 * np.arccos(_rows(side, amplitudes, amplitudes[list(window.mirror)]))
    (target,) = layout("amplitude")
    steps += multiplexed_rotation("Y", angles, [*frequency, *branch], target, on_zero=True)
    gate = Block(name, layout.num_qubits, steps, label=label)
    return FactorBlock(gate, sizes | {"amplitude": 1}, ("term", "amplitude"))


@factor_block.register
def _dense(factors: DenseFactors, side: Side, name: str, label: str) -> FactorBlock:
    """The dilation of the dense stack. (B♭)ᵀ is its complex conjugate."""
    width = (len(factors.matrices) - 1).bit_length()
    stack = np.pad(factors.matrices, [(0, 2**width - len(factors.matrices)), (0, 0), (0, 0)])
    stack = (stack.conj() if side is Side.FLAT else stack) / factors.alpha
    core = dilation(stack, branch=side is Side.BOTH)
    sizes = {"system": factors.hamiltonian.num_qubits, "jump": width, "dilation": 1}
    sizes |= {"branch": len(side.value) - 1, "work": 0}
    gate = Block(name, core.num_qubits, [(core, range(core.num_qubits))], label=f"{label} (dense)")
    return FactorBlock(gate, sizes, ("dilation",))


@factor_block.register
def _pauli_sums(factors: LocalFactors, side: Side, name: str, label: str) -> FactorBlock:
    """An LCU of each factor's strings. (B♭)ᵀ is the complex conjugate."""
    (placement,) = placements(factors, [])
    weights, objective = Weights(placement, "own"), objective_named(factors.objective)
    lcu = Lcu(placement, weights, np.zeros(1, dtype=int), objective, Style())
    sizes = {"system": placement.width, "term": lcu.term_bits, "jump": lcu.kind_bits}
    sizes |= {"branch": len(side.value) - 1, "work": lcu.work}
    layout = Layout(sizes)
    index = layout("term", "jump")
    steps = [
        lcu.load(index),
        lcu.phases(index, layout("branch"), conjugated=side is Side.FLAT),
        lcu.select(layout("system"), index, layout("work")),
        lcu.unload(index),
    ]
    return FactorBlock(Block(name, layout.num_qubits, steps, label=label), sizes, ("term",))


def _core(factors: Factors, side: Side) -> tuple[list[Step], dict[str, int]]:
    hamiltonian, couplings = factors.hamiltonian, factors.couplings
    if side is Side.FLAT:
        hamiltonian, couplings = hamiltonian.transpose(), tuple(a.transpose() for a in couplings)
    objective = objective_named(factors.objective)
    return evolved_couplings(
        hamiltonian, couplings, factors.grid, objective, branch=side is Side.BOTH
    )


def _rows(side: Side, sharp: np.ndarray, flat: np.ndarray) -> np.ndarray:
    """The values for each state of a register, followed by those for a branch of 1."""
    return np.array([sharp, flat])[list(side.value)].ravel()


def _load(probabilities: np.ndarray, time: list[int], branch: list[int]) -> Step:
    """U_prep on the time register, which may depend on the branch."""
    width = len(time) + len(branch)
    steps = load_probabilities(probabilities, range(len(time)), range(len(time), width))
    return Block("factor_prepare", width, steps, label="U_prep", role=WEIGHTS), [*time, *branch]
