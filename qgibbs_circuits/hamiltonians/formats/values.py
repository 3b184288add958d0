"""Recognise and read the label and the coefficient of one term in a parsed document."""

import cmath
import re
from collections.abc import Sequence

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats.coefficients import is_coefficient, parse_coefficient
from qgibbs_circuits.hamiltonians.formats.decoding import quote
from qgibbs_circuits.hamiltonians.formats.fields import role_of
from qgibbs_circuits.hamiltonians.formats.labels import (
    Label,
    is_label,
    parse_label,
    placed_label,
)
from qgibbs_circuits.hamiltonians.formats.literals import Node


def label_of(value: object, qubits: object = None) -> Label:
    """A text, letters beside their `qubits`, or factors such as `[[0, "X"], [2, "Z"]]`."""
    if qubits is not None and all(isinstance(letters, str) for letters in items_of(value)):
        return placed_label("".join(map(str, items_of(value))), [*map(whole, items_of(qubits))])
    if isinstance(value, str):
        return parse_label(value) if value else Label("", None)
    if qubits is None and (factors := factors_of(value)) is not None:
        return placed_label(*factors)
    raise InputError(
        f"{describe(value)} is not a Pauli label, or pairs of a qubit and a letter. "
        "Write one like 'XIZ'."
    )


def coefficient_of(value: object, label: object) -> complex:
    """A number, its text, `[re, im]`, or a map of the real and imaginary parts."""
    if isinstance(value, str):
        return parse_coefficient(value)
    if isinstance(value, int | float | complex) and not isinstance(value, bool):
        if not cmath.isfinite(value):
            raise InputError(f"{_coefficient_name(label)} is not finite. Correct it.")
        return complex(value)
    if parts := _parts_of(value):
        return coefficient_of(parts[0], label) + 1j * coefficient_of(parts[1], label)
    raise InputError(
        f"{_coefficient_name(label)} is {describe(value)}. Write a number or [re, im]."
    )


def factors_of(value: object) -> tuple[str, list[object]] | None:
    """The letters and qubits in a list of pairs of the two, or None for any other value."""
    letters, qubits = [], []
    for factor in items_of(value):
        pair = [_plain(half) for half in items_of(factor)]
        if len(pair) != 2 or {type(pair[0]), type(pair[1])} != {str, int}:
            return None
        letter, qubit = pair if isinstance(pair[0], str) else pair[::-1]
        if str(letter).upper() not in ("I", "X", "Y", "Z"):
            return None
        letters.append(str(letter))
        qubits.append(qubit)
    return "".join(letters), qubits


def holds_label(value: object) -> bool:
    """Whether `value` is the text of a label."""
    return isinstance(value, str) and is_label(value)


def holds_number(value: object) -> bool:
    """Whether `value` has the form of a coefficient."""
    return all(
        is_coefficient(part) if isinstance(part, str) else type(part) in (int, float, complex)
        for part in _parts_of(value) or [value]
    )


def is_list(value: object) -> bool:
    """Whether `value` is a list rather than a map or a scalar."""
    return isinstance(value, Node) and value.keys is None


def items_of(value: object) -> Sequence[object]:
    """The items of a list. Any other value is its own only item."""
    return value.values if isinstance(value, Node) and value.keys is None else [value]


def entries_of(value: object) -> dict[str, object]:
    """The entries of a map. Any other value has none."""
    if isinstance(value, Node) and value.keys:
        return dict(zip(value.keys, value.values, strict=True))
    return {}


def whole(value: object) -> object:
    """The integer, if `value` is one that is written as 2.0 or "2". Otherwise `value`."""
    digits = (
        re.fullmatch(r"([0-9]{1,18})(\.0*)?", str(value)) if type(value) in (float, str) else None
    )
    return int(digits[1]) if digits else value


def describe(value: object) -> str:
    """`value` as a message names it."""
    if isinstance(value, Node):
        return f"a {'list' if value.keys is None else 'map'} of length {len(value.values):,}"
    return quote(value) if isinstance(value, str) else str(value)


def _coefficient_name(label: object) -> str:
    return "A coefficient" if isinstance(label, Node) else f"The coefficient of {describe(label)}"


def _plain(value: object) -> object:
    """The index or the letter, if `value` is how Cirq or pytket writes a qubit or a Pauli."""
    entries, items = entries_of(value), items_of(value)
    kind = str(entries.get("cirq_type"))
    if kind.startswith("_Pauli") and entries.get("exponent", 1) == 1:
        return kind.removeprefix("_Pauli")
    if kind == "LineQubit":
        return whole(entries.get("x"))
    if kind.endswith("Qubit"):
        raise InputError(f"Cirq's {quote(kind)} has no index. Move the sum to LineQubits.")
    if len(items) == 2 and items[0] == "q" and is_list(items[1]) and len(items_of(items[1])) == 1:
        return items_of(items[1])[0]
    return value


def _parts_of(value: object) -> Sequence[object]:
    """The real and the imaginary part, or nothing if `value` is not such a pair."""
    if not isinstance(value, Node) or len(value.values) > 3:
        return ()
    if (entries := entries_of(value)).get("cirq_type") == "complex":
        return entries.get("real"), entries.get("imag")
    if any(isinstance(part, Node) for part in value.values):
        return ()
    if value.keys is None:
        return value.values if len(value.values) == 2 else ()
    roles = [role_of(key) for key in value.keys]
    if roles not in (["real"], ["real", "imaginary"], ["imaginary", "real"]):
        return ()
    parts = dict(zip(roles, value.values, strict=True))
    return parts["real"], parts.get("imaginary", 0)
