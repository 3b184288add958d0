"""Tell a title from a damaged term, so that only the title is passed over."""

import itertools
import re

_SEPARATORS = re.compile(r"""[\s,;:=*@|"'()\[\]]+""")
_NUMBER = re.compile(r"[-+]*+(\d++\.?\d*+|\.\d++)([eEdD][-+]?\d++)?([jJ]|[-+][\d.eE+-]*+[jJ])?")
_CONSTANT = re.compile(r"(?i)\b(const(ant)?|offset|shift|identity|repulsion|nuclear|e_?nuc)\b")
_MODEL = re.compile(r"(?i)\b[IXYZ]+[ -](model|chain|hamiltonian|lattice|ring|ladder|spin)s?\b")
_NUMBERED_TITLE = re.compile(r"\s*[A-Z][a-z]+:? \d+[,;\s]*")  # such as "Table 1"
_EXAMINED = 300  # characters


def resembles_term(line: str, *, even_half: bool) -> bool:
    """Whether `line` has a label and a number, and too few other words to be prose.

    With `even_half`, a label or a number is enough. That suits a line with no header below it.
    """
    line = _MODEL.sub("a model", line[:_EXAMINED])
    tokens = [token for token in _SEPARATORS.split(line) if token.strip("-+_~.")]
    kinds = [_kind(token) for token in tokens]
    numbers, labels, words = (kinds.count(kind) for kind in ("number", "label", "word"))
    if numbers and (_CONSTANT.search(line) or (labels and words <= 1)):
        return True
    if not even_half or _NUMBERED_TITLE.fullmatch(line):
        return False
    return bool(
        (words <= 1 and (labels or numbers))
        or any({*pair} == {"number", "label"} for pair in itertools.pairwise(kinds))
        or (labels and re.search(r"[*@]|[IXYZ]\(", line))
        or re.match(r"[-+(\s]*+\d*+\.\d", line)
    )


def _kind(token: str) -> str:
    """A label here is mostly Pauli letters, with perhaps an index or an attached coefficient."""
    if _NUMBER.fullmatch(token):
        return "number"
    if re.fullmatch(r"\d+\^|[-+]_\d+", token):
        return "label"
    letters = re.sub(r"[\W\d_]|Pauli", "", token)
    paulis = sum(letter in "IXYZ" for letter in letters.upper())
    half = letters.isupper() and len(letters) == 2 and paulis == 1
    return "label" if half or 2 * paulis > len(letters) else "word"
