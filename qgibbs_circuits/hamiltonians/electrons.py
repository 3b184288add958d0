"""The number of particles as a molecule's file gives it."""

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.files import Source
from qgibbs_circuits.hamiltonians.sectors import Particles, spin_groups


def particles_of(
    source: Source | None, particles: int | tuple[int, ...] | str | None, name: str
) -> Particles | None:
    """Look up "file" and "file-spins", and put a number for each spin on the file's own qubits."""
    if isinstance(particles, str):
        word = check_choice("particles", particles, ("file", "file-spins"))
        particles = source and (source.electrons if word == "file" else source.spin_electrons)
        if particles is None:
            wanted, example = ("", "2") if word == "file" else (" of each spin", "1,1")
            raise InputError(
                f"{name} does not give the number of electrons{wanted}. State it, as in "
                f"--particles {example}."
            )
    if isinstance(particles, tuple) and source and source.spin_order:
        groups = spin_groups(source.hamiltonian.num_qubits)[source.spin_order]
        return dict(zip(groups, particles, strict=True))
    return particles
