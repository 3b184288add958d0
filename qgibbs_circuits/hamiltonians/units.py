"""Turn a temperature in kelvin into β, for the unit in which H is given."""

import math

from scipy import constants

from qgibbs_circuits.arguments import check_choice, check_real
from qgibbs_circuits.errors import InputError

_HARTREE = constants.value("Hartree energy")
_JOULES = {
    "hartree": _HARTREE,
    "Ha": _HARTREE,
    "rydberg": _HARTREE / 2,
    "eV": constants.eV,
    "meV": 1e-3 * constants.eV,
    "cm^-1": 100 * constants.h * constants.c,
    "kJ/mol": 1e3 / constants.N_A,
    "kcal/mol": 1e3 * constants.calorie / constants.N_A,
    "J": 1.0,
    "K": constants.k,
    "Hz": constants.h,
    "kHz": 1e3 * constants.h,
    "MHz": 1e6 * constants.h,
    "GHz": 1e9 * constants.h,
    "THz": 1e12 * constants.h,
    "rad/s": constants.hbar,
}
_SPELLINGS = {"cm-1": "cm^-1", "1/cm": "cm^-1", "kelvin": "K", "joule": "J"} | {
    name.lower(): name for name in _JOULES
}
_OTHER_PREFIXES = ("MeV", "mHz")  # in lower case, these would pass for meV and MHz


def beta_from_kelvin(kelvin: float, *, unit: str) -> float:
    """β = 1/(k_B T), in the inverse of the unit in which the coefficients of H are given.

    Args:
        kelvin: The temperature T.
        unit: "hartree", "rydberg", "eV", "meV", "cm^-1", "kJ/mol", "kcal/mol", "J" or "K". A
            frequency f in "Hz", "kHz", "MHz", "GHz" or "THz" is the energy hf, and an angular
            frequency ω in "rad/s" is ħω.

    >>> round(beta_from_kelvin(300, unit="hartree"), 2)
    1052.58
    """
    temperature = check_real("The temperature in kelvin", kelvin)
    if isinstance(unit, str) and unit not in _OTHER_PREFIXES:
        unit = _SPELLINGS.get(unit.lower(), unit)
    energy = _JOULES[check_choice("unit", unit, _JOULES)] / constants.k
    if temperature <= 0 or math.isinf(energy / temperature):
        raise InputError(f"The temperature must be above 0 K, but is {temperature:g} K.")
    return energy / temperature
