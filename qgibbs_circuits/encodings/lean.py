"""U_𝔹 with one quadrature point, and one evolution that serves both factors."""

import math

from qiskit.circuit.library import HGate, ZGate

from qgibbs_circuits.encodings.block_encoding import BlockEncoding, Layout
from qgibbs_circuits.encodings.factor_blocks import Side, factor_block
from qgibbs_circuits.encodings.routing import routing
from qgibbs_circuits.gates.block import conjugate
from qgibbs_circuits.plans.factors import Factors, check_factors


def b_lean(factors: Factors) -> BlockEncoding:
    """U_𝔹 with block j equal to (I ⊗ B♯_j - (B♭_j)ᵀ ⊗ I)/√2, so that 𝔹†𝔹 is the paper's H_0.

    This is the matrix of `b_stacked(b_sharp(factors), b_flat_transpose(factors))` in fewer gates.
    U_(B♭)ᵀ is U_B♯ with H and the couplings transposed, so a branch qubit chooses the register and
    the transposition. The registers are system, copy, branch and the ancillas of `b_sharp`.
    """
    block = factor_block(check_factors(factors), Side.BOTH, "b_sharp_or_flat", "U_B♯ | U_(B♭)ᵀ")
    qubits = block.sizes["system"]
    layout = Layout({"system": qubits, "copy": qubits} | block.sizes)
    frame, route = routing(qubits)
    outer = [
        (frame, layout("system", "copy")),
        (HGate(), layout("branch")),
        (route, layout("system", "copy", "branch")),
    ]
    either_factor = block.gate.as_use_of("b_sharp", "b_flat_transpose")
    inner = [(ZGate(), layout("branch")), (either_factor, layout(*block.sizes))]
    return BlockEncoding(
        layout.circuit("b_lean", "U_𝔹", conjugate(outer, inner)),
        input_projector=layout(*block.ancillas, "branch"),
        output_projector=layout(*block.watched, "branch"),
        work=layout("work"),
        alpha=math.sqrt(2) * factors.alpha,
        error=math.sqrt(2) * factors.error,
    )
