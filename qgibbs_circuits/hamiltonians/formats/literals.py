"""Parse JSON, and the Python literals that `print` writes, into a tree with line numbers.

The standard parsers keep no line numbers, and Python's is not safe on large or deep input.
Nothing here is evaluated: a call such as `SparsePauliOp(...)` is only a kind of bracket.
"""

import json
import re
from dataclasses import dataclass, field

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats import limits
from qgibbs_circuits.hamiltonians.formats.coefficients import IMAGINARY_PART, REAL
from qgibbs_circuits.hamiltonians.formats.decoding import at_line, quote

_TOKEN = re.compile(
    r"(?P<space>(?:\s++|(?:#|//)[^\n]*+|/\*(?s:.*?)\*/)*+)"
    r"""(?:(?P<string>"(?:[^"\\\n]++|\\.)*+"|'(?:[^'\\\n]++|\\.)*+'|[“‘][^”’\n]*+[”’])"""
    rf"|(?P<number>(?:[-+] *+)?{REAL}(?:{IMAGINARY_PART}|[jJ])?)"
    r"|(?P<name>-?[A-Za-z_][\w.]*+(?:\(|\s*+=)?)|(?P<mark>\.\.\.|\S)|(?P<end>\Z))"
)
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_CONSTANTS = {"true": True, "false": False, "null": None, "none": None}
_WRAPPER = re.compile(r"(np\.|numpy\.)?(array|(float|complex|int)\d+|str_)|Pauli|PauliList")
_CONSTRUCTORS = {  # the names that their positional arguments stand for
    "SparsePauliOp": ("paulis", "coeffs"),
    "SparsePauliOp.from_list": ("terms",),
    "SparsePauliOp.from_sparse_list": ("terms", "num_qubits"),
}


@dataclass(slots=True)
class Node:
    """A list, or a map if it has `keys`, which may repeat. `lines` has each value's line."""

    line: int
    keys: list[str] | None = None
    values: list[object] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    constructor: str = ""


def parse_literals(text: str, first_line: int = 1) -> Node:
    """The value in `text`. Several values, as in JSON Lines, make a list."""
    limits.check_count(sum(map(text.count, ",:[{(")), limits.MAX_VALUES, "values")
    parser = _Parser(text, first_line)
    root = Node(first_line)
    try:
        while parser.kind != "end":
            root.lines.append(parser.line)
            root.values.append(parser.value(0))
            if not isinstance(root.values[-1], Node):
                raise InputError("A value stands outside the brackets. Remove it.")
            if parser.token in (",", ";"):
                parser.advance()
    except InputError as error:
        raise at_line(parser.line, error) from None
    only = root.values[0] if len(root.values) == 1 else None
    return only if isinstance(only, Node) else root


class _Parser:
    def __init__(self, text: str, line: int) -> None:
        self._matches = _TOKEN.finditer(text)
        self.line, self.kind, self.token = line, "", ""
        self.advance()

    def advance(self) -> None:
        match = next(self._matches)
        self.kind = kind = match.lastgroup or "end"
        self.token = match[kind]
        if kind != "end":
            self.line += match["space"].count("\n")

    def value(self, depth: int) -> object:
        kind, token = self.kind, self.token
        value: object
        if kind == "string":
            value = _unescape(token)
        elif kind == "number":
            value = _number(token)
        elif token in _CLOSERS:
            node = self._items(Node(self.line, [] if token == "{" else None), token, depth)
            grouping = token == "(" and len(node.values) == 1 and type(node.values[0]) is complex
            return node.values[0] if grouping else node
        elif kind == "name" and token.endswith("("):
            return self._call(token[:-1], depth)
        elif token.lower() in _CONSTANTS:
            value = _CONSTANTS[token.lower()]
        elif token.lower().removeprefix("-") in ("nan", "inf", "infinity"):
            value = float(token)
        else:
            raise self._unexpected("a number, a quoted text or a bracket")
        self.advance()
        return value

    def _items(self, node: Node, opener: str, depth: int) -> Node:
        limits.check_nesting(depth + 1)
        closer = _CLOSERS[opener]
        self.advance()
        while self.token != closer:
            node.lines.append(self.line)
            if node.keys is not None:
                node.keys.append(self._keyword() if node.constructor else self._key(depth))
            node.values.append(self.value(depth + 1))
            if self.token == ",":
                self.advance()
            elif self.token != closer:
                raise self._unexpected(f"',' or {closer!r}")
        self.advance()
        return node

    def _key(self, depth: int) -> str:
        if self.token == "(":
            key = self._tuple(depth + 1)
        elif self.kind in ("string", "name", "number"):
            key = _unescape(self.token) if self.kind == "string" else self.token
            self.advance()
        else:
            raise self._unexpected("a quoted key")
        if self.token != ":":
            raise self._unexpected("':'")
        self.advance()
        return key

    def _tuple(self, depth: int) -> str:
        """The text of a key such as ((0, 'X'),), without its spaces."""
        tokens: list[str] = []
        level = 0
        while level or not tokens:
            if self.kind == "end":
                raise self._unexpected("')'")
            tokens.append(self.token)
            level += self.token.endswith("(") - (self.token == ")")
            limits.check_nesting(depth + level)
            self.advance()
        return "".join(tokens)

    def _keyword(self) -> str:
        if self.kind != "name" or not self.token.endswith("="):
            return ""
        keyword = self.token[:-1].strip()
        self.advance()
        return keyword

    def _call(self, name: str, depth: int) -> object:
        if name not in _CONSTRUCTORS and not _WRAPPER.fullmatch(name):
            hint = "Assign its parameters." if "Parameter" in name else "Write the value itself."
            raise InputError(f"{quote(name + '(...)')} is code, which is not evaluated. {hint}")
        keys: list[str] = []
        node = self._items(Node(self.line, keys, constructor=name), "(", depth)
        names = _CONSTRUCTORS.get(name, ("value",))
        if not keys or "" in keys[len(names) :]:
            raise InputError(f"{name} has the wrong arguments. Save what print() shows.")
        if name not in _CONSTRUCTORS:
            return node.values[0]
        keys[: len(names)] = [key or default for key, default in zip(keys, names, strict=False)]
        return node

    def _unexpected(self, expected: str) -> InputError:
        if self.kind == "end":
            return InputError("The text ends inside a bracket, so it looks truncated.")
        if self.token in ("...", "…"):
            return InputError(
                "The printout is truncated at '...', as NumPy does past 1000 numbers. "
                "Save print(operator.to_list()) instead."
            )
        if self.token in ('"', "'"):
            return InputError("A quote is not closed, so the line looks truncated.")
        return InputError(f"Found {quote(self.token)} where {expected} should be.")


def _unescape(token: str) -> str:
    if "\\" in token and token[0] == '"':
        try:
            return str(json.loads(token, strict=False))
        except ValueError:
            pass  # such as a Windows path that was typed with single backslashes
    return token[1:-1]


def _number(token: str) -> int | float | complex:
    token = token.replace(" ", "").replace("\t", "").lower().replace("d", "e")
    if token[-1] in "ij":
        return complex(token[:-1] + "j")
    return int(token) if len(token) < 19 and token.lstrip("-").isdecimal() else float(token)
