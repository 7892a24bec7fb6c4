"""The edits that the five notebooks invite, made in a copy of what a notebook reads and writes."""

import re
import shutil
import tempfile
import unittest
from pathlib import Path

import nbformat
from crate import CRATE, NOTEBOOKS
from nbformat import NotebookNode
from session import NotebookError, Session, session
from stamps import FIGURES, digests

PAPER = sorted(NOTEBOOKS.glob("[1-5]_*.ipynb"))
# A comment that offers other values, or a line of code that is commented out.
INVITATION = re.compile(r"// or .*|^// \S+ = .*", re.MULTILINE)
READ_FORM = ("Study::default();", 'Study::read("../examples/authors.toml")?;')
HEIGHT = ("// asked.height_km", "asked.height_km")
# How a reader takes each invitation that changes only its own cell.
EDITS = {
    "// or Method::Printed": [("Corrected", "Printed")],
    "// or low, high": [('"medium"', '"low"'), ('"medium"', '"high"')],
    "// or hy2, quikscat": [('"multimode"', '"hy2"'), ('"multimode"', '"quikscat"')],
    "// or Corrected": [("Printed", "Corrected")],
    "// or Printed": [("Corrected", "Printed")],
    "// or hy2, quikscat; low, high, random:10": [
        ('"multimode", "medium"', '"hy2", "low"'),
        ('"multimode", "medium"', '"quikscat", "high"'),
        ('"medium"', '"random:10"'),
    ],
    "// hh.instrument.peak_power_w = 20.0; // how little power will do?": [("// hh.", "hh.")],
}
# The form, as a reader fills it in. The first edit only makes the study small.
FILLED = {
    "format_version = 1": "format_version = 1\nseeds = 2\nrandom_runs = 2",
    "# pulse_width_ms = 0.75 ": "pulse_width_ms = 0.5 ",
    "# peak_power_w = 18 ": "peak_power_w = 60 ",
}
# Diagrams, models, scenes and other radars, in which the paper's radar has no part.
WITHOUT_THE_RADAR = {"fig1", "fig2", "fig3", "fig4", "fig5", "fig6", "fig7", "fig8"}
WITHOUT_THE_RADAR |= {"table1", "table4", "table5", "model", "design_power"}
EXHIBIT = re.compile(r'paper\.show\("(\w+)"\)\?$')
MARK = re.compile(r"<div .*From your study.*Saved as <code>(.*)</code>.*</div>\n")


def code_cells(path: Path) -> list[NotebookNode]:
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def edited(source: str, old: str, new: str) -> str:
    assert old in source, f"{old} is no longer in {source}"
    return source.replace(old, new, 1)


def shown(outputs: list[NotebookNode]) -> str:
    """All that a cell printed and displayed."""
    return "".join(output.get("text") or "".join(output.data.values()) for output in outputs)


class Invitations(unittest.TestCase):
    def test_each_has_its_edit_here(self) -> None:
        sources = [cell.source for path in PAPER for cell in code_cells(path)]
        found = {line for source in sources for line in INVITATION.findall(source)}
        others = [line.split(" = ")[0] for line in sorted(found - EDITS.keys())]
        self.assertEqual(others, [HEIGHT[0], f"// or {READ_FORM[1].removesuffix(';')}"])
        self.assertLessEqual(EDITS.keys(), found)


class Edits(unittest.TestCase):
    checkout: Path
    kernel: Session

    @classmethod
    def setUpClass(cls) -> None:
        cls.checkout = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        for folder in ("examples", "figures"):
            shutil.copytree(CRATE / folder, cls.checkout / folder)
        (cls.checkout / "notebooks").mkdir()
        shutil.copy(NOTEBOOKS / "evcxr.toml", cls.checkout / "notebooks")
        cls.kernel = cls.enterClassContext(session(cls.checkout / "notebooks"))

    def tearDown(self) -> None:
        self.assertEqual(digests(self.checkout, FIGURES), digests(CRATE, FIGURES))

    def fill_form(self, edits: dict[str, str]) -> None:
        form = (CRATE / "examples/authors.toml").read_text()
        for old, new in edits.items():
            form = edited(form, old, new)
        (self.checkout / "examples/authors.toml").write_text(form)

    def assert_follows(self, cell: NotebookNode, output: str, change: str) -> None:
        """A cell's exhibit, if it has one, is marked, saved elsewhere, and not ours."""
        if not (exhibit := EXHIBIT.search(cell.source)):
            return
        with self.subTest(exhibit[1]):
            mark = MARK.search(output)
            assert mark, "it is not marked"
            self.assertRegex(mark[0], change)
            self.assertTrue((self.checkout / "notebooks" / mark[1]).is_file())
            # A picture or a table's body, without the caption and what the cell printed.
            ours = shown(cell.outputs[-1:]).rpartition("</em></p>")[2]
            self.assertEqual(output.endswith(ours), exhibit[1] in WITHOUT_THE_RADAR)

    def run_with_every_edit(self, path: Path) -> str:
        """Each cell is run on the form, and then again with each edit that it invites."""
        cells = code_cells(path)
        cells[0].source = edited(cells[0].source, *READ_FORM)
        versions = []
        for cell in cells:
            edits = [
                edit for line in INVITATION.findall(cell.source) for edit in EDITS.get(line, [])
            ]
            versions.append([cell.source, *(edited(cell.source, *edit) for edit in edits)])
        outputs = iter(self.kernel.run([source for sources in versions for source in sources]))

        page = []
        for cell, sources in zip(cells, versions, strict=True):
            results = [shown(next(outputs)) for _ in sources]
            self.assertEqual(
                len(set(results)), len(results), f"an edit is ignored in {cell.source}"
            )
            self.assert_follows(cell, results[0], r"pulse_width_ms = 0.5|\d inputs differ")
            page.append(results[0])
        for words in ("pulse_width_ms = 0.5", "peak_power_w = 60", "still describes our study"):
            self.assertIn(words, page[0])
        return "".join(page)

    def test_the_form_and_each_cells_own_edits(self) -> None:
        self.fill_form(FILLED)
        pages = [self.run_with_every_edit(path) for path in PAPER]
        self.assertIn("Radar multimode (60 W, inner VV, outer VV)", pages[0])
        self.assertNotRegex(pages[4], "(?i)>our guesses<|with (our guesses|ours)")

    def test_the_blank_form_is_our_study(self) -> None:
        self.fill_form({})
        set_up = code_cells(PAPER[1])[0]
        rest = 'study.publish(paper.notebook_folder())?;\npaper.show("table2")?'
        notice, table = self.kernel.run([edited(set_up.source, *READ_FORM), rest])
        self.assertEqual(shown(notice), shown(set_up.outputs))
        self.assertNotRegex(shown(table), MARK)

    def test_the_height_reaches_every_cell_of_notebook_2(self) -> None:
        cells = code_cells(PAPER[1])
        cells[0].source = edited(cells[0].source, *HEIGHT)
        outputs = [shown(each) for each in self.kernel.run([cell.source for cell in cells])]
        for cell, output in zip(cells, outputs, strict=True):
            self.assert_follows(cell, output, "height_km = 600")
        # The incidence, which is worked by hand and then stands in Table 3.
        self.assertEqual(sum("59.88" in output for output in outputs), 2)

    def test_an_impossible_radar_is_called_so_beside_its_kp(self) -> None:
        sources = [cell.source for cell in code_cells(PAPER[1])]
        sources[0] = edited(sources[0], "// asked.height_km = 600.0", "asked.pulse_width_ms = 3.0")
        worked = [EXHIBIT.sub("", source) for source in sources if "let " in source]
        outputs = [shown(each) for each in self.kernel.run(worked)]
        (with_kp,) = (output for output in outputs if "needs an SNR" in output)
        self.assertIn("WOULD NOT WORK", with_kp)

    def test_the_check_by_hand_refuses_a_nan(self) -> None:
        sources = "\n".join(cell.source for cell in code_cells(PAPER[1]))
        (check,) = re.findall(r"fn check.*?\n}", sources, re.DOTALL)
        with self.assertRaisesRegex(NotebookError, "NaN in the library"):
            self.kernel.run([f"{check}\ncheck(1.0, f64::NAN);"])
