"""Lay the checkout out as Sphinx's sources, with the README as the first page."""

import shutil
from pathlib import Path

from archive import write_archive
from checkout import CRATE, FIGURES, SourceError, read, write
from equation_index import METHOD, EquationIndex, with_anchors
from exhibits import SECTION, Gallery, catalogue
from links import Links
from notebook_pages import NotebookPages, download_link, in_reading_order
from source_pages import listing, write_source_pages
from table_pages import table_page

# What a page may link to. A file that is not a page is offered for download.
LINKED = ("benches", "data", "docs", "examples", "figures", "scripts", "src", "tests")
TOP_FILES = ("CITATION.cff", "Cargo.toml", "LICENSE", "Makefile")
# The manual's pages in the order in which a reader needs them. Any others follow.
MANUAL = ("setup.md", "method.md", "formats.md", "wind-files.md", "performance.md", "extending.md")

INDEX = """{readme}
## Read on

{contents}

## Downloads

[The source](source.md) is one archive, from which `make` runs everything again.

The notebooks, which run from its `notebooks` folder: {notebooks}.

The example studies and other inputs: {examples}.
"""


def contents(caption: str, pages: list[str]) -> str:
    return "\n".join(["```{toctree}", f":caption: {caption}", ":maxdepth: 1", "", *pages, "```"])


def index(readme: str, notebooks: list[Path]) -> str:
    others = sorted(path.name for path in CRATE.glob("docs/*.md") if path.name not in MANUAL)
    docs = [f"docs/{name}" for name in [*MANUAL, *others]]
    lists = [
        contents("Notebooks", [path.name for path in notebooks]),
        contents("Exhibits", ["figures/README.md"]),
        contents("The program", [*docs, "data/README.md", "source.md"]),
    ]
    examples = sorted(path.name for path in CRATE.glob("examples/*.*") if path.suffix != ".rs")
    return INDEX.format(
        readme=readme,
        contents="\n\n".join(lists),
        notebooks=", ".join(download_link(path, path.name) for path in notebooks),
        examples=", ".join(f"[{name}](examples/{name})" for name in examples),
    )


def gallery_page(page: str, gallery: Gallery) -> str:
    """The exhibits' own index, with each table's view in place, and a link to every other file."""
    listed = {exhibit.file for exhibit in gallery.exhibits.values()}
    files = sorted(path for path in FIGURES.iterdir() if path.suffix != ".md")
    others = [f"- [{path.name}]({path.name})" for path in files if path not in listed]
    return "\n".join([SECTION.sub(gallery.section, page), "## Other files", "", *others, ""])


def write_pages(source: Path, site: Path) -> None:
    """Writes Sphinx's sources into `source`, and the files that it need not see into `site`."""
    for folder in LINKED:
        shutil.copytree(CRATE / folder, source / folder)
    for name in TOP_FILES:
        shutil.copy(CRATE / name, source)
    # A script can then fetch any exhibit by its own name.
    shutil.copytree(FIGURES, site / "figures")
    (site / "notebooks").mkdir()
    write_archive(site)
    write_source_pages(site)

    links = Links()
    for page in source.rglob("*.md"):
        if page.parent != source / "figures":
            write(page, links.rewritten(read(page), CRATE / page.relative_to(source)))
    method = source / METHOD.relative_to(CRATE)
    write(method, with_anchors(read(method)))
    write(source / "source.md", listing())
    notebooks = in_reading_order(CRATE / "notebooks")
    readme = CRATE / "README.md"
    write(source / "index.md", index(links.rewritten(read(readme), readme), notebooks))

    exhibits = read(FIGURES / "README.md")
    gallery = Gallery(catalogue(exhibits))
    if not gallery.exhibits:
        raise SourceError("figures/README.md lists no exhibit; run make figures")
    write(source / "figures" / "README.md", gallery_page(exhibits, gallery))
    converter = NotebookPages(gallery, links, EquationIndex(read(METHOD)), site)
    for notebook in notebooks:
        write(source / notebook.name, converter.page(notebook))
        shutil.copy(notebook, site / "notebooks")

    # These come last, when every link to a cell is known.
    for exhibit in gallery.exhibits.values():
        if exhibit.is_table:
            page = exhibit.file.with_suffix(".md")
            write(source / "figures" / page.name, table_page(exhibit, gallery, links.cells[page]))
