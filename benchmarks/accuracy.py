"""The infidelity on plain Aer against the request. Exits with 1 if a request is missed."""

import sys

import plain_aer
from random_models import dense_chain, sparse_chain
from tables import heading, row

import qgibbs_circuits as qg

CASES = {
    "random chain, 2 sites": (dense_chain(2, seed=1), 3.0),
    "random chain, 3 sites": (sparse_chain(3, seed=2), 1.0),
    "Heisenberg ring, 3 sites (degenerate)": (qg.models.heisenberg(3, periodic=True), 1.0),
    "Ising, 3 sites, h = 0 (diagonal)": (qg.models.tfim(3, h=0), 1.0),
    "Ising, 3 sites, h = 0.1 (metastable)": (qg.models.tfim(3, h=0.1), 2.0),
    "Hubbard, 2 sites, half filling": (qg.models.hubbard(2, mu=2), 1.0),
    "SYK, 6 Majoranas": (qg.models.syk(6, seed=1), 10.0),
}
REQUESTS = [10.0**-digits for digits in range(1, 7)]


def main() -> int:
    heading("CX for each request, Bell start", "Model", "β", *(f"{r:.0e}" for r in REQUESTS))
    worst = drift = 0.0
    for name, (hamiltonian, beta) in CASES.items():
        counts = []
        for request in REQUESTS:
            program = qg.compile_tfd(
                hamiltonian, beta, infidelity=request, construction="lean", warm_start="bell"
            )
            outcome = plain_aer.run(program.circuit, hamiltonian, beta)
            counts.append(outcome.cx)
            worst = max(worst, outcome.infidelity / request)
            drift = max(drift, abs(outcome.success / program.plan.overlap - 1))
        row(name, f"{beta:g}", *counts)
    print(f"\nThe largest infidelity is {worst:.2f} of its request.")
    print(f"The success probability is within {drift:.1%} of the overlap.")
    return 0 if worst <= 1 else 1


if __name__ == "__main__":
    sys.exit(main())
