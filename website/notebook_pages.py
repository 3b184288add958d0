"""A notebook as a page of Markdown, from its stored outputs."""

import json
from pathlib import Path

from formulas import with_scripts


def notebook_page(path: Path) -> str:
    """The cells in turn, with each output in its richest form."""
    parts = []
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        source = "".join(cell["source"])
        is_code = cell["cell_type"] == "code"
        parts.append(f"```python\n{source}\n```" if is_code else with_scripts(source))
        parts += map(_output, cell.get("outputs", []))
    return "\n\n".join(parts)


def _output(output: dict) -> str:
    forms = output.get("data") or {"text/plain": output["text"]}
    if "image/png" in forms:
        image = "".join(forms["image/png"]).replace("\n", "")
        return f'<p><img alt="The output of this cell" src="data:image/png;base64,{image}"></p>'
    if "text/html" in forms:
        return f'<div class="output">{"".join(forms["text/html"])}</div>'
    return f"```{{.text .output}}\n{''.join(forms['text/plain']).rstrip()}\n```"
