"""What MkDocs adds to the pages, so that they stay plain Markdown in the repository."""

import importlib
import re
from pathlib import Path
from typing import Any

import griffe
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parent.parent


class FencedExamples(griffe.Extension):
    """Markdown would take a docstring's example for a quotation."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            example = re.compile(r"^>>> .*?(?=\n\n|\Z)", re.M | re.S)
            obj.docstring.value = example.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)


def on_files(files: Files, config: Any) -> Files:
    """The README is the first page. The files that the pages link to join the site."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=readme))
    for pattern in ("CITATION.cff", "examples/*.*", "notebooks/*.ipynb"):
        for path in sorted(ROOT.glob(pattern)):
            name = path.relative_to(ROOT).as_posix()
            files.append(File.generated(config, name, abs_src_path=str(path)))
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    if page.file.src_uri == "reference.md":
        markdown = re.sub(r"^## ([\w.]+)\n.*?(?=^## |\Z)", _in_full, markdown, flags=re.M | re.S)
    return markdown.replace("](../README.md", "](index.md").replace("](../", "](")


def _in_full(section: re.Match[str]) -> str:
    """A module's table of names, followed by the entry of each."""
    module = section[1]
    names = importlib.import_module(module).__all__
    options = "    options:\n      heading_level: 3\n"
    return section[0] + "".join(f"\n::: {module}.{name}\n{options}\n" for name in names)
