"""Notebooks on the real kernel, which shares a parent folder with its toolchain."""

import os
import shlex
import shutil
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import nbformat
from crate import rustc_path
from kernel import builds
from run import refresh
from session import NotebookError, Session, session
from spec import write_specs


def copy_toolchain(copy: Path) -> None:
    """Make a toolchain whose standard library lies in `copy`, and whose programs are ours."""
    sysroot = Path(rustc_path("sysroot"))
    libraries = Path(rustc_path("target-libdir"))
    shutil.copytree(libraries, copy / libraries.relative_to(sysroot))
    (copy / "lib/rustlib/src").symlink_to(sysroot / "lib/rustlib/src")
    (copy / "bin").mkdir()
    (copy / "bin/cargo").symlink_to(sysroot / "bin/cargo")
    command = shlex.join([str(sysroot / "bin/rustc"), "--sysroot", str(copy)])
    (copy / "bin/rustc").write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    (copy / "bin/rustc").chmod(0o755)


class Notebooks(unittest.TestCase):
    kernel: Session

    @classmethod
    def setUpClass(cls) -> None:
        # As in a home folder, wherever this checkout and the real toolchain lie.
        home = Path(cls.enterClassContext(tempfile.TemporaryDirectory(dir=builds())))
        copy_toolchain(home)
        settings = {
            "PATH": f"{home / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "RUSTC": str(home / "bin/rustc"),
            "RUSTUP_TOOLCHAIN": str(home),
            "JUPYTER_PATH": str(home),
        }
        cls.enterClassContext(mock.patch.dict(os.environ, settings))
        write_specs(home / "kernels")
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

    def test_each_output_stays_with_its_cell(self) -> None:
        many_lines = 'for line in 0..500 { println!("{line}"); };'
        cells = self.kernel.run([many_lines, "// A comment.\n:opt 0\n6 * 7", 'println!("last");'])
        self.assertEqual([len(outputs) for outputs in cells], [1, 1, 1])
        self.assertEqual(cells[0][0].text.split(), [str(line) for line in range(500)])
        self.assertRegex(cells[1][0].data["text/plain"], "42$")
        self.assertEqual(cells[2][0].text, "last\n")

    def test_panic(self) -> None:
        self.assert_fails('if true { panic!("on purpose"); }', "on purpose")

    def test_assertion(self) -> None:
        self.assert_fails("assert!(1 + 1 == 3);", "assertion failed")

    def test_question_mark(self) -> None:
        self.assert_fails('pencilbeam::gmf::Gmf::named("nonesuch")?;', "nonesuch")

    def test_compile_error(self) -> None:
        self.assert_fails('let x: u8 = "text";', "mismatched types")

    def test_a_killed_cell(self) -> None:
        kill = 'std::process::Command::new("sh").args(["-c", "kill -9 $PPID"]).status()?;'
        self.assert_fails(kill, "want of memory")

    def test_stale_output(self) -> None:
        self.assert_fails("6 * 7", "stale", check=True)

    def test_use_of_an_earlier_notebook(self) -> None:
        self.assert_fails("let earlier = 1;", "stale", check=True)
        self.assert_fails("earlier + 1", "cannot find value")
