"""The lean construction: the paper's 𝔹 at t = 0 alone, with one evolution for both factors."""

import math

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from qgibbs_circuits.constructions.evolved.construction import EvolvedConstruction
from qgibbs_circuits.encodings.block_encoding import BlockEncoding
from qgibbs_circuits.encodings.lean import b_lean
from qgibbs_circuits.plans.design import Design, Generator
from qgibbs_circuits.plans.factors import Factors, sharp_matrices
from qgibbs_circuits.plans.request import Request
from qgibbs_circuits.records.factors import read_factors
from qgibbs_circuits.records.values import Record


class LeanDesign(Design):
    """𝔹 stacks the factors, each with the weight 1/√2."""

    construction = "lean"

    @property
    def alpha(self) -> float:
        return math.sqrt(2) * self.factors.alpha

    def stack(self, generator: Generator) -> np.ndarray:
        factors = self.factors
        return sharp_matrices(factors, generator(factors.grid)) / (2 * factors.alpha)


class Lean(EvolvedConstruction):
    """See `b_lean`."""

    name = "lean"
    automatic = True

    def design(self, request: Request, factors: Factors, edge: float) -> Design:
        return LeanDesign(factors)

    def encode(self, design: Design) -> BlockEncoding:
        return b_lean(design.factors)

    def read(self, record: Record, hamiltonian: SparsePauliOp) -> Design:
        return LeanDesign(read_factors(record["factors"], hamiltonian))
