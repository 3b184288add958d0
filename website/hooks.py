"""MkDocs hooks that make a site of pages which are written for GitHub."""

import importlib
import posixpath
import re
from pathlib import Path

from formulas import render_formulas
from mkdocs.structure.files import File
from notebook_pages import notebook_page
from pygments.formatters import HtmlFormatter

ROOT = Path(__file__).parents[1]
ORIGINS = {
    "index.md": "README.md",
    "CONTRIBUTING.md": "CONTRIBUTING.md",
    "notebooks/README.md": "notebooks/README.md",
    **{f"notebooks/{p.stem}.md": f"notebooks/{p.name}" for p in ROOT.glob("notebooks/*.ipynb")},
}
"""The pages whose source is outside docs/, each with that source."""

_PAGES = {origin: page for page, origin in ORIGINS.items()} | {"notebooks": "notebooks/README.md"}
_MODULES = ("qg", "qg.models", "qg.exact", "qg.plots")
_FIRST = ("compile_tfd", "Plan", "Program")  # then the functions, and then the classes
_RELATIVE_LINK = re.compile(r"\[([^\[\]]*)\]\(([\w./-]+)(#[^)\s]*)?\)")


def on_files(files, config):
    added = {"pygments.css": HtmlFormatter().get_style_defs(".highlight")}
    for page, origin in ORIGINS.items():
        source = ROOT / origin
        added[page] = (
            notebook_page(source) if source.suffix == ".ipynb" else source.read_text("utf-8")
        )
    for module in _MODULES:
        added[f"reference/{module.removeprefix('qg.')}.md"] = _reference_page(module)
    for name, content in added.items():
        files.append(File.generated(config, name, content=content))


def on_page_markdown(markdown, page, **_):
    """Turn links within the repository into links within the site."""
    here = page.file.src_uri
    folder = posixpath.dirname(ORIGINS.get(here, f"docs/{here}"))

    def relink(match):
        text, path, anchor = match.groups("")
        target = posixpath.normpath(posixpath.join(folder, path))
        if target in _PAGES or target.startswith("docs/"):
            there = _PAGES.get(target, target.removeprefix("docs/"))
            return f"[{text}]({posixpath.relpath(there, posixpath.dirname(here) or '.')}{anchor})"
        # The site holds no source files. A link to a missing one is left for MkDocs to report.
        return text if (ROOT / target).exists() else match[0]

    return _RELATIVE_LINK.sub(relink, markdown)


def on_page_content(html, page, **_):
    return render_formulas(html, page.file.src_uri)


def _reference_page(title):
    """The docstring of the module, and of each of its public classes and functions."""
    name = title.replace("qg", "qgibbs_circuits", 1)
    module = importlib.import_module(name)
    lines = [f"# {title}", f"::: {name}\n    options: {{members: [], show_root_toc_entry: false}}"]
    for member in sorted(module.__all__, key=lambda n: (n not in _FIRST, n[0].isupper(), n)):
        if f"{title}.{member}" not in _MODULES:
            lines.append(f"::: {name}.{member}\n    options: {{show_root_heading: true}}")
    return "\n\n".join(lines)
