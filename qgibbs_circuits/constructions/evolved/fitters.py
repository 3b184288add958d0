"""Choose how a sampler's factors are built."""

from qgibbs_circuits.constructions.evolved.fourier import MAX_TIME_QUBITS, FilterProblem
from qgibbs_circuits.constructions.evolved.windows import WindowProblem
from qgibbs_circuits.errors import PlanningError, TooLargeError
from qgibbs_circuits.evaluators.bohr import BohrLines
from qgibbs_circuits.exact.gram import fewest_channels
from qgibbs_circuits.exact.jumps import Dynamics, Jumps
from qgibbs_circuits.exact.spectrum import BOHR_TOLERANCE, Spectrum
from qgibbs_circuits.plans.factors import DenseFactors
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.samplers.base import Sampler
from qgibbs_circuits.samplers.dll import DLL
from qgibbs_circuits.samplers.windowed import WindowedSampler

MAX_DILATED_QUBITS = 4

Problem = FilterProblem | WindowProblem


def make_problem(dynamics: Dynamics, spectrum: Spectrum) -> Problem | None:
    """`problem_on` the lines of `spectrum`."""
    return problem_on(dynamics, BohrLines.of(spectrum, dynamics))


def problem_on(dynamics: Dynamics, lines: BohrLines) -> Problem | None:
    """The filters or windows on offer, or None if no gates follow from the terms of H."""
    if isinstance(dynamics.sampler, WindowedSampler):
        problem = WindowProblem(dynamics, dynamics.sampler, lines)
        return problem if list(problem.shapes()) else None
    if isinstance(dynamics.sampler, DLL):
        return FilterProblem(dynamics, dynamics.sampler, lines)
    return None


def no_plan(sampler: Sampler, beta: float, infidelity: float) -> PlanningError:
    """The error for a search that found nothing."""
    return PlanningError(
        f"No plan on up to {2**MAX_TIME_QUBITS} evolution times reaches an infidelity of "
        f"{infidelity:g} with the {sampler.name} sampler at beta = {beta:g}. Lower beta or raise "
        "the infidelity" + ("." if sampler.designed else ", or use sampler='dll'.")
    )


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
