"""The numbers that fix the factors B♯ and B♭, for each way of building them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace

import numpy as np

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.exact.jumps import Dynamics
from qgibbs_circuits.exact.spectrum import Spectrum
from qgibbs_circuits.hamiltonians.couplings import stack_norm
from qgibbs_circuits.plans.time_grid import TimeGrid
from qgibbs_circuits.samplers.dll import DLL
from qgibbs_circuits.samplers.windowed import Window, WindowedSampler


@dataclass(frozen=True, kw_only=True, repr=False)
class Factors(Dynamics, ABC):
    """What the builders need for U_B♯ and U_(B♭)ᵀ. `design_factors` and `Plan.factors` give one.

    Attributes:
        hamiltonian: H.
        beta: The inverse temperature.
        sampler: The sampler.
        couplings: The A_j.
        sector: The states of fixed particle number that the factors are meant for, if any.
        grid: The evolution times, with their Trotter step.
        error: sqrt(Σ ‖encoded B♯ - exact B♯‖²): computed with dense matrices, but estimated in a
            plan whose source is not "computed". For designed weights, the reference is the same
            weights without Trotter error.
        objective: The name of the cost by which the builders choose among syntheses.
    """

    grid: TimeGrid
    error: float = 0.0
    objective: str = "cx"

    def __post_init__(self) -> None:
        if self.sector and not self.grid.conserving:
            object.__setattr__(self, "grid", replace(self.grid, conserving=True))

    @property
    @abstractmethod
    def alpha(self) -> float:
        """The subnormalisation of U_B♯ and U_(B♭)ᵀ."""

    @property
    def scalable(self) -> bool:
        """Whether the gates come from the terms of H, and not from dense matrices."""
        return True

    def defect(self, frequencies: np.ndarray) -> np.ndarray:
        """At each Bohr frequency ν ≥ 0, the square of the violation of detailed balance."""
        uphill, downhill = self._responses(frequencies), self._responses(-frequencies)
        balanced = np.exp(-self.beta * frequencies / 2) * downhill.conj()
        return (np.abs(uphill - balanced) ** 2).sum(axis=0)

    def misfit(self, frequencies: np.ndarray) -> np.ndarray:
        """At each ν ≥ 0, the mean square distance to the sampler's own response at ±ν."""
        misses = self._misses(np.r_[frequencies, -frequencies])
        return (np.abs(misses) ** 2).reshape(2, -1).mean(axis=0)

    def _responses(self, bohr: np.ndarray) -> np.ndarray:
        """The coefficient of A_ν in each B♯ of one coupling, arranged so that B♭ = (B♯)†.

        Factors that are exact have no defect, and need not give any.
        """
        return np.zeros((0, len(bohr)))

    def _misses(self, bohr: np.ndarray) -> np.ndarray:
        return np.zeros(len(bohr))

    @abstractmethod
    def _sharp(self, spectrum: Spectrum) -> np.ndarray:
        """The stack of dense B♯ if evolutions follow `spectrum`, arranged so that B♭ = (B♯)†."""

    @abstractmethod
    def _reference(self, exact: Spectrum) -> np.ndarray:
        """What `_sharp` approximates."""

    def __repr__(self) -> str:
        build = self.grid if self.scalable else "dense, not scalable"
        return (
            f"<Factors: {self.sampler.name}, {len(self.couplings)} couplings, {build}, "
            f"alpha={self.alpha:.4g}, error={self.error:.2g}>"
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class FourierFactors(Factors):
    """B♯_j = Σ_k weights[k] e^{iHt_k} A_j e^{-iHt_k}."""

    sampler: DLL
    weights: tuple[complex, ...]

    @property
    def alpha(self) -> float:
        return float(np.abs(self.weights).sum()) * stack_norm(self.couplings)

    def _responses(self, bohr: np.ndarray) -> np.ndarray:
        return (np.exp(1j * np.outer(bohr, self.grid.times)) @ self.weights)[None]

    def _misses(self, bohr: np.ndarray) -> np.ndarray:
        if self.sampler.designed:
            return np.zeros(len(bohr))
        return self._responses(bohr)[0] - self.sampler.response(bohr, self.beta)

    def _sharp(self, spectrum: Spectrum) -> np.ndarray:
        return spectrum.weigh(spectrum.matrices(self.couplings), fourier_response(self, spectrum))

    def _reference(self, exact: Spectrum) -> np.ndarray:
        if self.sampler.designed:
            return self._sharp(exact)
        response = self.sampler.response(exact.bohr_frequencies, self.beta)
        return exact.weigh(exact.matrices(self.couplings), response)


@dataclass(frozen=True, kw_only=True, repr=False)
class WindowFactors(Factors):
    """One B♯ for each coupling and each frequency of `window`."""

    sampler: WindowedSampler
    window: Window

    @property
    def alpha(self) -> float:
        return max(self.window.amplitudes) * stack_norm(self.couplings)

    def _responses(self, bohr: np.ndarray) -> np.ndarray:
        return self.window.mixed(self.window.responses(self.grid.times, bohr))

    def _misses(self, bohr: np.ndarray) -> np.ndarray:
        rates = self.sampler.rates(bohr, self.beta)
        return np.linalg.norm(self._responses(bohr), axis=0) - np.sqrt(rates)

    def _sharp(self, spectrum: Spectrum) -> np.ndarray:
        return self._stack(spectrum, self._responses(spectrum.bohr_frequencies.ravel()))

    def _reference(self, exact: Spectrum) -> np.ndarray:
        bohr = exact.bohr_frequencies.ravel()
        responses = self.sampler.exact_responses(self.window, bohr, self.beta)
        return self._stack(exact, self.window.mixed(responses))

    def _stack(self, spectrum: Spectrum, responses: np.ndarray) -> np.ndarray:
        shape = spectrum.vectors.shape
        couplings = spectrum.matrices(self.couplings)[:, None]
        return spectrum.weigh(couplings, responses.reshape(-1, *shape)).reshape(-1, *shape)


@dataclass(frozen=True, kw_only=True, repr=False)
class DenseFactors(Factors):
    """The B♯ as dense matrices, recombined into at most 4^n of them. Not scalable."""

    matrices: np.ndarray = field(compare=False)

    @property
    def alpha(self) -> float:
        return float(np.linalg.norm(np.vstack(list(self.matrices)), ord=2))

    @property
    def scalable(self) -> bool:
        return False

    def _sharp(self, spectrum: Spectrum) -> np.ndarray:
        kept = spectrum.sector.indices if spectrum.sector else slice(None)
        return self.matrices[:, kept][:, :, kept]

    def _reference(self, exact: Spectrum) -> np.ndarray:
        return self._sharp(exact)


def check_factors(factors: Factors) -> Factors:
    """Return `factors` if the builders can take them."""
    if not isinstance(factors, Factors):
        raise InputError(
            f"Expected Factors, not {type(factors).__name__}. Call design_factors(H, beta) first."
        )
    return factors


def fourier_response(factors: FourierFactors, spectrum: Spectrum) -> np.ndarray:
    """F(E_a - E_b), by which each B♯ differs from its coupling in the eigenbasis."""
    waves = np.exp(1j * np.outer(spectrum.energies, factors.grid.times))
    return (waves * factors.weights) @ waves.conj().T


def sharp_matrices(factors: Factors, spectrum: Spectrum) -> np.ndarray:
    """The stack of dense B♯, each the adjoint of its B♭, if the evolutions follow `spectrum`."""
    return factors._sharp(spectrum)


def factor_error(factors: Factors, built: Spectrum, exact: Spectrum) -> float:
    """`Factors.error`, if the evolutions follow `built` and H has the spectrum `exact`."""
    differences = factors._sharp(built) - factors._reference(exact)
    return float(np.linalg.norm(np.linalg.norm(differences, ord=2, axis=(1, 2))))
