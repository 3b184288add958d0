"""Parse OpenFermion's text form of a qubit or fermion operator. PennyLane once printed it too."""

import re
from collections.abc import Iterable

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.coefficients import parse_coefficient
from qgibbs_circuits.hamiltonians.formats.collector import TermCollector
from qgibbs_circuits.hamiltonians.formats.decoding import (
    Line,
    at_line,
    quote,
)
from qgibbs_circuits.hamiltonians.formats.labels import Label, ladder_label

HEADER = re.compile(r"(?:Qubit|Ising|Fermion|(Boson|Quad))Operator\s*:", re.IGNORECASE)

_TERM = re.compile(r"([^\[\]]*+)\[([^\[\]]*+)\]")
_FACTOR = re.compile(r"[IXYZ][0-9]{1,18}+(?!\S)")
_FACTORS = re.compile(rf"(?:\s*+{_FACTOR.pattern})*+\s*+")
_LADDERS = re.compile(r"(?:\s*+[0-9]{1,18}+\^?(?!\S))++\s*+")
_EXAMPLE = "A term looks like '0.5 [X0 Z1]'."


def read_openfermion(lines: Iterable[Line]) -> TermCollector:
    """Collect terms such as `0.5 [X0 Z1] +`, any number to a line."""
    terms = TermCollector("openfermion")
    rest = ""
    for number, line in lines:
        try:
            line = line.strip()
            if not terms and (header := HEADER.match(line)):
                if header[1]:
                    raise InputError(f"A {header[0][:-1]} is not read. Map it to qubits first.")
                line = line[header.end() :]
            limits.check_count(line.count("["), limits.MAX_TERMS, "terms")
            line, position = rest + line, 0
            while match := _TERM.match(line, position):
                terms.add(_label(match[2]), _coefficient(match[1]), number)
                position = match.end()
            rest = line[position:].strip()
            if rest not in ("", "+", "-"):
                raise InputError(f"{quote(rest)} is not a whole OpenFermion term. {_EXAMPLE}")
        except InputError as error:
            raise at_line(number, error) from None
    if terms and rest:
        raise at_line(number, f"The text ends after {rest!r}, so it looks truncated.")
    return terms


def _coefficient(text: str) -> complex:
    """Read what precedes a bracket: joining signs, then a number, which defaults to 1."""
    number = text.strip()
    body = re.sub(r"^[+\-\s]*", "", number)
    sign = (-1) ** number[: len(number) - len(body)].count("-")
    body = body.removesuffix("*").strip()
    if not body.endswith(")") and re.search(r"[^eE][-+].*[ijJ]$", body[-80:]):
        # Whether a leading minus covers both parts of -1+2j is ambiguous.
        raise InputError(f"Put the complex coefficient {quote(body)} in parentheses.")
    return sign * parse_coefficient(body or "1")


def _label(text: str) -> Label:
    """Only OpenFermion's own spellings, so that large files are read quickly."""
    limits.check_count(len(text), limits.MAX_LABEL_LENGTH, "characters in a label")
    words = text.upper().split()
    if _LADDERS.fullmatch(text):
        return ladder_label(words)
    if not _FACTORS.fullmatch(text.upper()):
        word = next(word for word in text.split() if not _FACTOR.fullmatch(word.upper()))
        raise InputError(f"{quote(word)} is not a Pauli letter and a qubit index. {_EXAMPLE}")
    return Label("".join([word[0] for word in words]), [int(word[1:]) for word in words])
