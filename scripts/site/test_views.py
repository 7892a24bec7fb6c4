"""Where a cell of a CSV is found in a view of another shape."""

import unittest

from bs4 import BeautifulSoup
from cells import Cell, Grid
from table_pages import marks
from tables import MARKDOWN, framed, grid_of
from views import View, body


def grid(text: str) -> Grid:
    return [[cell.strip() for cell in line.split("|")] for line in text.strip().splitlines()]


def places(view: Grid, whole: Grid, column: int) -> list[tuple[int, int] | None]:
    """The row and the column at which the view shows each cell of this column of the whole."""
    cells = [cell for cell, _ in body(whole) if cell.column == column]
    found = map(View(view, whole).place_of, cells)
    return [(place.row, place.column) if place else None for place in found]


GUESSES = grid("""
    Guess           | Beam | Best | Score | Speed | Power
    our own guesses | VV   | 8    | 1.23  | 1.74  | 100
    twice the power | VV   | 8    | 1.26  | 1.74  | 200
    off the track   | VV   | 16   | 1.26  | 1.02  | 200
    in orbit        | VV   |      |       | 2.00  | 100
    our own guesses | HH   | 8    | 1.08  | 1.01  | 100
    twice the power | HH   | 4    | 1.22  | 0.97  | 200
    off the track   | HH   | 2    | 1.06  | 1.02  | 200
    in orbit        | HH   |      |       | 1.08  | 100
""")
BEAMS_SIDE_BY_SIDE = """
| Guess          | VV: score (best) | VV: speed | HH: score (best) | HH: speed |
|----------------|------------------|-----------|------------------|-----------|
| Ours           | 1.23 (8)         | 1.74      | 1.08 (8)         | 1.01      |
| 200 km off it  | 1.26 (16)        | 1.02      | 1.06 (2)         | 1.02      |
| More power     | 1.26 (8)         | 1.74      | 1.22 (4)         | 0.97      |
| In orbit       |                  | 2.00      |                  | 1.08      |
"""


class Views(unittest.TestCase):
    def test_rows_may_be_paired_renamed_and_reordered_with_two_numbers_in_a_cell(self) -> None:
        view = grid_of(MARKDOWN.render(BEAMS_SIDE_BY_SIDE))
        scores = [(1, 2), (3, 2), (2, 2), None, (1, 4), (3, 4), (2, 4), None]
        self.assertEqual(places(view, GUESSES, 3), scores)
        self.assertEqual(places(view, GUESSES, 4), scores)
        speeds = [(row, column) for column in (3, 5) for row in (1, 3, 2, 4)]
        self.assertEqual(places(view, GUESSES, 5), speeds)
        # The view has no power, though a name in it has a 200.
        self.assertEqual(places(view, GUESSES, 6), [None] * 8)

    def test_two_numbers_in_one_cell_keep_their_own_anchors(self) -> None:
        html = MARKDOWN.render(BEAMS_SIDE_BY_SIDE)
        linked = {Cell(3, 3): "best", Cell(3, 4): "score", Cell(3, 6): "power"}
        in_view, in_whole = marks(GUESSES, [grid_of(html), GUESSES], linked, "Table 0")
        (cell,) = BeautifulSoup(framed(html, "view", in_view), "html.parser").select("[data-title]")
        self.assertEqual(cell.text, "1.26 (16)")
        self.assertEqual([tag["id"] for tag in cell("span")], ["row3-column3", "row3-column4"])
        self.assertEqual(list(in_whole), ["row3-column6"])

    def test_equal_values_are_told_apart_by_the_names_in_their_row_and_heading(self) -> None:
        whole = grid("""
            Radar | Kp   | Reference | Power
            A     | 0.1  | -30       |
            A     | 0.1  | -20       | 58
            A     | 0.15 | -30       | 58
            A     | 0.15 | -20       | 11
            B     | 0.1  | -30       |
            B     | 0.1  | -20       | 11
            B     | 0.15 | -30       | 58
            C     | 0.15 | -30       | 58
        """)
        view = grid("""
            Radar | Kp   | At −20 dB | At −30 dB
            A     | 0.1  | 58        | no design
            A     | 0.15 | 11        | 58
            B     | 0.1  | 11        | no design
            B     | 0.15 |           | 58
        """)
        expected = [None, (1, 3), (2, 4), (2, 3), None, (3, 3), (4, 4), None]
        self.assertEqual(places(view, whole, 4), expected)

    def test_a_value_in_doubt_or_from_elsewhere_is_not_taken(self) -> None:
        whole = grid("""
            Name | Mean    | Other
            p    | 1 ± 0.5 | 0.5
            q    | 2 ± 0.1 | 7
            r    | 3 ± 0.2 | 8
            s    | 3 ± 0.2 | 9
        """)
        view = [["Sign", "Value"], ["+", "1 ± 0.5"], ["-", "2 ± 0.1"], ["=", "3 ± 0.2"]]
        self.assertEqual(places(view, whole, 2), [(1, 2), (2, 2), None, None])
        self.assertEqual(places(view, whole, 3), [None] * 4)
