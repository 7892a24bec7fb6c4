"""The cell of a CSV file that a linked number names, and its place on the table's page."""

import csv
from dataclasses import dataclass
from pathlib import Path

from checkout import SourceError

# A table's headings, and then its rows.
Grid = list[list[str]]


@dataclass(frozen=True)
class Cell:
    """A place in a grid's body, counted from 1."""

    row: int
    column: int

    @property
    def anchor(self) -> str:
        return f"row{self.row}-column{self.column}"


def read_csv(table: Path) -> Grid:
    if not table.is_file():
        raise SourceError(f"there is no {table.name}; link a number to a table's page")
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def find_cell(table: Path, title: str) -> Cell:
    """The cell of the CSV file `table` that "row label / row label / column" names."""
    header, *rows = read_csv(table)
    *labels, column = title.split(" / ")
    if column not in header:
        raise SourceError(f"{table.name} has no column `{column}`; use one of {', '.join(header)}")
    matches = [number for number, row in enumerate(rows, 1) if set(labels) <= set(row)]
    if len(matches) != 1:
        raise SourceError(f"{len(matches)} rows of {table.name} match; give the labels of one")
    # A spread is shown in the cell of its value.
    shown = [name for name in header[: header.index(column) + 1] if not name.endswith(" sd")]
    return Cell(row=matches[0], column=len(shown))


def in_words(table: Grid, headings: dict[str, str], labels: dict[str, str]) -> Grid:
    """A CSV file as its page would show all of it, given the two parts of the page's key."""
    header, *rows = table
    worded = [[headings.get(name, name) for name in header if not name.endswith(" sd")]]
    for row in rows:
        cells: list[str] = []
        for name, text in zip(header, row, strict=True):
            if not name.endswith(" sd"):
                cells.append(labels.get(text, text))
            elif text:
                cells[-1] += f" ± {text}"
        worded.append(cells)
    return worded


def by_headings(cell: Cell, whole: Grid, part: Grid) -> Cell | None:
    """Its place in a `part` that has some of the rows and columns of the `whole`."""
    heading = whole[0][cell.column - 1]
    if heading not in part[0]:
        return None
    columns = [whole[0].index(name) for name in part[0]]
    row = [whole[cell.row][column] for column in columns]
    return Cell(part.index(row, 1), part[0].index(heading) + 1) if row in part[1:] else None


def row_name(grid: Grid, row: int) -> str:
    """Its first cells, under their headings: as many as tell the rows apart."""
    rows = grid[1:]
    counts = range(1, len(grid[0]))
    count = next((n for n in counts if len({tuple(each[:n]) for each in rows}) == len(rows)), 1)
    return "; ".join(f"{grid[0][n]}: {grid[row][n]}" for n in range(count))
