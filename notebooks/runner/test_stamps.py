"""What `make` takes to be stale, in a mock checkout."""

import os
import tempfile
import unittest
from pathlib import Path

from stamps import Digests, Runs

TOOLS = {"rustc": "1.95"}
FILES = ("src/plot/map.rs", "Cargo.lock", "figures/a.svg", "notebooks/1.ipynb", "notebooks/2.ipynb")


class Notebooks(unittest.TestCase):
    def setUp(self) -> None:
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name in FILES:
            self.write(name, name)
        self.notebooks = sorted(self.root.glob("notebooks/*.ipynb"))
        runs = Runs(self.root, TOOLS)
        for notebook in self.notebooks:
            runs.record(notebook, notebook.read_bytes())

    def write(self, name: str, text: str) -> None:
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)

    def stale(self, tools: Digests = TOOLS) -> list[str]:
        runs = Runs(self.root, tools)
        return [notebook.stem for notebook in self.notebooks if not runs.is_fresh(notebook)]

    def test_dates_do_not_count(self) -> None:
        for name in FILES:
            os.utime(self.root / name, (0, 0))
        self.assertEqual(self.stale(), [])

    def test_an_edited_notebook_runs_alone(self) -> None:
        self.write("notebooks/2.ipynb", "edited")
        self.assertEqual(self.stale(), ["2"])

    def test_an_interrupted_notebook_runs_again(self) -> None:
        Runs(self.root, TOOLS).forget(self.notebooks[:1])
        self.assertEqual(self.stale(), ["1"])

    def test_a_changed_source_or_figure_runs_all(self) -> None:
        for name in ("src/plot/map.rs", "Cargo.lock", "figures/a.svg"):
            with self.subTest(name):
                self.write(name, "changed")
                self.assertEqual(self.stale(), ["1", "2"])
                self.write(name, name)
                self.assertEqual(self.stale(), [])

    def test_a_deleted_figure_runs_all_even_after_one_has_run(self) -> None:
        (self.root / "figures/a.svg").unlink()
        self.assertEqual(self.stale(), ["1", "2"])
        Runs(self.root, TOOLS).record(self.notebooks[0], self.notebooks[0].read_bytes())
        self.assertEqual(self.stale(), ["2"])

    def test_another_compiler_runs_all(self) -> None:
        self.assertEqual(self.stale({"rustc": "1.96"}), ["1", "2"])

    def test_a_fresh_clone_runs_all(self) -> None:
        (self.root / "target/notebooks.json").unlink()
        self.assertEqual(self.stale(), ["1", "2"])
