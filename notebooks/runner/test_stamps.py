"""What `make` takes to be stale, in a mock checkout."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from binary import build
from stamps import Digests, Runs

TOOLS = {"rustc": "1.95"}
FILES = ("src/plot/map.rs", "Cargo.lock", "figures/a.svg", "notebooks/1.ipynb", "notebooks/2.ipynb")


class Checkout(unittest.TestCase):
    def setUp(self) -> None:
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name in FILES:
            self.write(name, name)

    def write(self, name: str, text: str) -> None:
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)


class Notebooks(Checkout):
    def setUp(self) -> None:
        super().setUp()
        self.notebooks = sorted(self.root.glob("notebooks/*.ipynb"))
        runs = Runs(self.root, TOOLS)
        for notebook in self.notebooks:
            runs.record(notebook, notebook.read_bytes())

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


class Binary(Checkout):
    def builds(self) -> int:
        """How many times the command has run, after one more try."""
        command = "mkdir -p target/release; echo built >> target/release/pencilbeam"
        build(self.root, TOOLS, ["sh", "-c", command])
        return (self.root / "target/release/pencilbeam").read_text().count("built")

    def test_a_touched_source_is_not_built_again(self) -> None:
        self.assertEqual(self.builds(), 1)
        (self.root / "src/plot/map.rs").touch()
        self.assertEqual(self.builds(), 1)

    def test_a_deleted_binary_is_built_again(self) -> None:
        self.builds()
        (self.root / "target/release/pencilbeam").unlink()
        self.assertEqual(self.builds(), 1)

    def test_a_source_from_an_older_copy_is_dated_for_cargo(self) -> None:
        self.builds()
        self.write("src/plot/map.rs", "older")
        os.utime(self.root / "src/plot/map.rs", (0, 0))
        self.assertEqual(self.builds(), 2)
        self.assertGreater((self.root / "src/plot/map.rs").stat().st_mtime, 0)

    def test_a_failed_build_does_not_count(self) -> None:
        with self.assertRaises(subprocess.CalledProcessError):
            build(self.root, TOOLS, ["false"])
        self.assertEqual(self.builds(), 1)
