"""Lay the checkout out as Sphinx's sources, with the README as the first page."""

import re
import shutil
from pathlib import Path

from checkout import CRATE, FIGURES, SourceError, read, write
from exhibits import SECTION, Exhibit, caption_html, catalogue, csv_link, in_gallery
from links import Links
from notebook_pages import NotebookPages, download_link, in_reading_order
from tables import MARKDOWN, MARKDOWN_TABLE, Cell, framed

# What a page may link to. A file that is not a page is offered for download.
LINKED = ("benches", "data", "docs", "examples", "figures", "scripts", "src", "tests")
TOP_FILES = ("CITATION.cff", "Cargo.toml", "LICENSE", "Makefile")
ORPHAN = "---\norphan: true\n---\n\n"

INDEX = """{readme}
## Read on

{contents}

## Downloads

The notebooks, which run from the `notebooks` folder of a checkout: {notebooks}.

The example studies and other inputs: {examples}.
"""


def contents(caption: str, pages: list[str]) -> str:
    return "\n".join(["```{toctree}", f":caption: {caption}", ":maxdepth: 1", "", *pages, "```"])


def index(readme: str, notebooks: list[Path]) -> str:
    docs = sorted(f"docs/{path.name}" for path in CRATE.glob("docs/*.md"))
    lists = [
        contents("Notebooks", [path.name for path in notebooks]),
        contents("Exhibits", ["figures/README.md"]),
        contents("The program", [*docs, "data/README.md"]),
    ]
    examples = sorted(path.name for path in CRATE.glob("examples/*.*"))
    return INDEX.format(
        readme=readme,
        contents="\n\n".join(lists),
        notebooks=", ".join(download_link(path, path.name) for path in notebooks),
        examples=", ".join(f"[{name}](examples/{name})" for name in examples),
    )


def gallery(page: str, exhibits: dict[str, Exhibit]) -> str:
    """The exhibits' own index, with each table's view in place, and a link to every other file."""

    def shown(section: re.Match[str]) -> str:
        return f"{section['heading']}\n\n{in_gallery(exhibits[section['name']])}"

    listed = {exhibit.file for exhibit in exhibits.values()}
    files = sorted(path for path in FIGURES.iterdir() if path.suffix != ".md")
    others = [f"- [{path.name}]({path.name})" for path in files if path not in listed]
    return "\n".join([SECTION.sub(shown, page), "## Other files", "", *others, ""])


def table_page(exhibit: Exhibit, linked: dict[Cell, str]) -> str:
    """A table's view, and the whole where that differs. Linked cells are in the last of them."""
    path = exhibit.file.with_suffix(".md")
    _caption, page = read(path).split("\n\n", maxsplit=1)
    view, *whole = MARKDOWN_TABLE.findall(page)
    files = f'{csv_link(exhibit.file.name)} · <a href="README.html">All figures and tables</a>'

    def shown(table: re.Match[str]) -> str:
        html = MARKDOWN.render(table[0])
        if table.start() > page.index(view):
            return f"{framed(html, 'whole', linked)}\n"
        box = framed(html, "view", None if whole else linked)
        caption = caption_html(exhibit.caption)
        return f'<figure class="exhibit">{caption}{box}<p class="files">{files}</p></figure>\n'

    try:
        return f"{ORPHAN}# {exhibit.title}\n\n{MARKDOWN_TABLE.sub(shown, page)}"
    except SourceError as error:
        raise SourceError(f"{path.relative_to(CRATE)}: {error}") from None


def write_pages(source: Path, site: Path) -> None:
    """Writes Sphinx's sources into `source`, and the files that it need not see into `site`."""
    for folder in LINKED:
        shutil.copytree(CRATE / folder, source / folder)
    for name in TOP_FILES:
        shutil.copy(CRATE / name, source)
    # A script can then fetch any exhibit by its own name.
    shutil.copytree(FIGURES, site / "figures")
    (site / "notebooks").mkdir()

    links = Links()
    for page in source.rglob("*.md"):
        if page.parent != source / "figures":
            write(page, links.rewritten(read(page), CRATE / page.relative_to(source)))
    notebooks = in_reading_order(CRATE / "notebooks")
    readme = CRATE / "README.md"
    write(source / "index.md", index(links.rewritten(read(readme), readme), notebooks))

    listing = read(FIGURES / "README.md")
    exhibits = catalogue(listing)
    write(source / "figures" / "README.md", gallery(listing, exhibits))
    converter = NotebookPages(list(exhibits.values()), links, site)
    for notebook in notebooks:
        write(source / notebook.name, converter.page(notebook))
        shutil.copy(notebook, site / "notebooks")

    # These come last, when every link to a cell is known.
    for exhibit in exhibits.values():
        if exhibit.is_table:
            page = exhibit.file.with_suffix(".md")
            write(source / "figures" / page.name, table_page(exhibit, links.cells[page]))
