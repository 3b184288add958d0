"""Values to cells and back, so that a spreadsheet neither runs nor reinterprets them."""

import re
from typing import Any

# Where a spreadsheet would see a formula, a number, a date or a truth value. Some locales split
# lines at semicolons, even within quotes, so a cell may also begin after one.
_ACTIVE = r"""(?=[\s"]*[=+\-@＝＋－＠']|\s*(?:[.,]?\d[\d\s.,:/%e+-]*|true|false)$)"""
_TO_GUARD = re.compile(rf"(^|;){_ACTIVE}", re.IGNORECASE)
_GUARDED = re.compile(rf"(^|;)'{_ACTIVE}", re.IGNORECASE)

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|nan)", re.IGNORECASE)
_TRUTH = {
    **dict.fromkeys(("true", "1", "yes", "wahr", "vrai", "verdadero", "vero", "waar"), True),
    **dict.fromkeys(("false", "0", "no", "falsch", "faux", "falso", "onwaar"), False),
}


def one_line(text: str) -> str:
    """`text` as a cell holds it: on one line, trimmed, and valid in UTF-8."""
    return _CONTROLS.sub(" ", text).strip().encode(errors="backslashreplace").decode()


def to_cell(value: object) -> str:
    """The cell for `value`. An apostrophe guards text that a spreadsheet would interpret.

    >>> to_cell("=1+1"), to_cell(-0.5), to_cell(None)
    ("'=1+1", '-0.5', '')
    """
    if isinstance(value, str):
        return _TO_GUARD.sub(r"\1'", one_line(value))
    return "" if value is None else str(value)


def from_cell(cell: str, kind: type, *, decimal_comma: bool = False) -> Any:
    """The value of a cell, or None if it is empty. A `ValueError` says what was expected."""
    cell = cell.strip()
    if not cell:
        return None
    if kind is str:
        return _GUARDED.sub(r"\1", cell)
    if kind is bool:
        if cell.lower() not in _TRUTH:
            raise ValueError("True or False")
        return _TRUTH[cell.lower()]

    number = cell.replace("−", "-")
    if decimal_comma:
        number = number.translate(str.maketrans(",.", ".,"))
    if not _NUMBER.fullmatch(number):
        mark = "comma" if decimal_comma else "point"
        raise ValueError(f"a plain number with a decimal {mark} and no thousands separator")
    if kind is float:
        return float(number)
    if number.isdecimal():
        return int(number)
    if number.endswith(".000") or not float(number).is_integer():  # 1.000 may mean a thousand
        raise ValueError("a whole number with no thousands separator")
    return int(float(number))
