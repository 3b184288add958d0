"""Checks of arguments, with errors that name the argument."""

import difflib
import math
from collections.abc import Collection, Iterable
from numbers import Integral, Real

import numpy as np

from qgibbs_circuits.errors import InputError


def check_real(name: str, value: object, *, minimum: float = -math.inf) -> float:
    """Return `value` as a finite float of at least `minimum`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite real number, not {value!r}.")
    number = float(value)
    if number < minimum:
        rule = "must not be negative" if minimum == 0 else f"must be at least {minimum:g}"
        raise InputError(f"{name} {rule}, but is {number:g}.")
    return number


def check_positive(name: str, value: object) -> float:
    """Return `value` as a finite float above 0."""
    if (number := check_real(name, value)) <= 0:
        raise InputError(f"{name} must be positive, but is {number:g}.")
    return number


def check_fraction(name: str, value: object, *, minimum: float = 0.0) -> float:
    """Return `value` as a float strictly between 0 and 1, and of at least `minimum`."""
    number = check_real(name, value)
    if not 0 < number < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, but is {number:g}.")
    return check_real(name, number, minimum=minimum)


def check_integer(name: str, value: object, *, minimum: float = -math.inf) -> int:
    """Return `value` as an int of at least `minimum`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be an integer, not {value!r}.")
    check_real(name, value, minimum=minimum)
    return int(value)


def check_seed(seed: object) -> int | None:
    """Return `seed` as an int that is not negative, or None."""
    return None if seed is None else check_integer("seed", seed, minimum=0)


def check_reals(name: str, values: Iterable[float]) -> np.ndarray:
    """One finite number or several, as an array."""
    several = np.iterable(values) and not isinstance(values, str)
    listed = list(values) if several else [np.asarray(values, dtype=object).item()]
    if not listed:
        raise InputError(f"{name} is empty. Give at least one value.")
    return np.array([check_real(f"Each of {name}", value) for value in listed])


def numeric_array(name: str, values: object) -> np.ndarray:
    """`values` as a complex array."""
    try:
        return np.array(values, dtype=complex)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of numbers.") from None


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    """Return `value` if it is one of `choices`; otherwise suggest the nearest one."""
    if isinstance(value, str) and value in choices:
        return value
    nearest = difflib.get_close_matches(str(value).lower(), choices, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    listed = "" if nearest and len(choices) > 30 else f" Choose from: {', '.join(choices)}."
    raise InputError(f"Unknown {name} {value!r}.{hint}{listed}")
