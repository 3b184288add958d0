"""Respell other frameworks' printouts in the grammar of the text readers, line for line."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats.coefficients import REAL, parse_coefficient
from qgibbs_circuits.hamiltonians.formats.collector import LEFT_TO_RIGHT, QISKIT, TermCollector
from qgibbs_circuits.hamiltonians.formats.decoding import Line, at_line, quote
from qgibbs_circuits.hamiltonians.formats.labels import Label

_PAIR = rf"\( *+([-+]?{REAL}) *+, *+(?:\+|(-))?({REAL}) *+\)"
_BRACKETED = rf"(?i:\[([-+]?{REAL}[-+]{REAL}j)\])"
_CODES = re.compile(rf"\s*+([-+]?{REAL})((?:\s++[0-3])++)")
_LETTERS = str.maketrans("0123", "IXYZ")


class Dialect(NamedTuple):
    """A spelling that `mark` finds in the first line of terms, and `pattern` throughout."""

    format: str
    mark: str
    pattern: str
    replacement: str
    order: str = QISKIT
    note: str = ""


_DIALECTS = (
    Dialect(
        "cirq",
        r"(?i)[XYZ]\(q\(",
        r"(?i)\(q(\([\d, ]++\))\)",
        r"\1",
        note="Cirq prints coefficients to 3 decimals. Its to_json keeps them all.",
    ),
    Dialect("xacc", rf"(?i)^\s*+{_PAIR} *+(?:[XYZ]\d|I\b|[\d+]|$)", _PAIR, r"(\1+\2\3j)"),
    Dialect("cuda-q", rf"^\s*+{_BRACKETED}", _BRACKETED, r"(\1)", LEFT_TO_RIGHT),
)


def dialect_of(line: str) -> Dialect | None:
    """The dialect of a text whose terms start with `line`."""
    return next((dialect for dialect in _DIALECTS if re.search(dialect.mark, line)), None)


def respelled(text: str, dialect: Dialect) -> str:
    """`text` in the common grammar."""
    return re.sub(dialect.pattern, dialect.replacement, text).replace("+-", "-")


def has_codes(lines: Sequence[Line]) -> bool:
    """Whether the first lines are like QuEST's `0.5 1 0 3`, which is 0.5 X0 Z2."""
    return all(_CODES.fullmatch(line) for _, line in lines[:2])


def read_codes(lines: Iterable[Line]) -> TermCollector:
    """Collect such terms, unless they could as well be a matrix or the edges of a graph."""
    terms, rows = TermCollector("quest"), []
    for number, line in lines:
        try:
            if not (row := _CODES.fullmatch(line)):
                raise InputError(f"{quote(line)} is not a coefficient and QuEST's codes 0 to 3.")
            rows.append((row[1], "".join(row[2].split())))
            terms.add(Label(rows[-1][1].translate(_LETTERS), None), parse_coefficient(row[1]))
        except InputError as error:
            raise at_line(number, error) from None
    square = all(len(codes) + 1 == len(rows) for _, codes in rows)
    table = np.array([[parse_coefficient(c), *map(int, codes)] for c, codes in rows if square])
    if all(c.isdecimal() for c, _ in rows) or (square and (table == table.T).all()):
        raise InputError(
            "These numbers may be QuEST's codes, a matrix or a graph. Write the terms like "
            "'0.5 X0 Z2', or save a matrix with numpy.save."
        )
    terms.order = LEFT_TO_RIGHT
    terms.note("The numbers 0 to 3 are read as QuEST's codes for I, X, Y and Z.")
    return terms
