"""Turn the links of the checkout's Markdown into those of the site."""

import os
import re
from collections import defaultdict
from html import escape
from pathlib import Path

from cells import Cell, find_cell
from checkout import CRATE, FIGURES, SourceError
from source_pages import address_of, is_shown

PICTURES = (".png", ".svg")
# Code is matched too, so that what looks like a link inside it is passed over.
LINK = re.compile(
    r"(?P<ticks>`+).+?(?P=ticks)|"
    r"(?P<image>!?)\[(?P<text>(?:[^\[\]]|\[[^\[\]]*\](?:\([^()]*\))?)*)\]"
    r'\((?P<path>[^\s()#:]+)(?P<anchor>#[^\s()]*)?(?: "(?P<title>[^"]*)")?\)',
    re.DOTALL,
)


def on_site(path: Path) -> Path:
    """A file's place among Sphinx's sources: the README is the index, beside the notebooks."""
    if path == CRATE / "README.md":
        return CRATE / "index.md"
    return CRATE / path.name if path.suffix == ".ipynb" else path


class Links:
    """Rewrites pages, and gathers the cells that they link to."""

    def __init__(self) -> None:
        # For each table's page, the title by which each cell is linked.
        self.cells: dict[Path, dict[Cell, str]] = defaultdict(dict)

    def rewritten(self, markdown: str, page: Path) -> str:
        def rewrite(link: re.Match[str]) -> str:
            try:
                return link[0] if link["ticks"] else self.link(link, page)
            except SourceError as error:
                raise SourceError(f"{page.relative_to(CRATE)}: {link[0]}: {error}") from None

        return LINK.sub(rewrite, markdown)

    def link(self, link: re.Match[str], page: Path) -> str:
        target = Path(os.path.normpath(page.parent / link["path"]))
        address = Path(os.path.relpath(on_site(target), on_site(page).parent))
        text = link["text"]
        if is_shown(target):
            root = "../" * (len(on_site(page).relative_to(CRATE).parts) - 1)
            return f'<a href="{root}{address_of(target, text)}">{text}</a>'
        if link["title"] and target.suffix == ".md":
            cell = find_cell(target.with_suffix(".csv"), link["title"])
            self.cells[target][cell] = link["title"]
            href = f"{address.with_suffix('.html').as_posix()}#{cell.anchor}"
            return f'<a class="linked" href="{href}" title="{escape(link["title"])}">{text}</a>'
        rewritten = f"{link['image']}[{text}]({address.as_posix()}{link['anchor'] or ''})"
        if target.parent == FIGURES and target.suffix in PICTURES:
            # Sphinx would offer the picture as a download, where a reader wants to see it.
            return f'<a href="{address.as_posix()}">{rewritten if link["image"] else text}</a>'
        return rewritten
