"""U_𝔹 of the local construction."""

import math

from qgibbs_circuits.encodings.block_encoding import BlockEncoding, Layout
from qgibbs_circuits.encodings.local.blueprint import Blueprint
from qgibbs_circuits.encodings.local.choice import best, shortlist
from qgibbs_circuits.plans.local_factors import LocalFactors


def b_local(factors: LocalFactors) -> BlockEncoding:
    """U_𝔹 with a block (I ⊗ B♯_j - (B♭_j)ᵀ ⊗ I)/√2 for each j, where each B♯_j is a Pauli sum.

    On a chain, ladder or grid, the registers "site" and "kind" choose a coupling, swaps fetch the
    window around it, and one LCU on that window serves every site. Elsewhere, or if it is cheaper,
    "jump" chooses the coupling for one LCU over the whole system. Values of those
    registers that choose no coupling have rows of zeros.

    `alpha` is √2 `factors.alpha` or a little more.
    """
    return encode_blueprint(best(shortlist(factors)), error=factors.error)


def encode_blueprint(blueprint: Blueprint, *, error: float = 0.0) -> BlockEncoding:
    """U_𝔹 in a given blueprint, for factors with this `error`."""
    layout = Layout(blueprint.sizes)
    return BlockEncoding(
        layout.circuit("b_local", "U_𝔹", [step for part in blueprint.parts for step in part]),
        input_projector=layout("term", blueprint.kind_register, "site", "digit", "branch"),
        output_projector=layout("term", "digit", "branch"),
        work=layout("work", "address"),
        alpha=math.sqrt(2) * blueprint.weights.alpha,
        error=math.sqrt(2) * (error + blueprint.weights.rounding),
    )
