"""Apply a lean plan's filter to its start as a matrix product state (MPS), at any length.

This checks a large plan without the planner's error model. 𝔹†𝔹 is the matrix product operator
(MPO) of the factors as built, with their Fourier weights and the Trotter steps of the whole system.
As a script, it compares itself with the emulator and then checks the plans of longer chains.
"""

import math
import sys
import time
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev
from tables import heading, row

import qgibbs_circuits as qg
from qgibbs_circuits.chains import states as mps
from qgibbs_circuits.chains.operators import PAULIS, Operator, Truncation
from qgibbs_circuits.chains.parent import ChainParent
from qgibbs_circuits.hamiltonians.ordering import site_order
from qgibbs_circuits.hamiltonians.terms import terms_of
from qgibbs_circuits.networks import states as networks
from qgibbs_circuits.polynomials.minimax import PEAK, chebyshev_filter
from qgibbs_circuits.progress import tracked
from qgibbs_circuits.samplers.time_weights import Delta


class Resolution(NamedTuple):
    """Every approximation of one simulation.

    Attributes:
        window: The sites from which each B♯ is taken.
        truncation: That of the MPO.
        bond: The bond dimension of the Chebyshev vectors. The start and the TFD have twice this.
        steps: Trotter steps of the TFD, for each unit of β times the largest coefficient of H.
    """

    window: int
    truncation: Truncation
    bond: int
    steps: int


class Filtered(NamedTuple):
    """The heralded output. `truncation` estimates the error of `infidelity`."""

    infidelity: float
    success: float
    truncation: float


COARSE = Resolution(7, Truncation(5e-5, 110), 16, 24)
FINE = Resolution(9, Truncation(1e-5, 180), 24, 48)

NEGLIGIBLE_WEIGHT = 1e-8  # of the start's anti-Hermitian part, below which it is left out
FIRST_SWEEPS = 6  # to fit a state from Bell pairs; two suffice from the previous Chebyshev vector

Summand = tuple[float, Operator, mps.State]


def filtered(
    program: qg.Program,
    polynomial: Chebyshev,
    coarse: Resolution = COARSE,
    fine: Resolution = FINE,
) -> Filtered:
    """P(√(𝔹†𝔹)/α)|start⟩ against the TFD of H, for an even P and a unitary start.

    The success is that of one round, without amplification. The truncation estimate is how far
    the infidelity moves between the two resolutions.
    """
    if program.plan.construction != "lean":
        raise ValueError("Only lean plans can be simulated.")
    if np.abs(polynomial.coef[1::2]).sum() > 1e-9 or list(polynomial.domain) != [-1, 1]:
        raise ValueError("The polynomial must be even, on the domain [-1, 1].")
    rough, _ = simulate(program, polynomial, coarse)
    infidelity, success = simulate(program, polynomial, fine)
    return Filtered(infidelity, success, abs(infidelity - rough))


def simulate(
    program: qg.Program, polynomial: Chebyshev, resolution: Resolution
) -> tuple[float, float]:
    """The infidelity and the success probability at one resolution."""
    window, truncation, bond, steps = resolution
    factors, order = program.plan.factors, site_order(program.plan.factors.hamiltonian)
    tensors, scale = ChainParent(factors, Delta(), order.qubits).operator(window, truncation)
    gram = [scale / program.plan.alpha**2 * tensors[0], *tensors[1:]]

    largest = max(abs(term.coefficient) for term in terms_of(factors.hamiltonian) if term.string)
    steps = math.ceil(steps * max(factors.beta * largest, 1))
    tfd = networks.tfd(factors.hamiltonian, factors.beta, order, bond=2 * bond, steps=steps)
    start = networks.start(program._preparation.start.local_gates, order, bond=2 * bond)

    target, amplitude, success = in_pauli_basis(tfd), 0.0, 0.0
    for unit, part in real_parts(in_pauli_basis(start)):
        output = chebyshev_sum(gram, polynomial.coef[::2], part, bond)
        amplitude += unit * overlap(target, output)
        success += overlap(output, output)
    return 1 - abs(amplitude) ** 2 / success, success


def chebyshev_sum(
    gram: Operator, coefficients: np.ndarray, start: mps.State, bond: int
) -> mps.State:
    """Σ_k coefficients[k] T_k(2 gram - 1)|start⟩, since T_2k(x) = T_k(2x² - 1)."""
    unit, blank = mps.identity(len(start)), mps.widened(mps.bell_pairs(len(start)), bond)
    before = current = fitted([(1, unit, start)], blank, FIRST_SWEEPS)
    total = [coefficients[0] * current[0], *current[1:]]
    for k in tracked(range(1, len(coefficients)), "Chebyshev vectors", len(coefficients) - 1):
        if k == 1:
            following = fitted([(2, gram, current), (-1, unit, current)], current, FIRST_SWEEPS)
        else:
            summands = [(4, gram, current), (-2, unit, current), (-1, unit, before)]
            following = fitted(summands, current)
        before, current = current, following
        total = fitted([(1, unit, total), (coefficients[k], unit, current)], total)
    return total


def fitted(summands: list[Summand], guess: mps.State, sweeps: int = 2) -> mps.State:
    """The state nearest to Σ weight · operator|state⟩, with the bonds of the `guess`.

    The guess and the result are right-canonical, so the number of sweeps is even.
    """
    weights = [weight for weight, _, _ in summands]
    forwards = [(operator, state) for _, operator, state in summands]
    backwards = [(mps.mirrored(operator), mps.mirrored(state)) for operator, state in forwards]
    ahead = [mps.environments(mps.mirrored(guess), *pair) for pair in backwards]
    for sweep in range(sweeps):
        behind, swept = [[mps.EDGE] for _ in summands], []
        for site in range(len(guess)):
            absorbed = [
                mps.absorb(behind[k][-1], operator[site], state[site])
                for k, (operator, state) in enumerate(backwards if sweep % 2 else forwards)
            ]
            images = [mps.close(part, ahead[k][-site - 2]) for k, part in enumerate(absorbed)]
            columns, norm = mps.isometry(np.tensordot(weights, images, 1))
            swept.append(columns)
            for environments, part in zip(behind, absorbed, strict=True):
                environments.append(mps.extend(part, columns))
        ahead = behind
    return mps.mirrored([*swept[:-1], norm.item() * swept[-1]])


def in_pauli_basis(state) -> mps.State:
    """The tensors of a TeNPy MPS whose sites have the index system + 2 · copy."""
    tensors = (state.get_B(site).transpose(["vL", "p", "vR"]) for site in range(state.L))
    return [PAULIS.reshape(4, 4) @ tensor.to_ndarray() / math.sqrt(2) for tensor in tensors]


def real_parts(state: mps.State) -> list[tuple[complex, mps.State]]:
    """Real states a and b with state ∝ a + ib, each with its factor. If b can be 0, only a."""
    square = overlap([tensor.conj() for tensor in state], state)
    state = [np.exp(-0.5j * np.angle(square)) * state[0], *state[1:]]
    first, *rest = (np.block([[[t.real, t.imag]], [[-t.imag, t.real]]]) for t in state)
    doubled = [first[:1], *rest]
    parts = [(unit, [*doubled[:-1], doubled[-1][..., [k]]]) for k, unit in enumerate((1, 1j))]
    return parts if (1 - abs(square)) / 2 > NEGLIGIBLE_WEIGHT else parts[:1]


def overlap(bra: mps.State, ket: mps.State) -> complex:
    return mps.environments(bra, mps.identity(len(ket)), ket)[-1].item()


def minimax(plan: qg.Plan) -> Chebyshev:
    """The polynomial of the plan's degree that is smallest above its edge."""
    shape = plan.degree, plan.edge
    return PEAK * Chebyshev.interpolate(chebyshev_filter, plan.degree, args=shape)


if __name__ == "__main__":
    heading(
        "The Ising chain at β = 1",
        *("Sites", "Degree", "Infidelity", "Success", "Planned", "Emulated", "CPU seconds"),
    )
    for sites in map(int, sys.argv[1:] or (6, 10, 20, 40)):
        program = qg.compile_tfd(
            qg.models.tfim(sites), 1.0, construction="lean", warm_start="rotations"
        )
        plan, began = program.plan, time.process_time()
        found = filtered(program, getattr(plan, "polynomial", None) or minimax(plan))
        seconds, emulated = round(time.process_time() - began), ""
        if plan.source == "computed":
            result = program.simulate("emulate")
            emulated = f"{1 - result.fidelity:.3e}, {result.success_probability:.4f}"
        figures = f"{found.infidelity:.3e} ± {found.truncation:.0e}", f"{found.success:.4f}"
        planned = f"{plan.budget.total:.3e}, {plan.success_probability:.4f}"
        row(sites, plan.degree, *figures, planned, emulated, seconds)
