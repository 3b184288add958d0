"""U_𝔹 in the construction that a plan asks for."""

from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.encodings.factors import b_flat_transpose, b_sharp
from qgibbs_circuits.encodings.lean import b_lean
from qgibbs_circuits.encodings.stacked import b_stacked
from qgibbs_circuits.plans.factors import Factors
from qgibbs_circuits.plans.quadrature import Quadrature


def encode(factors: Factors, quadrature: Quadrature | None) -> BlockEncoding:
    """The paper's construction over `quadrature`, or the lean one if there is none."""
    if quadrature is None:
        return b_lean(factors)
    return b_stacked(b_sharp(factors), b_flat_transpose(factors), quadrature)
