"""What a reader with none of our tools needs from the stored notebooks."""

import unittest

import nbformat
from crate import NOTEBOOKS

DEPENDENCY = ':dep pencilbeam-notebooks = { path = "library" }'


class Stored(unittest.TestCase):
    def setUp(self) -> None:
        self.notebooks = {path.name: nbformat.read(path, 4) for path in NOTEBOOKS.glob("*.ipynb")}
        self.assertTrue(self.notebooks)

    def test_each_loads_the_crate_on_the_stock_kernel(self) -> None:
        for name, notebook in self.notebooks.items():
            with self.subTest(name):
                self.assertEqual(notebook.metadata.kernelspec.name, "rust")
                first = next(cell for cell in notebook.cells if cell.cell_type == "code")
                self.assertEqual(first.source.splitlines()[0], DEPENDENCY)

    def test_each_output_survives_a_sanitiser(self) -> None:
        for name, notebook in self.notebooks.items():
            with self.subTest(name):
                outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
                kinds = {kind for output in outputs for kind in output.get("data", [])}
                self.assertLessEqual(kinds, {"image/png", "text/html", "text/plain"})
