"""Formulas as HTML that a browser draws without a script."""

import html
import re

from latex2mathml.converter import convert
from mkdocs.exceptions import PluginError

_FORMS = {
    "inline": re.compile(r"\$<code>([^<]+)</code>\$"),
    "block": re.compile(r'<pre class="math"><code>([^<]+)</code></pre>'),
}
# MathML spaces these as binary operators and lifts a prime twice, where TeX does neither.
_SIGN = re.compile(r"(?<=[(=,]</mo>)<mo>−</mo>")
_TIGHT = re.compile(r"<mo[^>]*>([/|]|min|max)</mo>")
_PRIME = re.compile(r"<msup>(<mi>.</mi>)<m[io]>′</m[io]></msup>")

_SCRIPT = re.compile(
    r"`[^`]*`"
    r"|\^(?:\{(?P<power>[^}]*)\}|(?P<short_power>\w+))"
    # A subscript follows one symbol. A name such as t_gates or sigma_e has none.
    r"|(?<![a-zA-Z_][a-z])(?:(?<=[a-z])(?=_\w\w?\b)|(?<=[^a-z\s(\"_]))"
    r"_(?:\{(?P<index>[^}]*)\}|(?P<short_index>\(B♭\)ᵀ|[^\W_ᵀ²]+♯?))"
)


def render_formulas(page: str, name: str) -> str:
    """The HTML of the page `name`, with GitHub's two forms of LaTeX as MathML."""
    for display, form in _FORMS.items():
        for match in list(form.finditer(page)):
            latex = html.unescape(match[1])
            drawn = convert(latex, display=display)
            if unknown := re.search(r"\\[A-Za-z]+", drawn):
                raise PluginError(f"{name}: the formula {latex} has the unknown {unknown[0]}.")
            page = page.replace(match[0], _respaced(drawn))
    return page


def with_scripts(text: str) -> str:
    """Markdown with the powers and indices of plain text raised and lowered.

    >>> with_scripts("e^{iHt_k} for t_gates and sigma_e, `A_j` or A_j")
    'e<sup>iHt<sub>k</sub></sup> for t_gates and sigma_e, `A_j` or A<sub>j</sub>'
    """

    def script(match: re.Match) -> str:
        if power := match["power"] or match["short_power"]:
            return "<sup>" + re.sub(r"_(\w)", r"<sub>\1</sub>", power) + "</sup>"
        index = match["index"] or match["short_index"]
        return f"<sub>{index}</sub>" if index else match[0]

    return _SCRIPT.sub(script, text)


def _respaced(mathml: str) -> str:
    mathml = re.sub(r"&#x(\w+);", lambda code: html.escape(chr(int(code[1], 16))), mathml)
    mathml = _SIGN.sub('<mo form="prefix">−</mo>', mathml)
    mathml = _TIGHT.sub(r'<mo lspace="0" rspace="0" stretchy="false">\1</mo>', mathml)
    return _PRIME.sub(r'<mrow>\1<mi mathvariant="normal">′</mi></mrow>', mathml)
