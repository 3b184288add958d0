"""Small tables, for a terminal or a notebook."""

import html
import sys
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

_SPELLINGS = {"♯": "#", "♭": "_flat", "ᵀ": "^T", "²": "^2", "†": "^dag", "±": "+/-", "√": "sqrt "}


class Table(NamedTuple):
    """The first entry of `header` is the title. Rows have equal lengths, and numbers align."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]


def text_tables(tables: Sequence[Table], notes: Sequence[str] = ()) -> str:
    """The notes, and then the tables one below the other, in letters that the console has."""
    indent = 2 + max(len(_printed(row[0])) for table in tables for row in table.rows)
    shown = [_text_table(table, indent) for table in tables if table.rows]
    return "\n\n".join([*(f"Note: {printable(note)}" for note in notes), *shown])


def printable(text: str) -> str:
    """`text`, with each character that the standard output cannot encode spelled in ASCII."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return "".join(c if c.isascii() or c.encode(encoding, "ignore") else _spelled(c) for c in text)


def _spelled(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and " LETTER " in name:
        letter = name.partition(" LETTER ")[2]
        return letter.title() if character.isupper() else letter.lower()
    return unicodedata.normalize("NFKC", character).encode("ascii", "backslashreplace").decode()


def html_tables(tables: Sequence[Table], notes: Sequence[str] = ()) -> str:
    """The notes, and then the tables side by side. All text is escaped."""
    shown = "".join(_html_table(table) for table in tables if table.rows)
    style = "display:flex;flex-wrap:wrap;gap:0 2em;align-items:flex-start"
    remarks = "".join(f"<p><b>Note:</b> {html.escape(note)}</p>" for note in notes)
    return f'{remarks}<div style="{style}">{shown}</div>'


def _text_table(table: Table, indent: int) -> str:
    lines = [list(map(printable, table.header))]
    lines += [[f"  {_printed(row[0])}", *map(_printed, row[1:])] for row in table.rows]
    for column, sample in enumerate(table.rows[0]):
        cells = [line for line in lines if column < len(line)]
        width = max(len(line[column]) for line in cells) if column else indent
        for line in cells:
            line[column] = format(line[column], f"{'<' if isinstance(sample, str) else '>'}{width}")
    return "\n".join("  ".join(line).rstrip() for line in lines)


def _html_table(table: Table) -> str:
    def cell(tag: str, value: object, sample: object, span: int = 1) -> str:
        side = "left" if isinstance(sample, str) else "right"
        spanning = f' colspan="{span}"' if span > 1 else ""
        return f'<{tag} style="text-align:{side}"{spanning}>{html.escape(_text(value))}</{tag}>'

    first = table.rows[0]
    span = len(first) // len(table.header)
    lines = [[cell("th", title, s, span) for title, s in zip(table.header, first, strict=False)]]
    lines += [[cell("td", value, value) for value in row] for row in table.rows]
    return f"<table>{''.join('<tr>' + ''.join(line) + '</tr>' for line in lines)}</table>"


def _printed(value: object) -> str:
    return printable(_text(value))


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e3 <= abs(value) < 1e15 else f"{value:.4g}"
    return f"{value:,}" if isinstance(value, int) else str(value)
