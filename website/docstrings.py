"""The docstrings are plain text for `help`, and the reference reads them as Markdown."""

import re

import griffe
from formulas import with_scripts  # MkDocs has loaded it with the hooks

_DOCTEST = re.compile(r"(^>>> .*(?:\n.+)*)", re.MULTILINE)
_MARKUP = re.compile(r"`[^`]*`|<|(?<![\s*])\*|\](?=\()")
_ENTITIES = {"<": "&lt;", "*": "&#42;", "]": "&#93;"}


class PlainText(griffe.Extension):
    """Shows a doctest as code, and keeps a bra or a star from being taken for markup."""

    def on_instance(self, *, obj: griffe.Object, **_) -> None:
        if obj.docstring:
            parts = _DOCTEST.split(obj.docstring.value)
            parts[0::2] = map(_prose, parts[0::2])
            parts[1::2] = (f"```pycon\n{doctest}\n```" for doctest in parts[1::2])
            obj.docstring.value = "".join(parts)


def _prose(text: str) -> str:
    return with_scripts(_MARKUP.sub(lambda match: _ENTITIES.get(match[0], match[0]), text))
