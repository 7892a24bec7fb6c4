"""The stored notebooks as pages, with each figure and table under its own caption."""

import base64
import json
import re
from html import unescape
from pathlib import Path
from typing import Any

from checkout import CRATE, SourceError, read
from equation_index import EquationIndex
from exhibits import Gallery
from links import Links

Json = dict[str, Any]
CAPTION = r"<p><em>(?P<caption>.*?)</em></p>"
TABLE = re.compile(rf"(?:{CAPTION}\s*)?(?P<table><table>.*)", re.DOTALL)
PICTURE_FOLDER = "_outputs"


def heading(notebook: Path) -> str:
    cells = json.loads(read(notebook))["cells"]
    prose = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    first = re.search(r"^# (.+)", prose, re.MULTILINE)
    return first[1] if first else notebook.stem


def in_reading_order(folder: Path) -> list[Path]:
    """The numbered notebooks, and then the appendices by their headings."""
    notebooks = sorted(folder.glob("*.ipynb"))
    numbered = [path for path in notebooks if path.name[0].isdigit()]
    return numbered + sorted((path for path in notebooks if path not in numbered), key=heading)


def take_caption(outputs: list[Json]) -> str | None:
    """Removes a figure's caption, which is the output before it, and returns it."""
    html = "".join(outputs[-1].get("data", {}).get("text/html", "")) if outputs else ""
    if not (found := re.fullmatch(CAPTION, html)):
        return None
    outputs.pop()
    return unescape(found["caption"])


class NotebookPages:
    """Converts notebooks in reading order, and saves their pictures in `site`."""

    def __init__(self, gallery: Gallery, links: Links, index: EquationIndex, site: Path) -> None:
        self.gallery = gallery
        self.index = index
        self.links = links
        self.site = site
        self.first_shown: dict[Path, str] = {}

    def file_of(self, caption: str | None, content: str) -> Path | None:
        """The exhibit's address. One made again for another study differs from it, and has none."""
        if not (exhibit := self.gallery.labelled(caption)):
            return None
        is_same = self.first_shown.setdefault(exhibit.file, content) == content
        return exhibit.file.relative_to(CRATE) if is_same else None

    def picture(self, output: Json, caption: str | None, name: str) -> str:
        png = "".join(output["data"]["image/png"])
        source = f"{PICTURE_FOLDER}/{name}.png"
        (self.site / PICTURE_FOLDER).mkdir(exist_ok=True)
        (self.site / source).write_bytes(base64.b64decode(png))
        file = self.file_of(caption, png)
        width = output["metadata"].get("image/png", {}).get("width")
        full_size = file.as_posix() if file else source
        return self.gallery.picture_html(source, full_size, caption, "", width)

    def table(self, shown: re.Match[str]) -> str:
        caption = unescape(shown["caption"] or "")
        file = self.file_of(caption, shown["table"])
        stem = file.with_suffix("").as_posix() if file else None
        return self.gallery.table_html(shown["table"], caption, stem, "")

    def outputs(self, stored: list[Json], name: str) -> list[Json]:
        outputs: list[Json] = []
        for number, output in enumerate(stored):
            data = output.get("data", {})
            if "image/png" in data:
                html = self.picture(output, take_caption(outputs), f"{name}-{number}")
                output |= {"data": {"text/html": html}, "metadata": {}}
            elif table := TABLE.match("".join(data.get("text/html", ""))):
                output["data"] = {"text/html": self.table(table)}
            outputs.append(output)
        return outputs

    def prose(self, markdown: str, path: Path) -> str:
        markdown = self.links.rewritten(markdown, path)
        try:
            return self.index.linked(markdown)
        except SourceError as error:
            raise SourceError(f"{path.relative_to(CRATE)}: {error}") from None

    def page(self, path: Path) -> str:
        notebook = json.loads(read(path))
        for number, cell in enumerate(notebook["cells"]):
            if cell["cell_type"] == "markdown":
                cell["source"] = self.prose("".join(cell["source"]), path)
            elif cell["cell_type"] == "code":
                cell["outputs"] = self.outputs(cell["outputs"], f"{path.stem}-{number}")
        first = next(cell for cell in notebook["cells"] if cell["cell_type"] == "markdown")
        download = download_link(path, "Download this notebook")
        offer = f'<p class="files">{download} · <a href="source.html">The source</a></p>'
        first["source"] = re.sub(r"(?m)^# .+", rf"\g<0>\n\n{offer}\n", first["source"], count=1)
        return json.dumps(notebook)


def download_link(notebook: Path, words: str) -> str:
    return f'<a class="reference download" href="notebooks/{notebook.name}" download>{words}</a>'
