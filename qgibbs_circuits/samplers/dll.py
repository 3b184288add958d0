"""The Ding-Li-Lin sampler."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.samplers.base import TOLERANCE, Sampler

_MAX_LOG_RESPONSE = 230.0  # keeps the square of the response finite


@dataclass(frozen=True)
class DLL(Sampler):
    """The sampler of Ding, Li and Lin.

    It has one jump operator B♯ = Σ_ν q(ν) e^{-βν/4} A_ν for each coupling A, where A_ν is the part
    of A that raises the energy by ν.

    Args:
        q: The weight, as a function of one Bohr frequency ν, with q(-ν) = conj(q(ν)).
            None lets the planner design the weight that needs the fewest gates.
    """

    q: Callable[[float], complex] | None = None

    def __post_init__(self) -> None:
        if self.q is not None and not callable(self.q):
            raise InputError(f"q must be a function of the Bohr frequency, not {self.q!r}.")

    @property
    def name(self) -> str:
        return "dll" if self.q is None else "dll-custom"

    @property
    def designed(self) -> bool:
        return self.name == "dll"

    def kossakowski(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        response = self.response(frequencies, beta)
        return np.outer(response, response.conj())

    def responses(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        return self.response(frequencies, beta)[None]

    def response(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        """F(ν) = q(ν) e^{-βν/4}. A designed weight aims for min(1, e^{-βν/2})."""
        if self.q is None:
            return np.exp(-np.maximum(beta * frequencies, 0) / 2)
        distinct, inverse = np.unique(frequencies, return_inverse=True)
        weights = _evaluate(self.q, distinct)
        with np.errstate(divide="ignore"):
            logarithm = np.log(np.abs(weights)) - beta * distinct / 4
        if logarithm.max() > _MAX_LOG_RESPONSE:
            raise InputError(
                f"q(ν) exp(-βν/4) overflows at ν = {distinct[logarithm.argmax()]:g}. "
                "Choose a q that falls at least as fast as exp(-β|ν|/4)."
            )
        phases = np.exp(1j * np.angle(weights)) if weights.imag.any() else np.sign(weights.real)
        return (np.exp(logarithm) * phases)[inverse].reshape(frequencies.shape)


class GaussianDLL(DLL):
    """q(ν) = exp(-(βν)²/8)."""

    name = "dll-gaussian"

    def response(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        scaled = np.clip(beta * frequencies, -1e100, 1e100)
        return np.exp(-(scaled**2) / 8 - scaled / 4)


class MetropolisDLL(DLL):
    """q(ν) = exp(-sqrt(1 + β²ν²)/4)."""

    name = "dll-metropolis"

    def response(self, frequencies: np.ndarray, beta: float) -> np.ndarray:
        scaled = beta * frequencies
        return np.exp(-(np.hypot(1, scaled) + scaled) / 4)


def _evaluate(q: Callable[[float], complex], frequencies: np.ndarray) -> np.ndarray:
    """q at the frequencies, after checking that it is finite and obeys detailed balance."""
    try:
        values, mirrored = (
            np.array([complex(q(nu)) for nu in sign * frequencies]) for sign in (1, -1)
        )
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(f"q must map one frequency to one number, but: {error}.") from error
    for index in np.flatnonzero(~np.isfinite(values + mirrored)):
        raise InputError(f"q is not finite at ν = ±{abs(frequencies[index]):g}.")
    defects = np.abs(mirrored - values.conj())
    if defects.max() > TOLERANCE * np.abs(values).max():
        raise InputError(
            "q must obey q(-ν) = conj(q(ν)) for detailed balance, but does not at "
            f"ν = {frequencies[defects.argmax()]:g}."
        )
    return values


NAMED = (DLL(), GaussianDLL(), MetropolisDLL())
