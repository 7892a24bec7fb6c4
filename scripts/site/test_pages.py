"""The parts that turn notebooks and Markdown into pages."""

import base64
import json
import tempfile
import unittest
from pathlib import Path

from bs4 import BeautifulSoup
from cells import Cell, find_cell, in_words, row_name
from checkout import CRATE, FIGURES, SourceError, write
from equation_index import EquationIndex, with_anchors
from equations import mathml, parts
from exhibits import Exhibit, Gallery, catalogue
from links import Links
from notebook_pages import Json, NotebookPages, in_reading_order
from source_pages import line_of
from table_pages import marks

FUNCTION = "paper::design::timing::figure"
INDEX = """## From equation to code

| Eq. | What | Function | Independent test |
|---|---|---|---|
| 1 | a | [`main`](../src/main.rs) | none |
| 2, 3 | b | none | none |
"""


def printed_then_drawn(caption: str, png: bytes) -> list[Json]:
    shown = [{"text/html": caption}] if caption else []
    shown.append({"image/png": base64.b64encode(png).decode()})
    displays = [{"output_type": "display_data", "data": data, "metadata": {}} for data in shown]
    return [{"output_type": "stream", "text": "3 m/s\n"}, *displays]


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

    def test_a_cell_is_found_in_the_first_table_that_shows_it(self) -> None:
        csv = [["r", "x", "x sd", "y"], ["hy2", "1", "0.1", "5"], ["qs", "2", "", "5"]]
        whole = in_words(csv, {"r": "Radar", "x": "X", "y": "Y"}, {"hy2": "HY-2A"})
        view = [["X", "Radar"], ["1 ± 0.1", "HY-2A"]]
        linked = {Cell(1, 2): "hy2 / x", Cell(2, 3): "qs / y"}
        in_view, in_whole = marks(whole, [view, whole], linked, "Table 0")
        self.assertEqual(in_view["row1-column2"][0], Cell(1, 1))
        self.assertEqual(in_whole, {"row2-column3": (Cell(2, 3), "Table 0\nRadar: qs → Y")})
        with self.assertRaisesRegex(SourceError, 'has the cell "qs / y"'):
            marks(whole, [view], linked, "Table 0")

    def test_a_row_is_named_by_as_many_cells_as_it_takes(self) -> None:
        grid = [["Beam", "Power", "x"], ["VV", "10", "1"], ["VV", "20", "2"]]
        self.assertEqual(row_name(grid, 2), "Beam: VV; Power: 20")

    def test_a_name_leads_to_its_one_definition(self) -> None:
        code = "// fn new\nimpl A {\n  pub fn new() {}\n}\nimpl B {\n  const fn new() {}\n}\n"
        code += "fn newer() {}\nmod tests {\n  fn newer() {}\n  fn checks() {}\n}"
        self.assertEqual([line_of(code, "new", owner) for owner in "AB"], [3, 6])
        self.assertEqual([line_of(code, name) for name in ("newer", "checks")], [8, 11])
        self.assertRaisesRegex(SourceError, "2 times", line_of, code, "new")
        self.assertRaisesRegex(SourceError, "no `old`", line_of, code, "old")

    def test_cited_equations_lead_to_their_rows_and_functions(self) -> None:
        index = EquationIndex(INDEX)
        self.assertIn('<span id="eq-2"></span><span id="eq-3"></span>', with_anchors(INDEX))
        prose = "Eq. 2 and 40 W, or (eqs. 1–3):\n\n$$a$$\n\n$$b$$\n\n| Eq. |\n|-|\n| 3 |"
        page = BeautifulSoup(index.linked(prose), "html.parser")
        rows = [(link.text, str(link["href"]).split("#")[1]) for link in page.select("a.cited")]
        self.assertEqual(rows.pop(3), ("eq. 1", "eq-1"))
        self.assertEqual(
            rows, [("Eq. 2", "eq-2"), ("eqs. 1", "eq-1"), ("3", "eq-3"), ("3", "eq-3")]
        )
        self.assertIn("$$b$$\n\nIn the code: `main` (eq. 1)", page.text)
        untouched = '# Eq. 1\n\n`eq. 1` $eq. 1$ [eq. 1](a.md) <a title="eq. 1">5</a> freq. 1'
        self.assertEqual(index.linked(untouched), untouched)
        self.assertRaisesRegex(SourceError, "no row for eq. 4", index.linked, "eq. 4")

    def test_bold_letters_and_overbars_are_those_that_a_browser_draws(self) -> None:
        markup = mathml(r"\hat{\mathbf v} \mathbf{A1} \boldsymbol\mu \bar x", "inline")
        self.assertEqual(BeautifulSoup(markup, "html.parser").text, "𝐯^𝐀𝟏𝝁x‾")
        self.assertNotIn("<mover>", markup)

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
            '<a id="k_p"></a>\n\n### Fig. E2: Kp\n\nFig. E2. \\[a\\] &lt; b.\n\n![x (y)](k.svg)\n\n'
            "Its name is `k_p`, and `paper::kp` makes it.\n"
        )
        expected = Exhibit("Fig. E2. [a] < b.", FIGURES / "k.svg", "Fig. E2: Kp", "paper::kp")
        self.assertEqual(catalogue(gallery), {"k_p": expected})

    def test_a_caption_goes_to_its_figure(self) -> None:
        exhibit = Exhibit("Fig. A1. X-band <b> errors.", FIGURES / "x.svg", "", FUNCTION)
        pages = NotebookPages(Gallery({"x": exhibit}), Links(), EquationIndex(INDEX), self.folder)
        text = "<p><em>Fig. A1. X-band &lt;b&gt; errors.</em></p>"
        printed, drawn = pages.outputs(printed_then_drawn(text, b"ours"), "first")
        self.assertEqual(printed["text"], "3 m/s\n")
        figure = BeautifulSoup(drawn["data"]["text/html"], "html.parser")
        self.assertEqual(figure.select("figcaption")[0].text, exhibit.caption)
        self.assertEqual(figure.select('a[href="figures/x.svg"] img')[0]["alt"], exhibit.caption)

        _printed, drawn = pages.outputs(printed_then_drawn(text, b"another study's"), "again")
        self.assertNotIn("x.svg", drawn["data"]["text/html"])
        printed, drawn = pages.outputs(printed_then_drawn("", b"no exhibit"), "bare")
        self.assertEqual(printed["text"], "3 m/s\n")
        self.assertNotIn("figcaption", drawn["data"]["text/html"])

    def test_an_equation_breaks_only_outside_brackets(self) -> None:
        cut = parts(r"a < b, \qquad \left(c \quad d\right)")
        texts = [BeautifulSoup(part, "html.parser").text for part in cut]
        self.assertEqual(texts, ["a<b,", "(cd)"])
