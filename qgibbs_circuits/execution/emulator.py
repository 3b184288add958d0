"""Emulate a program on the system and its copy alone.

The filter's polynomial is applied to the dense factors, with the Trotter steps that the gates take.
No gate of the filter is run, so this checks the plan and not the circuit.
"""

import numpy as np

from qgibbs_circuits.evaluators.output import heralded_output
from qgibbs_circuits.evaluators.trotter import DenseTrotter
from qgibbs_circuits.execution.results import SimulationResult, checked_result
from qgibbs_circuits.memory import require_amplitudes
from qgibbs_circuits.polynomials.fixed_point import amplification_factor
from qgibbs_circuits.warm_starts.preparation import Preparation


def emulate(preparation: Preparation) -> SimulationResult:
    """Emulate, and raise `FidelityError` unless the state is what the plan promises."""
    plan, hamiltonian = preparation.plan, preparation.plan.factors.hamiltonian
    side, sector = 2**hamiltonian.num_qubits, plan.factors.sector
    share = (sector.dimension / side) ** 2 if sector else 1
    require_amplitudes(
        2 * hamiltonian.num_qubits,
        copies=int(share * (8 * len(plan.factors.couplings) + 22)) + 8,
        task=f"The emulation is too large: a system of {hamiltonian.num_qubits} qubits",
        advice="Use a smaller system. resources() counts without simulating.",
    )
    columns = preparation.start.emulated.reshape(side**2, -1)
    if sector:  # the filter keeps to it, so whatever the start has outside is counted as an error
        columns = columns.astype(complex)
        inside = sector.confine(columns)
        filtered = heralded_output(DenseTrotter(hamiltonian, sector=sector), plan, inside)
        columns += sector.embed(filtered - inside)
    elif plan.has_filter:
        columns = heralded_output(DenseTrotter(hamiltonian), plan, columns)
    factor = amplification_factor(float(np.linalg.norm(columns) ** 2), plan.rounds)
    return checked_result(plan, factor * columns, "emulate")
