"""Choose how a sampler's factors are built."""

from qgibbs_circuits.constructions.evolved.fourier import FourierFitter
from qgibbs_circuits.constructions.evolved.windows import WindowFitter
from qgibbs_circuits.errors import TooLargeError
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.exact.gram import fewest_channels
from qgibbs_circuits.exact.jumps import Dynamics, Jumps
from qgibbs_circuits.exact.spectrum import BOHR_TOLERANCE, Spectrum
from qgibbs_circuits.plans.factors import DenseFactors
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.samplers.dll import DLL
from qgibbs_circuits.samplers.windowed import WindowedSampler

MAX_DILATED_QUBITS = 4

Fitter = FourierFitter | WindowFitter


def fitter_for(dynamics: Dynamics, lines: BohrLines) -> Fitter | None:
    """The Fourier weights or windows on offer, or None if no gates follow from the terms of H."""
    if isinstance(dynamics.sampler, WindowedSampler):
        fitter = WindowFitter(dynamics, dynamics.sampler, lines)
        return fitter if list(fitter.shapes()) else None
    if isinstance(dynamics.sampler, DLL):
        return FourierFitter(dynamics, dynamics.sampler, lines)
    return None


def check_dilatable(dynamics: Dynamics) -> None:
    """Refuse a dense dilation that is too large to build."""
    if dynamics.hamiltonian.num_qubits > MAX_DILATED_QUBITS:
        raise TooLargeError(
            f"No efficient circuit is known for the {dynamics.sampler.name} sampler on this "
            f"Hamiltonian, and its dense dilation is limited to {MAX_DILATED_QUBITS} qubits. "
            "Use a DLL or CKG sampler."
        )


def dense_factors(dynamics: Dynamics) -> DenseFactors:
    """The exact factors, for a dense dilation."""
    check_dilatable(dynamics)
    jumps = Jumps(
        Spectrum.of(dynamics.hamiltonian), dynamics.beta, dynamics.sampler, BOHR_TOLERANCE
    )
    matrices = jumps.spectrum.from_eigenbasis(fewest_channels(jumps.sharp(dynamics.couplings)))
    matrices.flags.writeable = False
    return DenseFactors(**vars(dynamics), grid=TimeGrid(0.0, ()), matrices=matrices)
