"""Gate counts against their targets, and where the gates go. Exits with 1 if a target is missed."""

import sys
from dataclasses import replace
from functools import partial
from unittest import mock

import plain_aer
from published import four_qubit_models
from tables import heading, row

import qgibbs_circuits as qg
from qgibbs_circuits.objectives import OBJECTIVES
from qgibbs_circuits.objectives.cx import CX

TARGETS = {2: 1_000, 3: 2_800, 4: 5_700, 5: 11_500}
PARTS = ("evolution", "routing", "couplings", "projector phases")

lean = partial(qg.compile_tfd, construction="lean")


def ising_targets() -> bool:
    heading(
        "Ising chain, J = h = β = 1",
        *("Sites", "Qubits", "Degree", "CX", "Target", "Infidelity", "Success"),
        *("CX at 1e-6", "Ratio", "Default start, per success"),
    )
    met = True
    for sites, target in TARGETS.items():
        hamiltonian = qg.models.tfim(sites)
        program = lean(hamiltonian, 1.0, warm_start="bell")
        outcome = plain_aer.run(program.circuit, hamiltonian, 1.0)
        precise = lean(hamiltonian, 1.0, warm_start="bell", infidelity=1e-6)
        precise.simulate()  # raises if the infidelity is missed
        gates = precise.resources().two_qubit_gates
        default = qg.compile_tfd(hamiltonian, 1.0).resources().two_qubit_gates_per_success
        row(
            *(sites, program.resources().qubits, program.plan.degree, outcome.cx, target),
            *(f"{outcome.infidelity:.1e}", f"{outcome.success:.3f}"),
            *(gates, f"{gates / outcome.cx:.1f}", round(default)),
        )
        met &= outcome.cx <= target and outcome.infidelity <= 1e-3 and gates <= 6 * outcome.cx
        met &= sites != 4 or default <= 2_000
    return met


def other_models() -> None:
    heading(
        "From Bell pairs at β = 1",
        *("Model", "CX", *PARTS, "Without the search", "Ladders alone", "CX at 1e-6", "Ratio"),
    )
    for name, hamiltonian in four_qubit_models().items():

        def count(infidelity: float = 1e-3, hamiltonian=hamiltonian, **changes) -> qg.Resources:
            with mock.patch.dict(OBJECTIVES, cx=replace(CX, **changes)):
                program = lean(hamiltonian, 1.0, infidelity=infidelity, warm_start="bell")
                program.simulate()
                return program.resources()

        found, precise = count(), count(1e-6).two_qubit_gates
        total = found.two_qubit_gates
        row(
            *(name, total, *(f"{found.breakdown[part] / total:.0%}" for part in PARTS)),
            count(network_methods=("rustiq",)).two_qubit_gates,
            count(network_methods=()).two_qubit_gates,
            *(precise, f"{precise / total:.1f}"),
        )


if __name__ == "__main__":
    all_met = ising_targets()
    other_models()
    print("\nEvery target is met." if all_met else "\nA target is MISSED.")
    sys.exit(not all_met)
