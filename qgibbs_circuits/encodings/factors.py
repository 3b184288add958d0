"""U_B♯ and U_(B♭)ᵀ."""

from qgibbs_circuits.encodings.block_encoding import BlockEncoding, Layout
from qgibbs_circuits.encodings.factor_blocks import Side, factor_block
from qgibbs_circuits.plans.factors import Factors, check_factors


def b_sharp(factors: Factors) -> BlockEncoding:
    """U_B♯, which encodes Σ_j |j> ⊗ B♯_j. For DLL, B♯_j = Σ_ν q(ν) e^{-βν/4} (A_j)_ν.

    The system is on the lowest qubits, and j is in the register "jump". For CKG and Davies the
    register "frequency" is a second, lower index. Rows for unused values of j are zero.
    """
    return _encode(factors, Side.SHARP, "b_sharp", "U_B♯")


def b_flat_transpose(factors: Factors) -> BlockEncoding:
    """U_(B♭)ᵀ, which encodes Σ_j |j> ⊗ (B♭_j)ᵀ. For DLL, B♭_j = Σ_ν q(ν) e^{βν/4} (A_j)_ν.

    The registers are those of `b_sharp`.
    """
    return _encode(factors, Side.FLAT, "b_flat_transpose", "U_(B♭)ᵀ")


def _encode(factors: Factors, side: Side, name: str, label: str) -> BlockEncoding:
    block = factor_block(check_factors(factors), side, name, label)
    layout = Layout(block.sizes)
    return BlockEncoding(
        block.gate.on(layout.circuit(name, block.gate.label, [])),
        input_projector=layout(*block.ancillas),
        output_projector=layout(*block.watched),
        work=layout("work"),
        alpha=factors.alpha,
        error=factors.error,
    )
