"""Dense references to check circuits against. Their cost grows exponentially with size.

Superoperators are 4^n × 4^n arrays that act on `X.flatten("F")`. In every function, `sampler` is
a name or a `Sampler`; `couplings=None` means X, Y and Z on every site; and Bohr frequencies closer
than `tolerance` times the width of the spectrum count as equal.
"""

from qgibbs_circuits.exact.auxiliary import (
    auxiliary_evolution,
    auxiliary_gap,
    auxiliary_lindbladian,
)
from qgibbs_circuits.exact.dynamics import correlator
from qgibbs_circuits.exact.lindbladian import (
    bohr_frequencies,
    coherent_term,
    dirichlet_form,
    kossakowski_matrix,
    lindbladian,
)
from qgibbs_circuits.exact.parent import (
    b_flat,
    b_sharp,
    b_stacked,
    parent_gap,
    parent_hamiltonian,
)
from qgibbs_circuits.exact.thermal import gibbs_state, tfd_state, thermal_energy
from qgibbs_circuits.exact.thermodynamics import thermodynamics

__all__ = [
    "auxiliary_evolution",
    "auxiliary_gap",
    "auxiliary_lindbladian",
    "b_flat",
    "b_sharp",
    "b_stacked",
    "bohr_frequencies",
    "coherent_term",
    "correlator",
    "dirichlet_form",
    "gibbs_state",
    "kossakowski_matrix",
    "lindbladian",
    "parent_gap",
    "parent_hamiltonian",
    "tfd_state",
    "thermal_energy",
    "thermodynamics",
]
