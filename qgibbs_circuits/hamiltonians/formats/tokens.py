"""Split one line of a sum into signs, numbers, labels and parentheses."""

import re
from collections.abc import Iterator

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.coefficients import IMAGINARY_PART, REAL
from qgibbs_circuits.hamiltonians.formats.decoding import quote
from qgibbs_circuits.hamiltonians.formats.labels import LABEL

_NUMBER = (
    rf"(?:(?:np\.(?:float|complex)\d++)?\(\s*+[-+]?{REAL}(?:{IMAGINARY_PART}|[jJ])?\s*+\)"
    rf"|-?{REAL}{IMAGINARY_PART}|{REAL}[jJ]?+(?![.\d_]))"
)
_TOKEN = re.compile(
    rf"\s*+(?:(?P<label>{LABEL})|(?P<sign>\+|-(?:\s|$)|-(?!{REAL}{IMAGINARY_PART}))"
    rf"|(?P<number>{_NUMBER})|(?P<times>[*@⊗])|(?P<open>\()|(?P<close>\))|(?P<other>\S++))"
)
_COEFFICIENT_LAST = re.compile(
    rf"(?P<before>[-+]?)\s*+(?P<label>{LABEL})\s*+(?P<mark>[*:=]?)\s*+"
    rf"(?P<number>(?P<detached>[-+]\s++)?[-+]?{_NUMBER})\s*+(?P<after>[-+]?)"
)
_TRAILING_MINUS = re.compile(rf"{REAL}-(?!\S)")  # as accounts write a negative number


def tokens_of(line: str) -> Iterator[tuple[str, str]]:
    """The kind and text of each token.

    A label followed by nothing but a signed number is one term. The token "detached" then
    tells that its sign stood apart, as it would before a constant.
    """
    line = line.strip().rstrip(",;\\ \t")
    if len(line) > limits.MAX_TERMS:
        joins = line.count("+") - sum(map(line.count, ("e+", "E+", "j")))
        limits.check_count(joins, limits.MAX_TERMS, "terms")
    term = _COEFFICIENT_LAST.fullmatch(line)
    if _TRAILING_MINUS.match(line, term.start("number") if term else 0):
        raise InputError("A minus right after a number may be its sign. Move it, or add a space.")
    if term:
        if term["detached"] and not term["mark"]:
            yield "detached", ""
        if term["before"]:
            yield "sign", term["before"] + " "
        yield "label", term["label"]
        yield "number", term["number"]
        if term["after"]:
            yield "sign", term["after"] + " "
        return
    for match in _TOKEN.finditer(line):
        kind = str(match.lastgroup)
        if kind == "other":
            raise InputError(_complaint(match[kind]))
        attached = match[kind] == "-" and match.end() < len(line)
        yield kind, match[kind] + " " * (kind == "sign" and not attached)


def _complaint(word: str) -> str:
    if word.startswith(("...", "…")):
        return "The printout is truncated at '...'. Save every term."
    if re.match(r"(Pauli)?[IXYZ]\((wires=\[)?['\"]", word):
        return f"{quote(word)} has a named wire. Number the wires from 0, with map_wires."
    if re.match(r"[XYZ]\((\d+,|(?!wires)[A-Za-z])", word):
        return f"{quote(word)} has a qubit without an index. In Cirq, move the sum to LineQubits."
    if re.match(r"(?i)(nan|inf(inity)?)\b", word):
        return f"The coefficient {quote(word)} is not finite. Correct it."
    return f"{quote(word)} is not a number or a Pauli label. A term looks like '0.5 X0 Z2'."
