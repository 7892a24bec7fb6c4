"""Where a table's view shows a cell of its CSV, though the view may have another shape.

A view may set rows side by side, put two numbers in a cell, and reword its headings and labels.
So a number in it is traced back to the cell of the CSV that best fits its surroundings.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from cells import Cell, Grid, by_headings


def name_count(grid: Grid) -> int:
    """How many of the first columns name the rows: as many as it takes to tell them apart."""
    rows = grid[1:]
    counts = range(1, len(grid[0]))
    return next((n for n in counts if len({tuple(row[:n]) for row in rows}) == len(rows)), 1)


def holds(text: str, phrase: str) -> bool:
    """Whether the phrase stands whole in the text: 1.2 is not in 1.25, 11.2 or -1.2."""
    text, phrase = text.casefold().replace("−", "-"), phrase.casefold().replace("−", "-")
    if not phrase or phrase not in text:
        return False
    return bool(re.search(rf"(?<![\w.])(?<!(?<!\w)-){re.escape(phrase)}(?!\w|\.\d)", text))


def body(grid: Grid) -> Iterator[tuple[Cell, str]]:
    for row, texts in enumerate(grid[1:], 1):
        for column, text in enumerate(texts, 1):
            yield Cell(row, column), text


def share_from(values: list[str], shown: list[str]) -> float:
    """The share of a view's column that holds any of these values."""
    # Words among numbers, such as "no design", stand for blanks.
    filled = [text for text in shown if re.search(r"\d", text)] or list(filter(None, shown))
    return sum(any(holds(text, value) for value in values) for text in filled) / max(len(filled), 1)


class Fit(NamedTuple):
    """How well a cell of the CSV explains one of the view. An earlier field outweighs a later."""

    # The share of the view's column that comes from the cell's column.
    share: float
    same_heading: bool
    # How many of its row's names are in the view's heading, or among the names of the view's row.
    names: int
    # How many of its row's values are in the view's row, each in a column that shows its own.
    values: int


class View:
    """One of a page's tables, and the `whole` CSV that it was made from."""

    def __init__(self, shown: Grid, whole: Grid) -> None:
        self.shown = shown
        self.whole = whole
        self.shown_names = name_count(shown)
        self.whole_names = name_count(whole)

    @cached_property
    def origins(self) -> dict[int, dict[int, float]]:
        """For each column, those of the CSV that fill more than half of it, and their shares."""

        def columns(grid: Grid) -> list[tuple[int, list[str]]]:
            return list(enumerate(map(list, zip(*grid[1:], strict=True)), 1))

        return {
            column: {
                origin: share
                for origin, values in columns(self.whole)
                if (share := share_from(values, texts)) > 1 / 2
            }
            for column, texts in columns(self.shown)
        }

    def fit(self, source: Cell, place: Cell) -> Fit:
        own_row, shown_row = self.whole[source.row], self.shown[place.row]
        heading = self.shown[0][place.column - 1]
        labels = " | ".join([heading, *shown_row[: self.shown_names]])
        return Fit(
            share=self.origins[place.column][source.column],
            same_heading=heading == self.whole[0][source.column - 1],
            names=sum(holds(labels, name) for name in own_row[: self.whole_names]),
            values=sum(
                holds(shown_row[column - 1], own_row[origin - 1])
                for column, origins in self.origins.items()
                for origin in origins
            ),
        )

    def comes_from(self, cell: Cell, place: Cell) -> bool:
        """Whether this cell of the CSV explains the place better than any other with its value."""
        value = self.whole[cell.row][cell.column - 1]
        shown = self.shown[place.row][place.column - 1]
        fits = {
            source: self.fit(source, place)
            for source, text in body(self.whole)
            if source.column in self.origins[place.column]
            if holds(shown, text) and holds(text, value)
        }
        own = fits.pop(cell, None)
        return own is not None and all(own > other for other in fits.values())

    def place_of(self, cell: Cell) -> Cell | None:
        """Where it shows this cell of the CSV, unless it does not, or that is in doubt."""
        has_own_headings = not set(self.shown[0]) <= set(self.whole[0])
        if not has_own_headings and (place := by_headings(cell, self.whole, self.shown)):
            return place
        value = self.whole[cell.row][cell.column - 1]
        # A name may hold a value by chance, as "200 km off the track" does a power of 200 W.
        skipped = self.shown_names if cell.column > self.whole_names else 0
        places = [place for place, text in body(self.shown) if holds(text, value)]
        found = (each for each in places if each.column > skipped and self.comes_from(cell, each))
        return next(found, None)
