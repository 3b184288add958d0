"""Read a label: dense like `XIZ`, indexed like `X0 Z2` or `X(0) @ Z(2)`, or fermionic."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.decoding import quote

_INDEX = r"\d{1,18}+"
_FACTOR = (
    rf"(?:(?:Pauli)?[IXYZ](?:_?{_INDEX}(?!\.|\d)|_?\{{{_INDEX}\}}|\[{_INDEX}\]|\({_INDEX}\))"
    rf"|(?:Pauli)?[XYZ]\(wires=\[?{_INDEX}\]?\)"
    rf"|I(?:dentity)?\((?:wires=)?\[?(?:{_INDEX}(?:, ?{_INDEX})*+)?\]?\))"
)
_LADDERS = (  # 1^ 0 must start with a creation, or its first index would be a coefficient
    rf"{_INDEX}\^(?!-?\d)(?: ++{_INDEX}(?![\w.])\^?)*+|[-+]_{_INDEX}(?: ++[-+]_{_INDEX})*+"
)
_INDEXED = rf"{_FACTOR}(?:[ \t]*+[*@⊗]?[ \t]*+{_FACTOR})*+|{_LADDERS}"
_TUPLE = (  # OpenFermion's ((0, 'X'),) and ((1, 1), (0, 0)), and pytket's (Xq[0], Zq[2])
    rf"""\( *+(?:(?:\({_INDEX}, *+(?:['"][IXYZ]['"]|[01])\)|[IXYZ]q\[{_INDEX}\]),? *+)*+\)"""
)
_SPACED = r"(?<![\d.])[IXYZ](?:[ ⊗]++[IXYZ](?![\w(\[]))++"
_DENSE = r"[IXYZ]++(?![\w(\[])"
LABEL = rf"(?ai:{_INDEXED}|\[ *+(?:{_INDEXED})? *+\]|Identity\b|{_SPACED}|{_DENSE}|{_TUPLE})"

_LABEL = re.compile(LABEL)
_LETTER_AND_INDEX = re.compile(r"([IXYZ]?)\W*+_?\{?(\d+)")
_SPELLED_OUT = re.compile(r"PAULI|DENTITY|WIRES=|Q")
_PAIR = re.compile(r"""(\d+), *+['"]?([IXYZ01])""")
_PAIRED_LETTERS = str.maketrans("10", "+-")


class Label(NamedTuple):
    """Upper-case letters, and the qubit of each. A dense label has no `qubits`.

    For fermions, the letter "+" creates and "-" annihilates.
    """

    letters: str
    qubits: Sequence[int] | None


IDENTITY = Label("", ())


def is_label(text: str) -> bool:
    """Whether all of `text` is one label."""
    return _LABEL.fullmatch(text.strip()) is not None


def parse_label(text: str) -> Label:
    """The label that is all of `text`."""
    if not is_label(text):
        raise InputError(
            f"{quote(text)} is not a Pauli label. Write one like XIZ or X0 Z2, or I for a constant."
        )
    return matched_label(text.strip())


def matched_label(text: str) -> Label:
    """The label in a text that is known to match `LABEL`."""
    text = text.upper()
    if not text.strip("IXYZ"):
        return Label(text, None)
    if not text.strip("IXYZ ⊗"):
        return Label(text.replace(" ", "").replace("⊗", ""), None)
    limits.check_count(len(text), limits.MAX_LABEL_LENGTH, "characters in a label")
    if "^" in text or "+_" in text or "-_" in text:
        return ladder_label(text.strip("[]").split())
    if text.startswith("(") and (pairs := _PAIR.findall(text)):
        letters = "".join([letter for _, letter in pairs]).translate(_PAIRED_LETTERS)
        return Label(letters, [int(index) for index, _ in pairs])
    factors = _LETTER_AND_INDEX.findall(_SPELLED_OUT.sub("", text))
    # Only an identity on several wires has indices without a letter of their own.
    letters = "".join([letter or "I" for letter, _ in factors])
    return Label(letters, [int(index) for _, index in factors])


def ladder_label(words: Sequence[str]) -> Label:
    """The product of fermionic operators, each written like 1^ and 1, or like +_1 and -_1."""
    letters = "".join(["+" if "^" in word or "+" in word else "-" for word in words])
    return Label(letters, [int(word.strip("+-_^")) for word in words])


def placed_label(text: str, qubits: Sequence[object]) -> Label:
    """Letters with a separate list of their qubits, as in Qiskit's sparse lists."""
    letters, own_qubits = parse_label(text) if text else Label("", None)
    indices = [qubit for qubit in qubits if type(qubit) is int and qubit >= 0]
    if not qubits and not letters.strip("I"):
        return IDENTITY
    if own_qubits is not None or not len(letters) == len(indices) == len(qubits):
        raise InputError(f"Give each letter of {quote(text)} one qubit, as an integer from 0.")
    return Label(letters, indices)
