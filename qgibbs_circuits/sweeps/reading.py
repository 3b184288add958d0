"""Read a sweep's file, as it was written or as a spreadsheet saved it again."""

import codecs
import csv
import io
import re
from dataclasses import dataclass, field

from qgibbs_circuits.cells import from_cell
from qgibbs_circuits.disk import PathLike, reading
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.sweeps.columns import (
    COLUMNS,
    FIRST_RELEASE,
    FORMAT,
    IMPLIED,
    POINT_DIGITS,
    REQUIRED,
    Row,
    kind_of,
)

_HEADER_WITHIN = 20  # lines, which leaves room for a title
_OWN_HEADER = ",".join(COLUMNS)
_POINT = re.compile(f"p[0-9a-f]{{{POINT_DIGITS}}}")
_KEYWORDS = ("status", "plan_source", "point")  # compared by the package, so their case is folded
_FOREIGN = (
    "This is not the CSV file of a sweep: it has no column sweep_format. Choose another file."
)

_Record = tuple[int, list[str]]  # the line where it starts, and its cells


@dataclass
class Sheet:
    """All that a file holds. `cells` has the text of each of `rows`, under `header`."""

    title: list[str] = field(default_factory=list)
    header: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    cells: list[list[str]] = field(default_factory=list)


def read_sweep(path: PathLike) -> list[Row]:
    """The rows of a sweep's CSV file, as `sweep` returns them, in the order of the file.

    The file may still be growing, or have been saved again by a spreadsheet. A last line that was
    cut short is left out. Columns that this release does not know are returned as text.

    Raises:
        InputError: If the file is not a sweep's, or a cell is in doubt. It names the line.
    """
    return read_sheet(path)[0].rows


def read_sheet(path: PathLike) -> tuple[Sheet, bytes]:
    """The sheet in the file, and the file's content."""
    with reading(path) as file:
        data = file.read()
        return parse_sheet(data), data


def parse_sheet(data: bytes) -> Sheet:
    """The sheet in a file's content."""
    return _parse(_decode(data))


def column_name(heading: str) -> str:
    """The column that a heading stands for, whatever its case and spacing."""
    name = "_".join(heading.lower().split())
    if name in COLUMNS:
        return name
    return from_cell(heading, str) if kind_of(heading.strip()) else heading.strip()


def _decode(data: bytes) -> str:
    for encoding in ("utf-8", "utf-16-le", "utf-16-be"):
        start = data[:65536].decode(encoding, errors="replace")
        if re.search("sweep[_ ]format", start, re.IGNORECASE):
            break
    else:
        if data:
            raise InputError(_FOREIGN)
    try:
        # An incremental decoder holds back a last character that was cut in two.
        text = codecs.getincrementaldecoder(encoding)().decode(data)
    except UnicodeDecodeError as error:
        line = len((data[: error.start].decode(encoding) + ".").splitlines())
        raise InputError(
            f"Line {line} is not {encoding.upper()}, and the file does not name its code page. "
            "Save it as CSV UTF-8."
        ) from None
    return text.lstrip("\ufeff").rstrip("\0\x1a")  # a power cut can leave zeros at the end


def _parse(text: str) -> Sheet:
    if not text or (text.startswith("sweep_format,") and _OWN_HEADER.startswith(text)):
        return Sheet()
    lines = io.StringIO(text, newline="").readlines()
    start, delimiter, header = _find_header(lines)
    names = [column_name(heading) for heading in header]
    for name in [*COLUMNS, *filter(kind_of, names)]:
        if names.count(name) > 1 or (name in REQUIRED and name not in names):
            raise InputError(f"Line {start + 1} must have the column {name} exactly once.")
    if len(lines) > start + 1 and _is_torn(lines[-1], delimiter, names):
        lines.pop()

    records = [
        (line, cells)
        for line, cells in _records(lines, start + 1, delimiter)
        if any(cell.strip() for cell in cells) and cells != header  # files may have been joined
    ]
    comma = _has_decimal_commas(records, names)
    title = [line.rstrip("\r\n") for line in lines[:start] if not line.lower().startswith("sep=")]
    sheet = Sheet(title, header)
    for line, cells in records:
        if any(cell.strip() for cell in cells[len(names) :]):
            raise InputError(
                f"Line {line} has {len(cells)} cells under {len(names)} headings. Correct the "
                "line, or delete it to compute its point again."
            )
        sheet.cells.append((cells + [""] * len(names))[: len(names)])
        sheet.rows.append(_row(line, names, sheet.cells[-1], comma))
    return sheet


def _find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    for index, line in enumerate(lines[:_HEADER_WITHIN]):
        for delimiter in ",;\t|":
            cells = _split(line, delimiter)
            if len(cells) > 1 and "sweep_format" in map(column_name, cells):
                return index, delimiter, cells
    raise InputError(_FOREIGN)


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _is_torn(line: str, delimiter: str, names: list[str]) -> bool:
    """Whether the last line is the start of one of our rows. A whole row may lack its line end."""
    cells, point = _split(line, delimiter), names.index("point")
    if line.endswith(("\n", "\r")) or delimiter != "," or not cells:
        return False
    version = names.index("sweep_format")
    if cells[version:] in ([], [""]):  # it ends before the version, so it may be someone's note
        return not any(cell for n, cell in zip(names, cells, strict=False) if not kind_of(n))
    if cells[version] != str(FORMAT):
        return False
    return len(cells) <= point or (len(cells) == point + 1 and len(cells[point]) <= POINT_DIGITS)


def _records(lines: list[str], start: int, delimiter: str) -> list[_Record]:
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
    records, line = [], start + 1
    try:
        for cells in reader:
            records.append((line, cells))
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Line {line} is not valid CSV: {error}. Check its quotes.") from None
    return records


def _has_decimal_commas(records: list[_Record], names: list[str]) -> bool:
    """Whether some number has a comma that cannot be a thousands separator."""
    return any(
        re.fullmatch(r"-?\d*,\d+(e[+-]?\d+)?", cell.strip(), re.IGNORECASE)
        and not re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell.strip())
        for _, cells in records
        for name, cell in zip(names, cells, strict=False)
        if kind_of(name) is float
    )


def _row(line: int, names: list[str], cells: list[str], decimal_comma: bool) -> Row:
    row: Row = dict.fromkeys(COLUMNS)
    # The version comes first, since it says how to read the rest.
    for name, cell in sorted(zip(names, cells, strict=True), key=lambda p: p[0] != "sweep_format"):
        try:
            value = from_cell(cell, kind_of(name) or str, decimal_comma=decimal_comma)
        except ValueError as error:
            raise InputError(f"Line {line}: {name} must be {error}, not {cell!r}.") from None
        if name == "sweep_format" and value not in (None, FORMAT):
            raise InputError(
                f"Line {line} has sweep_format {value}, and this release reads only {FORMAT}. "
                "Upgrade qgibbs-circuits."
            )
        if name:
            row[name] = value.lower() if value and name in _KEYWORDS else value
    for name in REQUIRED:
        if row[name] is None or (name == "point" and not _POINT.fullmatch(row[name])):
            raise InputError(
                f"Line {line} is not a whole row: its {name} is missing or damaged. Delete the "
                "line, and the sweep computes its point again."
            )
    if row["written_by"] == FIRST_RELEASE:
        row |= {name: value for name, value in IMPLIED.items() if row[name] is None}
    return row
