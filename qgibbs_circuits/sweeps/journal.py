"""Add rows to a sweep's file, so that an interruption at any moment loses none."""

import csv
import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from qgibbs_circuits.cells import to_cell
from qgibbs_circuits.disk import PathLike, check_destination, write_atomically
from qgibbs_circuits.errors import InputError, QGibbsError
from qgibbs_circuits.sweeps.columns import COLUMNS, Row, kind_of
from qgibbs_circuits.sweeps.lock import exclusive
from qgibbs_circuits.sweeps.reading import Sheet, column_name, read_sheet


@contextmanager
def open_journal(path: PathLike) -> Iterator["Journal"]:
    """The file at `path`, closed to other sweeps. It is not changed until a row is added."""
    target = check_destination(path)
    with exclusive(target):
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"Cannot write {os.fspath(path)}: it is read-only.")
        yield Journal(target)


class Journal:
    """A sweep's file. `rows` maps each point to its row."""

    _stamp: tuple[int, int] | None  # the size and time of the file when it was last seen
    _appendable: bool  # whether the file is in the form that we write

    def __init__(self, path: Path) -> None:
        self._path = path
        self._load()

    def add(self, row: Row) -> None:
        """Put `row` on the disk, in place of any earlier row of its point."""
        if self._stamp != self._current_stamp():  # someone has saved or removed the file
            self._load()
        for name in row:
            if kind_of(name) and name not in self._header:
                self._add_column(name)
        point = row["point"]
        self._lines[point] = [self._cells(row, *self._lines.get(point, [])[-1:])]
        if self._appendable and point not in self.rows:
            self._append(_encode(self._lines[point]))
        else:
            write_atomically(self._path, self._whole())
        self.rows[point], self._appendable, self._stamp = row, True, self._current_stamp()

    def _add_column(self, name: str) -> None:
        position = self._header.index("point")
        self._header.insert(position, name)
        for lines in self._lines.values():
            for cells in lines:
                cells.insert(position, "")
        self._appendable = False

    def _load(self) -> None:
        self._stamp = self._current_stamp()
        sheet, data = read_sheet(self._path) if self._stamp else (Sheet(), b"")
        names = [column_name(heading) for heading in sheet.header]

        # The file keeps its own columns and their order, but ours must end with the point.
        self._title, self._header = sheet.title, names + [n for n in COLUMNS if n not in names]
        order = list(range(len(self._header)))
        if [name for name in self._header if kind_of(name)][-1] != "point":
            order.append(order.pop(self._header.index("point")))
        self._header = [self._header[index] for index in order]

        self.rows: dict[str, Row] = {}
        self._lines: dict[str, list[list[str]]] = {}
        for row, cells in zip(sheet.rows, sheet.cells, strict=True):
            point, old = row["point"], [cells[i] if i < len(cells) else "" for i in order]
            self._lines.setdefault(point, []).append(self._cells(row, old))
            if row["status"] == "ok" or point not in self.rows:
                self.rows[point] = row
        self._appendable = data == self._whole()

    def _cells(self, row: Row, old: list[str] | None = None) -> list[str]:
        """The cells of `row`, with those of `old` in the columns that are not ours."""
        return [
            to_cell(row.get(name)) if kind_of(name) else kept
            for name, kept in zip(self._header, old or [""] * len(self._header), strict=True)
        ]

    def _whole(self) -> bytes:
        title = "".join(f"{line}\r\n" for line in self._title).encode()
        header = [to_cell(name) if kind_of(name) else name for name in self._header]
        return title + _encode([header]) + b"".join(map(_encode, self._lines.values()))

    def _append(self, data: bytes) -> None:
        try:
            with open(self._path, "ab") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise QGibbsError(
                f"Cannot write {self._path}: {error.strerror or error}. Its rows are kept. Remove "
                "the cause, and run the same sweep again to resume."
            ) from error

    def _current_stamp(self) -> tuple[int, int] | None:
        try:
            status = self._path.stat()
        except FileNotFoundError:
            return None
        return status.st_size, status.st_mtime_ns


def _encode(lines: Iterable[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(lines)
    return text.getvalue().encode()
