"""A table's page: its view, what else was computed, and the key to its CSV."""

import re

from cells import Cell, Grid, in_words, read_csv, row_name
from checkout import CRATE, SourceError, read
from exhibits import Exhibit, Gallery, csv_link
from tables import MARKDOWN, MARKDOWN_TABLE, Marks, framed, grid_of
from views import View

ORPHAN = "---\norphan: true\n---\n\n"
KEY = "## Key to the CSV\n"
# A line of prose, as against a heading or a table's row.
NOTE = re.compile(r"(?m)^\w.*")


def marks(whole: Grid, shown: list[Grid], linked: dict[Cell, str], title: str) -> list[Marks]:
    """For each of the `shown` tables, the linked cells that it is the first to show."""
    views = [View(grid, whole) for grid in shown]
    marked: list[Marks] = [{} for _ in shown]
    for cell, link in linked.items():
        for view, own in zip(views, marked, strict=True):
            if place := view.place_of(cell):
                name, heading = row_name(view.shown, place.row), view.shown[0][place.column - 1]
                own[cell.anchor] = place, f"{title}\n{name} → {heading}"
                break
        else:
            raise SourceError(f'no table there has the cell "{link}"; run make figures')
    return marked


def table_page(exhibit: Exhibit, gallery: Gallery, linked: dict[Cell, str]) -> str:
    """A linked cell is marked in the first table that has it."""
    path = exhibit.file.with_suffix(".md")
    _caption, page = read(path).split("\n\n", maxsplit=1)
    page, heading, key = page.partition(KEY)
    parts = [grid_of(MARKDOWN.render(table))[1:] for table in MARKDOWN_TABLE.findall(key)]
    headings, labels, *_ = [{name: words for name, words in part} for part in [*parts, [], []]]
    whole = in_words(read_csv(exhibit.file), headings, labels)
    tables = [MARKDOWN.render(table) for table in MARKDOWN_TABLE.findall(page)]
    try:
        marked = marks(whole, [grid_of(table) for table in tables], linked, exhibit.title)
    except SourceError as error:
        raise SourceError(f"{path.relative_to(CRATE)}: {error}") from None

    files = [csv_link(exhibit.file.name), exhibit.source_link("../")]
    files.append('<a href="README.html">All figures and tables</a>')
    view = framed(tables[0], "view", marked[0])
    caption = gallery.caption_html(exhibit.caption, "../")
    boxes = [
        f'<figure class="exhibit">{caption}{view}<p class="files">{" · ".join(files)}</p></figure>',
        *(framed(table, "whole", own) for table, own in zip(tables[1:], marked[1:], strict=True)),
    ]
    page = NOTE.sub(lambda note: gallery.with_links(note[0], "../"), page)
    page = MARKDOWN_TABLE.sub(lambda _: f"{boxes.pop(0)}\n", page)
    return f"{ORPHAN}# {exhibit.title}\n\n{page}{heading}{key}"
