"""One column of a sweep against another."""

import itertools
import math
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

from qgibbs_circuits.arguments import check_choice
from qgibbs_circuits.disk import PathLike
from qgibbs_circuits.errors import InputError
from qgibbs_circuits.extras import import_extra
from qgibbs_circuits.sweeps.columns import COLUMNS, REQUEST, Row, kind_of, observable_columns
from qgibbs_circuits.sweeps.reading import read_sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TITLES = {"beta": "β", "t_gates": "T gates"}
_OBSERVABLE = "observable["
_MARKERS = {"computed": "o", "estimated": "^", "stated": "s"}
_AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}
_MAX_NAME = 36  # characters; a long path would leave the axes no room
_LOGARITHMIC_FROM = 30  # the ratio of the largest value to the smallest


def sweep(
    rows_or_path: Iterable[Mapping[str, Any]] | PathLike,
    *,
    x: str = "system_qubits",
    y: str = "two_qubit_gates",
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw `y` against `x`, with a line for each combination of the rest of the request.

    Computed rows have filled markers and solid lines. Estimated and stated rows have open markers
    and dashed lines. A cross marks a dense dilation. The legend counts the rows that lack a value,
    and those whose plan has notes.

    Args:
        rows_or_path: What `qg.sweep` returned, or its file.
        x: A numeric column.
        y: A numeric column. For "observable[name]", bars show the bound on its error.
        ax: Where to draw. The default is a new figure.
    """
    rows = _rows(rows_or_path)
    numeric = [name for name in (rows[0] if rows else COLUMNS) if kind_of(name) in (int, float)]
    for column in (x, y):
        check_choice("numeric column", column, numeric)
    drawn = [row for row in rows if all(_is_finite(row[column]) for column in (x, y))]
    if not drawn:
        hint = " Sweep with simulate='aer'." if {x, y} & {"fidelity", "energy"} else ""
        raise InputError(f"None of the {len(rows)} rows has both {x} and {y}.{hint}")
    pyplot = import_extra("matplotlib.pyplot", "notebooks", "Plotting a sweep")
    axes = pyplot.subplots(figsize=(8, 4.5), layout="constrained")[1] if ax is None else ax

    series = _series(drawn, x, y)
    colours = pyplot.get_cmap("tab10" if len(series) <= 10 else "tab20").colors
    if len(series) > len(colours):
        colours = pyplot.get_cmap("turbo", len(series))(range(len(series)))
    legend = []
    for colour, (label, members) in zip(colours, series, strict=False):
        _draw(axes, sorted(members, key=lambda row: row[x]), x, y, colour)
        legend.append((pyplot.Line2D([], [], color=colour), label))
    for source in dict.fromkeys(map(_source, drawn)):
        legend.append((pyplot.Line2D([], [], **_marker(source, "black")), source))
    if any(map(_is_dense, drawn)):
        legend.append((pyplot.Line2D([], [], **_cross("black")), "dense dilation: not scalable"))
    if noted := sum(bool(row["plan_notes"]) for row in drawn):
        remark = f"{noted} of {len(rows)} rows have plan_notes"
        legend.append((pyplot.Line2D([], [], linestyle="none"), remark))
    if len(drawn) < len(rows):
        absent = f"{len(rows) - len(drawn)} of {len(rows)} rows have no value"
        legend.append((pyplot.Line2D([], [], linestyle="none"), absent))

    _label_axes(axes, drawn, x, y, pyplot)
    beside: Any = {"loc": "upper left", "bbox_to_anchor": (1.01, 1)} if ax is None else {}
    # The labels are set afterwards, since Matplotlib hides those that begin with an underscore.
    box = axes.legend([line for line, _ in legend], ["-"] * len(legend), fontsize="small", **beside)
    for text, (_, label) in zip(box.get_texts(), legend, strict=True):
        text.set(text=label, **_AS_TYPED)
    return axes.figure.figure  # the first may be a subfigure


def _rows(given: object) -> list[Row]:
    if isinstance(given, str | os.PathLike):
        return read_sweep(given)
    rows: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError(
            "Give the rows of a sweep or the path of its file. For a DataFrame, give "
            "frame.to_dict('records')."
        )
    names = [*COLUMNS, *sorted({c for row in rows for c in row if kind_of(str(c))} - {*COLUMNS})]
    # pandas gives NaN for an empty cell.
    return [{c: None if row.get(c) != row.get(c) else row.get(c) for c in names} for row in rows]


def _is_finite(value: object) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _is_dense(row: Row) -> bool:
    return row["scalable"] is not None and not row["scalable"]


def _source(row: Row) -> str:
    return row["plan_source"] or "source unknown"


def _series(rows: list[Row], x: str, y: str) -> list[tuple[str, list[Row]]]:
    """The rows of each line, with a label made of the columns in which the lines differ."""
    ignored = {x, y, "system_qubits"}
    along_size = x not in REQUEST or x == "system_qubits"
    ignored.add("hamiltonian" if along_size else "family")
    name, *options = (column for column in REQUEST if column not in ignored)
    varying = [column for column in options if len({row[column] for row in rows}) > 1]
    groups = defaultdict(list)
    for row in sorted(rows, key=lambda row: [(row[c] is None, row[c]) for c in (name, *varying)]):
        groups[tuple(row[column] for column in (name, *varying))].append(row)
    series = []
    for (title, *values), members in groups.items():
        settings = [_setting(c, v) for c, v in zip(varying, values, strict=True) if v is not None]
        short = str(title) if len(str(title)) <= _MAX_NAME else f"…{title[-_MAX_NAME:]}"
        series.append((", ".join([short, *settings]), members))
    return series


def _setting(column: str, value: object) -> str:
    if column in ("sampler", "construction"):
        return str(value)
    return f"{_title(column)} = {f'{value:g}' if isinstance(value, float) else value}"


def _title(column: str) -> str:
    if column.startswith(_OBSERVABLE):
        return f"⟨{column.removeprefix(_OBSERVABLE)[:-1]}⟩"
    if column not in COLUMNS:
        return column
    return _TITLES.get(column, column.replace("two_", "two-").replace("_", " "))


def _draw(axes: "Axes", rows: list[Row], x: str, y: str, colour: Any) -> None:
    def plot(chosen: Iterable[Row], **style: Any) -> None:
        if pairs := [(row[x], row[y]) for row in chosen]:
            axes.plot(*zip(*pairs, strict=True), **style)

    for pair in itertools.pairwise(rows):
        solid = all(_source(row) == "computed" for row in pair)
        plot(pair, color=colour, linestyle="-" if solid else "--")
    for source in dict.fromkeys(map(_source, rows)):
        plot((row for row in rows if _source(row) == source), **_marker(source, colour))
    plot(filter(_is_dense, rows), **_cross(colour))
    if y.startswith(_OBSERVABLE):
        bound = observable_columns(y.removeprefix(_OBSERVABLE)[:-1])[1]
        xs, ys, bars = ([row.get(column) or 0 for row in rows] for column in (x, y, bound))
        axes.errorbar(xs, ys, yerr=bars, color=colour, linestyle="none")


def _marker(source: str, colour: Any) -> dict[str, Any]:
    return {
        "color": colour,
        "linestyle": "none",
        "marker": _MARKERS.get(source, "D"),
        "markerfacecolor": colour if source == "computed" else "white",
    }


def _cross(colour: Any) -> dict[str, Any]:
    return {"color": colour, "linestyle": "none", "marker": "x", "markersize": 12}


def _label_axes(axes: "Axes", rows: list[Row], x: str, y: str, pyplot: Any) -> None:
    for column, axis, scale in ((x, axes.xaxis, axes.set_xscale), (y, axes.yaxis, axes.set_yscale)):
        axis.set_label_text(_title(column), **_AS_TYPED)
        values = [row[column] for row in rows]
        if 0 < min(values) * _LOGARITHMIC_FROM <= max(values):
            scale("log")
        elif kind_of(column) is int and axis.get_scale() == "linear":
            axis.set_major_locator(pyplot.MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(alpha=0.3)
