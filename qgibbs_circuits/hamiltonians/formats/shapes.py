"""Recognise and read the shapes that a Pauli sum takes in JSON: map, parallel lists, records."""

from collections.abc import Callable

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats.collector import TermCollector
from qgibbs_circuits.hamiltonians.formats.decoding import at_line, quote
from qgibbs_circuits.hamiltonians.formats.fields import role_of, roles_of, unused_names
from qgibbs_circuits.hamiltonians.formats.labels import is_label
from qgibbs_circuits.hamiltonians.formats.literals import Node
from qgibbs_circuits.hamiltonians.formats.values import (
    coefficient_of,
    describe,
    factors_of,
    holds_label,
    holds_number,
    is_list,
    items_of,
    label_of,
)

Shape = Callable[[Node, TermCollector], None]

_SAMPLE = 50  # entries that decide a shape; reading then checks every entry
_STATEMENTS = ("qubit count", "term count", "order")
_TERM_ROLES = ("label", "real", "imaginary", "qubits")


def shape_of(node: Node) -> Shape | None:
    """The reader for `node`, if it looks like a Pauli sum, even a damaged one."""
    if node.keys is None:
        return _shape_of_list(node)
    entries = list(zip(node.keys[:_SAMPLE], node.values, strict=False))
    if shape := _shape_of_fields(node):
        return shape
    if "cirq_type" in node.keys[:_SAMPLE]:  # a qubit's "x" is no label
        return None
    if any(is_label(key) and holds_number(value) for key, value in entries):
        return read_map
    damaged = entries and all(is_label(key) and not _may_nest(value) for key, value in entries)
    return read_map if damaged else None


def read_map(node: Node, terms: TermCollector) -> None:
    """`{"XZ": 0.5, "ZI": [1, 0]}`."""
    for key, value, line in zip(node.keys or (), node.values, node.lines, strict=True):
        if is_label(key) or role_of(key) not in _STATEMENTS:
            _add(terms, line, {"label": key, "real": value})


def read_parallel(node: Node, terms: TermCollector) -> None:
    """`{"paulis": ["XZ", "ZI"], "coeffs": [0.5, 1]}`, or the two lists without names."""
    if node.keys is None:
        labels = int(_has_labels(node.values[1]))
        columns = {"label": node.values[labels], "real": node.values[1 - labels]}
    else:
        columns = _fields(node)
    if type(columns.get("qubits")) is int:
        del columns["qubits"]  # their number, not a list of them
    lists = {role: items_of(column) for role, column in columns.items()}
    count = len(lists["label"])
    lists.setdefault("real", [1] * count)  # as in SparsePauliOp(["XZ", "ZI"])
    for values in lists.values():
        if len(values) != count:
            cause = f"There are {count:,} labels, but a list beside them has {len(values):,} items."
            raise at_line(node.line, f"{cause} Give each label one coefficient.")
    lines = {role: c.lines for role, c in columns.items() if isinstance(c, Node) and is_list(c)}
    for index in range(count):
        label_line, line = (lines[r][index] if r in lines else node.line for r in _TERM_ROLES[:2])
        _add(terms, label_line, {role: values[index] for role, values in lists.items()}, line)


def read_records(node: Node, terms: TermCollector) -> None:
    """`[["XZ", 0.5], {"label": "ZI", "coeff": 1}, ["XZ", [0, 3], 0.5]]`."""
    for record, line in zip(node.values, node.lines, strict=True):
        if not isinstance(record, Node):
            raise at_line(line, f"{describe(record)} is not a label and a coefficient. Pair them.")
        read_one_record(record, terms)


def read_one_record(node: Node, terms: TermCollector) -> None:
    """One item of such a list."""
    values = node.values
    if node.keys is not None:
        if len(values) == 1 and is_label(node.keys[0]):
            return read_map(node, terms)
        fields = _fields(node)
        for note in (
            f"The field {quote(name)} is not used." for name in unused_names(tuple(node.keys))
        ):
            if note not in terms.notes:
                terms.note(note)
    elif len(values) == 2:
        label_first = not holds_number(values[0])
        fields = dict(zip(("label", "real"), values if label_first else values[::-1], strict=True))
    elif len(values) == 3:
        roles = ("label", "qubits", "real") if is_list(values[1]) else _TERM_ROLES[:3]
        fields = dict(zip(roles, values, strict=True))
    else:
        fields = {}
    if "label" not in fields or "real" not in fields:
        raise at_line(node.line, "The record needs one label and one coefficient. Correct it.")
    _add(terms, node.line, fields)


def _add(terms: TermCollector, line: int, fields: dict[str, object], value_line: int = 0) -> None:
    label, at_fault = fields["label"], value_line or line
    try:
        value = coefficient_of(fields["real"], label)
        if "imaginary" in fields:
            value += 1j * coefficient_of(fields["imaginary"], label)
        at_fault = line
        terms.add(label_of(label, fields.get("qubits")), value, line)
    except InputError as error:
        raise at_line(at_fault, error) from None


def _fields(node: Node) -> dict[str, object]:
    try:
        unused_names(tuple(node.keys or ()))
        roles = roles_of(tuple(node.keys or ()))
    except InputError as error:
        raise at_line(node.line, error) from None
    return {role: node.values[roles[role]] for role in _TERM_ROLES if role in roles}


def _shape_of_list(node: Node) -> Shape | None:
    sample = [item for item in node.values[:_SAMPLE] if isinstance(item, Node)]
    if any(map(_is_record, sample)):
        return read_records
    if len(node.values) == len(sample) == 2 and all(map(is_list, sample)):
        return read_parallel if _has_labels(sample[0]) != _has_labels(sample[1]) else None
    maps_of_one = all(item.keys and len(item.keys) == 1 for item in sample)
    return read_records if maps_of_one and any(shape_of(v) is read_map for v in sample) else None


def _shape_of_fields(node: Node) -> Shape | None:
    """The shape of a map whose keys name a label and a coefficient."""
    if node.constructor == "SparsePauliOp":
        return read_parallel
    named = dict(zip(map(role_of, (node.keys or [])[:_SAMPLE]), node.values, strict=False))
    if "real" not in named:
        return None
    for key, labels in zip((node.keys or [])[:_SAMPLE], node.values, strict=False):
        if role_of(key) == "label" and (_has_labels(labels) or factors_of(labels)):
            one = factors_of(labels) or not (is_list(labels) and is_list(named["real"]))
            return read_one_record if one else read_parallel
    return None


def _is_record(item: Node) -> bool:
    if item.keys is not None:
        return _shape_of_fields(item) is read_one_record
    values = item.values
    if len(values) not in (2, 3) or not any(map(holds_number, values)):
        return False
    return any(holds_label(value) or (items_of(value) and factors_of(value)) for value in values)


def _may_nest(value: object) -> bool:
    """Whether `value` could be a Hamiltonian of its own, under a key such as "XXZ"."""
    return isinstance(value, Node) and (
        value.keys is not None or any(isinstance(item, Node) for item in value.values)
    )


def _has_labels(value: object) -> bool:
    return any(map(holds_label, items_of(value)[:_SAMPLE]))
