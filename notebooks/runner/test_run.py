"""Notebooks that must fail, on the real kernel."""

import tempfile
import unittest
from pathlib import Path

import nbformat
from run import refresh
from session import NotebookError, Session, session


class FailingNotebooks(unittest.TestCase):
    kernel: Session

    @classmethod
    def setUpClass(cls) -> None:
        cls.kernel = cls.enterClassContext(session())

    def assert_fails(self, source: str, message: str, check: bool = False) -> None:
        cells = [nbformat.v4.new_code_cell(source)]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "notebook.ipynb"
            nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
            before = path.read_bytes()
            with self.assertRaisesRegex(NotebookError, message):
                refresh(path, self.kernel, check)
            self.assertEqual(path.read_bytes(), before)

    def test_panic(self) -> None:
        self.assert_fails('if true { panic!("on purpose"); }', "on purpose")

    def test_assertion(self) -> None:
        self.assert_fails("assert!(1 + 1 == 3);", "assertion failed")

    def test_question_mark(self) -> None:
        self.assert_fails('pencilbeam::gmf::Gmf::named("nonesuch")?;', "nonesuch")

    def test_compile_error(self) -> None:
        self.assert_fails('let x: u8 = "text";', "mismatched types")

    def test_stale_output(self) -> None:
        self.assert_fails("6 * 7", "stale", check=True)

    def test_use_of_an_earlier_notebook(self) -> None:
        self.assert_fails("let earlier = 1;", "stale", check=True)
        self.assert_fails("earlier + 1", "cannot find value")
