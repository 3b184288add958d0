"""Small tables, for a terminal or a notebook."""

import html
from collections.abc import Sequence
from typing import NamedTuple


class Table(NamedTuple):
    """The first entry of `header` is the title. Rows have equal lengths, and numbers align."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]


def text_tables(tables: Sequence[Table], notes: Sequence[str] = ()) -> str:
    """The notes, and then the tables one below the other."""
    indent = 2 + max(len(_text(row[0])) for table in tables for row in table.rows)
    shown = [_text_table(table, indent) for table in tables if table.rows]
    return "\n\n".join([*(f"Note: {note}" for note in notes), *shown])


def html_tables(tables: Sequence[Table], notes: Sequence[str] = ()) -> str:
    """The notes, and then the tables side by side. All text is escaped."""
    shown = "".join(_html_table(table) for table in tables if table.rows)
    style = "display:flex;flex-wrap:wrap;gap:0 2em;align-items:flex-start"
    remarks = "".join(f"<p><b>Note:</b> {html.escape(note)}</p>" for note in notes)
    return f'{remarks}<div style="{style}">{shown}</div>'


def _text_table(table: Table, indent: int) -> str:
    lines = [list(table.header)]
    lines += [[f"  {_text(row[0])}", *map(_text, row[1:])] for row in table.rows]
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


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e3 <= abs(value) < 1e15 else f"{value:.4g}"
    return f"{value:,}" if isinstance(value, int) else str(value)
