"""Recognise the format of a text from its first lines, and hand it to that format's reader."""

import itertools
import re
from collections.abc import Iterator

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.alternating import alternates, read_alternating
from qgibbs_circuits.hamiltonians.formats.arrays import MATRIX_MARKET, read_matrix_market
from qgibbs_circuits.hamiltonians.formats.collector import NO_TERMS, TermCollector
from qgibbs_circuits.hamiltonians.formats.decoding import (
    Line,
    at_line,
    content_lines,
    plain_text,
    quote,
)
from qgibbs_circuits.hamiltonians.formats.delimited import (
    BRACKETED_AMOUNT,
    delimiter_of,
    read_delimited,
    split_row,
)
from qgibbs_circuits.hamiltonians.formats.dialects import (
    dialect_of,
    has_codes,
    read_codes,
    respelled,
)
from qgibbs_circuits.hamiltonians.formats.documents import read_document
from qgibbs_circuits.hamiltonians.formats.fcidump import NAMELIST, read_fcidump
from qgibbs_circuits.hamiltonians.formats.keys import refuse_key
from qgibbs_circuits.hamiltonians.formats.openfermion import HEADER, read_openfermion
from qgibbs_circuits.hamiltonians.formats.sums import read_sums
from qgibbs_circuits.hamiltonians.formats.titles import resembles_term

_ASSIGNMENT = re.compile(  # such as "H = " or a notebook's "Out[3]: ", but not the field "h = 0.5"
    r"(?i)\s*+(?:Out ?\[\d++\]:|(?:the )?(?:qubit[ _])?(?:(?-i:H) *+=|hamiltonian(?: *+[:=]| is:?)"
    r"|(?:h\w{0,20}|op|operator) *+=(?![-+\d.e\s]*+$)))\s*+"
)
_DOCUMENT = re.compile(r"""\s*+(?:\{|/\*|SparsePauliOp[.(]|\[\s*+(?:$|[\[{("'“])|\(\s*+["'])""")
_BRACKETED = re.compile(r"""[^\[;|"]*+(?<![=(IXYZ,])(?<!, )\[""")
_BRACKET_THEN_NUMBER = re.compile(r"\s*+[-+]?\s*+\[[^\[\]]*+\][^\[\d]*+\d[^\[]*+")
_BRACKETED_TERM = re.compile(r"(?i)\[\s*+(?:\]|[IXYZ]\d++[\s\]]|\d++\^)")
_PENNYLANE = re.compile(r"[IXYZy]\((?:\d|\[|\)|wires)|\((?:\(.{1,80}\)|[^()j]{1,80})\) \[")
_CELL = re.compile(rf'\d,\d|"|\t{BRACKETED_AMOUNT}$|^{BRACKETED_AMOUNT}\t')
_COMMA_FACTORS = re.compile(  # Paddle Quantum's "0.5 X0, Z1", whose commas separate no cells
    r"(?im)^[ \t]*+[-+]?[\d.][\d.e+-]*+[ \t]++[XYZ]\d++(?:, ?[XYZ]\d++)++[ \t]*+$"
)
_EXAMINED = 2000  # characters of each first line


def read_text(text: str, key: str | None) -> TermCollector:
    """Collect the terms of a text in any format. Titles above them become notes."""
    text = plain_text(text)
    if banner := MATRIX_MARKET.search(text, 0, _EXAMINED):
        refuse_key(key)
        return read_matrix_market(text, banner[1])
    if "," in text:
        text = _COMMA_FACTORS.sub(lambda term: term[0].replace(",", " "), text)
    head = _head(text)
    start = _start_of_terms(head)
    number, line = head[start]
    prefix = _ASSIGNMENT.match(line)
    column = prefix.end() if prefix else 0
    if _DOCUMENT.match(line, column):
        terms = read_document(text.split("\n", number - 1)[-1][column:], number, key)
    else:
        refuse_key(key)
        if dialect := dialect_of(line[column : column + _EXAMINED]):
            text = respelled(text, dialect)
        (_, line), *later = _head(text, number)
        first = [(number, line[column:]), *later]
        lines = itertools.chain(first[:1], content_lines(text, number + 1))
        terms = _read_lines(first, lines, has_cells=_has_cells(text, number))
        if dialect:
            terms.format, terms.order = dialect.format, dialect.order
            terms.notes += filter(None, [dialect.note])
    terms.notes[:0] = [
        f"Line {number} is passed over as a title: {quote(title.strip())}."
        for number, title in head[:start]
    ]
    return terms


def _head(text: str, first: int = 1) -> list[Line]:
    return list(itertools.islice(content_lines(text, first), limits.MAX_TITLE_LINES + 3))


def _start_of_terms(head: list[Line]) -> int:
    """The position of the first line that is not a title."""
    if not head:
        raise InputError(NO_TERMS)
    lines = [line for _, line in head[: limits.MAX_TITLE_LINES + 1]]
    doubtful = None
    for position, line in enumerate(lines):
        if line.lstrip().startswith("<Hamiltonian: terms="):
            raise at_line(head[position][0], "This is only a summary. Save print(H) instead.")
        if prefix := _ASSIGNMENT.match(line):
            line = line[prefix.end() :]
        row = delimiter_of(line)
        headed = HEADER.match(line.lstrip()) or NAMELIST.match(line) or (row and row[1])
        if headed or _DOCUMENT.match(line):
            return position
        if (
            row
            or _BRACKETED_TERM.search(line[:_EXAMINED])
            or re.fullmatch(r"\s*+[-+(]", line)
            or (line.lstrip().startswith(("[", "(")) and line.rstrip()[-1] not in "])")
            or resembles_term(line, even_half=False)
        ):
            return position if doubtful is None else doubtful
        if doubtful is None and resembles_term(line, even_half=True):
            doubtful = position
    if doubtful is None:
        raise at_line(
            head[0][0],
            f"{quote(lines[0].strip())} is not in a known format, and no terms follow it. "
            "Write terms like '0.5 [X0 Z1]' or '0.5 XIZ', or use CSV, JSON or HDF5.",
        )
    return doubtful


def _read_lines(head: list[Line], lines: Iterator[Line], *, has_cells: bool) -> TermCollector:
    first = next((line for _, line in head if line.strip() not in ("+", "-")), "")
    if NAMELIST.match(first):
        return read_fcidump(lines)
    if has_codes(head):
        return read_codes(lines)
    pennylane = any(_PENNYLANE.search(line[:_EXAMINED]) for _, line in head[:2])
    row = delimiter_of(first)
    if HEADER.match(first.lstrip()) or _is_bracketed(first, row):
        terms = read_openfermion(lines)
        terms.format = "pennylane" if pennylane else terms.format
        return terms
    if alternates(head):
        return read_alternating(lines)
    if row is None:
        # A damaged first row should still get the table reader's message.
        damaged = re.search(r"[,;](?=\s*+\S)", first) if not pennylane else None
        row = (";" if ";" in first else ",", False) if damaged else None
    if row and ((has_cells and not pennylane) or _needs_columns(first, *row)):
        return read_delimited(lines, row[0], has_header=row[1])
    tabbed = row is not None and row[0] == "\t"
    return read_sums(lines, "pennylane" if pennylane else "tsv" if tabbed else "text")


def _is_bracketed(line: str, row: tuple[str, bool] | None) -> bool:
    """Whether `line` has OpenFermion's layout, rather than brackets in a cell or a header."""
    if row and (row[1] or row[0] in ",;|"):
        return False
    return bool(_BRACKETED.match(line)) and not _BRACKET_THEN_NUMBER.fullmatch(line)


def _has_cells(text: str, first: int) -> bool:
    """Whether there are cells, such as 0,5 or quoted ones, that only the reader of tables knows."""
    if not any(mark in text for mark in ('"', ",", "\t(", ")\t")):
        return False
    return any(_CELL.search(line) for _, line in content_lines(text, first))


def _needs_columns(line: str, delimiter: str, has_header: bool) -> bool:
    """Plain pairs between blanks are read as a sum, which allows signs and uneven spacing."""
    if has_header or delimiter not in " \t":
        return True
    cells = [cell for cell in split_row(line, delimiter) if cell]
    return sum(bool(re.fullmatch(r"[-+]?[\d.][\d.eE+-]*+", cell)) for cell in cells) > 1
