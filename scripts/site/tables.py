"""Tables as HTML."""

import re
from itertools import cycle

from bs4 import BeautifulSoup, Tag
from cells import Cell, Grid
from markdown_it import MarkdownIt

MARKDOWN = MarkdownIt("commonmark").enable("table")
MARKDOWN_TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)
# A cell with more characters than this is a sentence: it wraps, but not to a word a line.
SENTENCE = 30
# A row's label of up to this many characters stays on one line.
SHORT_LABEL = 20
# A cell that is one number, with or without its spread.
NUMBER = re.compile(r"[-−]?[\d.,]+%?( ± [\d.]+)?")

# For each anchor, its place in a table and a description. Two numbers may share a place.
Marks = dict[str, tuple[Cell, str]]


def grid_of(html: str) -> Grid:
    rows = BeautifulSoup(html, "html.parser").find_all("tr")
    return [[cell.text for cell in row.find_all(["th", "td"])] for row in rows]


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


def framed(html: str, kind: str, marked: Marks | None = None) -> str:
    """The table in a box of the class `kind`. Each marked cell gets its anchors and description."""
    table = BeautifulSoup(html, "html.parser")
    rows = [list(row.find_all("td")) for row in table.select("tbody tr")]
    mark_for_wrapping(table, rows)
    for anchor, (place, description) in (marked or {}).items():
        cell = rows[place.row - 1][place.column - 1]
        cell.append(table.new_tag("span", id=anchor))
        cell["data-title"] = description
    return f'<div class="table-box {kind}">{str(table).strip()}</div>'
