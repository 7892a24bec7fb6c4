"""Tables as HTML, and the cell that a linked number names."""

import csv
import re
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from checkout import SourceError
from markdown_it import MarkdownIt

MARKDOWN = MarkdownIt("commonmark").enable("table")
MARKDOWN_TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)
# A cell with more characters than this is a sentence: it wraps, but not to a word a line.
SENTENCE = 30
# A row's label of up to this many characters stays on one line.
SHORT_LABEL = 20
# A cell that is one number, with or without its spread.
NUMBER = re.compile(r"[-−]?[\d.,]+%?( ± [\d.]+)?")


@dataclass(frozen=True)
class Cell:
    """A place in a table's body as it is shown, counted from 1."""

    row: int
    column: int

    @property
    def anchor(self) -> str:
        return f"row{self.row}-column{self.column}"


def find_cell(table: Path, title: str) -> Cell:
    """The cell of the CSV file `table` that "row label / row label / column" names."""
    if not table.is_file():
        raise SourceError(f"there is no {table.name}; link a number to a table's page")
    with table.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    *labels, column = title.split(" / ")
    if column not in header:
        raise SourceError(f"{table.name} has no column `{column}`; use one of {', '.join(header)}")
    matches = [number for number, row in enumerate(rows, 1) if set(labels) <= set(row)]
    if len(matches) != 1:
        raise SourceError(f"{len(matches)} rows of {table.name} match; give the labels of one")
    # A spread is shown in the cell of its value.
    shown = [name for name in header[: header.index(column) + 1] if not name.endswith(" sd")]
    return Cell(row=matches[0], column=len(shown))


def mark_for_wrapping(table: BeautifulSoup, rows: list[list[Tag]]) -> None:
    """Adds the classes by which site.css breaks lines."""
    for row in rows:
        for cell in row:
            is_short_label = cell is row[0] and len(cell.text) <= SHORT_LABEL
            if is_short_label or NUMBER.fullmatch(cell.text):
                cell["class"] = "unbroken"
            elif len(cell.text) > SENTENCE:
                cell["class"] = "sentence"
    cells = [cell for row in rows for cell in row]
    if table.table and 2 * sum(len(cell.text) > SENTENCE for cell in cells) >= len(cells):
        table.table["class"] = "prose"
        for cell, heading in zip(cells, cycle(table.find_all("th"))):
            cell["data-heading"] = heading.text


def framed(html: str, kind: str, linked: dict[Cell, str] | None = None) -> str:
    """The table in a box of the class `kind`. Each linked cell gets an anchor and its title."""
    table = BeautifulSoup(html, "html.parser")
    rows = [list(row.find_all("td")) for row in table.select("tbody tr")]
    mark_for_wrapping(table, rows)
    for place, title in (linked or {}).items():
        if place.row > len(rows) or place.column > len(rows[place.row - 1]):
            raise SourceError(f'its last table has no cell for "{title}"; run make figures')
        cell = rows[place.row - 1][place.column - 1]
        cell["id"] = place.anchor
        cell["data-title"] = title
    return f'<div class="table-box {kind}">{str(table).strip()}</div>'
