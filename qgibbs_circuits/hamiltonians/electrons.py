"""The number of particles as a molecule's file gives it."""

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.files import Source
from qgibbs_circuits.hamiltonians.sectors import Particles, spin_groups

_WORDS = {
    "file": ("electrons", "the number of electrons", "2"),
    "file-spins": ("spin_electrons", "the number of electrons of each spin", "1,1"),
}


def particles_of(
    source: Source | None, particles: int | tuple[int, ...] | str | None, name: str
) -> Particles | None:
    """Look up "file" and "file-spins", and put a number for each spin on the file's own qubits."""
    if isinstance(particles, str):
        particles = _stated(source, check_choice("particles", particles, _WORDS), name)
    if isinstance(particles, tuple) and source and source.spin_order:
        groups = spin_groups(source.hamiltonian.num_qubits)[source.spin_order]
        return dict(zip(groups, particles, strict=True))
    return particles


def _stated(source: Source | None, word: str, name: str) -> int | tuple[int, ...]:
    attribute, wanted, example = _WORDS[word]
    if (found := getattr(source, attribute, None)) is None:
        raise InputError(f"{name} does not give {wanted}. State it, as in --particles {example}.")
    return found
