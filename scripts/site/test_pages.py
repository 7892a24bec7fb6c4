"""The parts that turn notebooks and Markdown into pages."""

import base64
import json
import tempfile
import unittest
from pathlib import Path

from bs4 import BeautifulSoup
from checkout import CRATE, FIGURES, SourceError, write
from equations import parts
from exhibits import Exhibit, catalogue
from links import Links
from notebook_pages import Json, NotebookPages, in_reading_order
from tables import Cell, find_cell, framed


def printed_then_drawn(text: str, png: bytes) -> list[Json]:
    data = {"image/png": base64.b64encode(png).decode()}
    return [
        {"output_type": "stream", "text": text},
        {"output_type": "display_data", "data": data, "metadata": {}},
    ]


class Parts(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_a_title_names_one_cell_and_a_spread_shares_its_value(self) -> None:
        table = self.folder / "t.csv"
        write(table, "radar,scene,x,x sd,y\na,low,1,0.1,2\na,high,3,0.1,4\n")
        self.assertEqual(find_cell(table, "a / high / y"), Cell(row=2, column=4))
        self.assertEqual(find_cell(table, "low / x sd"), Cell(row=1, column=3))
        for title, message in ("a / y", "2 rows"), ("b / y", "0 rows"), ("low / z", "no column"):
            self.assertRaisesRegex(SourceError, message, find_cell, table, title)
        with self.assertRaisesRegex(SourceError, "no cell"):
            framed("<table></table>", "whole", {Cell(row=2, column=4): "a / high / y"})

    def test_links_follow_the_pages_that_move_and_code_is_left_alone(self) -> None:
        code = '`[1](../figures/none.md "a / b")`'
        page = f"[a](../README.md#run) [`b`](../notebooks/1.ipynb) [c](../figures/c.svg) {code}"
        expected = f'[a](../index.md#run) [`b`](../1.ipynb) <a href="../figures/c.svg">c</a> {code}'
        self.assertEqual(Links().rewritten(page, CRATE / "docs" / "page.md"), expected)
        with self.assertRaisesRegex(SourceError, "docs/page.md.*there is no none.csv"):
            Links().rewritten(code.strip("`"), CRATE / "docs" / "page.md")

    def test_appendices_are_in_the_order_of_their_headings(self) -> None:
        headings = {"2_b": "Two", "appendix_z": "Appendix A. Z", "appendix_a": "Appendix B. A"}
        for name, heading in headings.items():
            cell = {"cell_type": "markdown", "source": [f"# {heading}\n"]}
            write(self.folder / f"{name}.ipynb", json.dumps({"cells": [cell]}))
        self.assertEqual([path.stem for path in in_reading_order(self.folder)], list(headings))

    def test_the_gallery_gives_each_exhibit_as_text(self) -> None:
        gallery = (
            "- [Fig. E2](#k_p): Kp\n\n### k_p\n\nFig. E2. \\[a\\] &lt; b.\n\n![x (y)](k.svg)\n"
        )
        expected = Exhibit(caption="Fig. E2. [a] < b.", file=FIGURES / "k.svg", title="Fig. E2: Kp")
        self.assertEqual(catalogue(gallery), {"k_p": expected})

    def test_a_printed_caption_goes_to_its_figure(self) -> None:
        exhibit = Exhibit(caption="Fig. A1. X-band <b> errors.", file=FIGURES / "x.svg", title="")
        pages = NotebookPages([exhibit], Links(), self.folder)
        text = "3 m/s\n\nFig. A1. X-\nband <b>\nerrors.\n"
        printed, drawn = pages.outputs(printed_then_drawn(text, b"ours"), "first")
        self.assertEqual(printed["text"], "3 m/s")
        figure = BeautifulSoup(drawn["data"]["text/html"], "html.parser")
        self.assertEqual(figure.text, exhibit.caption)
        self.assertEqual(figure.select('a[href="figures/x.svg"] img')[0]["alt"], exhibit.caption)

        _printed, drawn = pages.outputs(printed_then_drawn(text, b"another study's"), "again")
        self.assertNotIn("x.svg", drawn["data"]["text/html"])
        printed, drawn = pages.outputs(printed_then_drawn("3 m/s\n", b"no exhibit"), "bare")
        self.assertEqual(printed["text"], "3 m/s\n")
        self.assertNotIn("figcaption", drawn["data"]["text/html"])

    def test_an_equation_breaks_only_outside_brackets(self) -> None:
        cut = parts(r"a < b, \qquad \left(c \quad d\right)")
        texts = [BeautifulSoup(part, "html.parser").text for part in cut]
        self.assertEqual(texts, ["a<b,", "(cd)"])
