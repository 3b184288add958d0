"""Turn bytes, however they were saved, into plain numbered lines."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager

from qgibbs_circuits.errors import InputError
from qgibbs_circuits.hamiltonians.formats import limits

Line = tuple[int, str]

_BYTE_ORDER_MARKS = (  # UTF-32 comes first, since its little-endian mark extends UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNMARKED = (  # where the zero bytes of a first, Latin character fall
    (rb"\0\0\0[^\0]", "utf-32-be"),
    (rb"[^\0]\0\0\0", "utf-32-le"),
    (rb"\0", "utf-16-be"),
    (rb"[^\0]\0|\x12\x22", "utf-16-le"),  # or those of a Unicode minus
    (rb"\x22\x12", "utf-16-be"),
)
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\ufe63", "-")
    | {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | dict.fromkeys("×·⋅∗", "*")
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
)
_CELL_ERROR = r"#(?:[A-Z/0]{3,12}[!?]|N/A|NV)"  # a spreadsheet's, such as #REF!, is no comment
_BEFORE_COMMENT = re.compile(
    rf'(?:"[^"]*+"|(?<=[,;]){_CELL_ERROR}|{_CELL_ERROR}(?=[,;\t])|(?!(?<!\S)//)[^#])*+'
)
_MAX_CAUSE = 200  # characters of a library's message
_COLOUR = re.compile(r"\x1b\[[\d;]*+m")  # of a terminal
_CODE_FENCE = re.compile(r"^```\w*+ *+$", re.MULTILINE)


def decode(data: bytes) -> str:
    """The text in `data`.

    A byte that is not UTF-8 is read as Windows-1252. Terms are ASCII in every legacy code page,
    so the choice matters only for the dash and the no-break space, on which Windows's pages agree.
    """
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = encoding or next((name for start, name in _UNMARKED if re.match(start, data)), None)
    if encoding:
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("utf-8-sig", errors="surrogateescape").translate(_STRAY_BYTES)
    if "\0" in text:
        raise at_line(
            text.count("\n", 0, text.index("\0")) + 1,
            "A zero byte shows a damaged or binary file. Save it as text, JSON or HDF5.",
        )
    return text


def plain_text(text: str) -> str:
    """`text` with newlines for line endings, and ASCII for typographic signs and spaces."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    text = _COLOUR.sub("", text) if "\x1b" in text else text
    if not text.isascii():
        text = text.translate(_TYPOGRAPHY)
        if "\n" not in text and "[" not in text:  # between brackets they count as spaces
            text = re.sub("[\x85\u2028\u2029]", "\n", text)
    limits.check_count(text.count("\n"), limits.MAX_LINES, "lines")
    return _CODE_FENCE.sub("", text) if "```" in text else text


def content_lines(text: str, first: int = 1) -> Iterator[Line]:
    """The lines of a plain text from number `first` on, without comments and blank lines."""
    number, position = 1, 0
    for match in re.finditer(r"\S[^\n]*", text):
        number += text.count("\n", position, match.start())
        position = match.end()
        # Leading tabs are empty cells, so the line is taken from its true start.
        line = text[text.rfind("\n", 0, match.start()) + 1 : position]
        if number < first or match[0][0] == "%":
            continue
        if ("#" in line or "//" in line) and (kept := _BEFORE_COMMENT.match(line)):
            line = kept[0]
        if line.strip(' \t,;"') and not line.isspace():
            yield number, line.rstrip()


def at_line(number: int, cause: object) -> InputError:
    """An error that names its line, unless that is 0 for none."""
    return InputError(f"line {number}: {cause}" if number else str(cause))


@contextmanager
def refusing_damage(kinds: tuple[type[Exception], ...], message: str) -> Iterator[None]:
    """Raise a library's errors of these kinds as `InputError`. Their cause fills in `message`."""
    try:
        yield
    except InputError:
        raise
    except kinds as error:
        raise InputError(message.format(" ".join(str(error).split())[:_MAX_CAUSE])) from None


def quote(text: str) -> str:
    """The start of `text`, fit for a message of one line."""
    return repr(text if len(text) <= 40 else text[:40] + "...")
