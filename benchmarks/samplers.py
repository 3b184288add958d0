"""Gap, degree and CX for each sampler, and for each construction."""

from tables import heading, row

import qgibbs_circuits as qg

SAMPLERS = ("dll", "dll-gaussian", "dll-metropolis", "ckg", "ckg-metropolis", "davies")
MODELS = {
    "Ising, 3 sites": qg.models.tfim(3),
    "Heisenberg, 3 sites": qg.models.heisenberg(3),
    "Hubbard, 2 sites": qg.models.hubbard(2, mu=2),
    "SYK, 6 Majoranas, j = 4": qg.models.syk(6, j=4, seed=1),
}


def main() -> None:
    heading("Gap / degree / CX: lean, Bell start, infidelity 1e-3", "Model", "β", *SAMPLERS)
    for name, hamiltonian in MODELS.items():
        for beta in (0.5, 1.5):
            cells = []
            for sampler in SAMPLERS:
                program = qg.compile_tfd(
                    hamiltonian, beta, sampler=sampler, construction="lean", warm_start="bell"
                )
                plan, gates = program.plan, program.resources().two_qubit_gates
                label = "" if plan.scalable else " (dense)"
                cells.append(f"{plan.gap:#.2g} / {plan.degree} / {gates:,}{label}")
            row(name, beta, *cells)

    builds = [("lean", "dll"), ("paper", "dll"), ("paper", "dll-gaussian")]
    heading(
        "CX on the Ising chain, J = h = β = 1, Bell start, infidelity 1e-3",
        *("Sites", *(", ".join(build) for build in builds)),
    )
    for sites in (2, 3, 4):
        programs = (
            qg.compile_tfd(qg.models.tfim(sites), 1.0, construction=c, sampler=s, warm_start="bell")
            for c, s in builds
        )
        row(sites, *(program.resources().two_qubit_gates for program in programs))


if __name__ == "__main__":
    main()
