"""Keep rounding error from deciding between options that a symmetry makes equal."""


def significant(value: float, digits: int) -> float:
    """`value` to so many significant digits.

    >>> significant(0.1 + 0.2, 7) == significant(0.3, 7)
    True
    """
    return float(f"{value:.{digits - 1}e}")
