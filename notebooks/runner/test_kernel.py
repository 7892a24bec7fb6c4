"""Where the kernel builds, and what is said when it cannot start."""

import os
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from crate import CRATE
from kernel import builds, empty_if_stale
from session import NotebookError, session
from spec import write_specs


class BuildFolder(unittest.TestCase):
    def chosen(self, checkout: str, cache: str, temporary: str) -> str:
        """Which of these holds the kernels' build folders."""
        root = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.enterContext(mock.patch.dict(os.environ, PENCILBEAM_CACHE=str(root / cache)))
        with mock.patch("tempfile.tempdir", str(root / temporary)):
            return builds(root / checkout).relative_to(root).parts[0]

    def test_the_first_path_without_a_space_is_taken(self) -> None:
        self.assertEqual(self.chosen("checkout", "cache", "tmp"), "checkout")
        self.assertEqual(self.chosen("my checkout", "cache", "tmp"), "cache")
        self.assertEqual(self.chosen("my checkout", "my cache", "tmp"), "tmp")

    def test_spaces_everywhere_are_refused_with_the_remedy(self) -> None:
        with self.assertRaisesRegex(SystemExit, "PENCILBEAM_CACHE"):
            self.chosen("my checkout", "my cache", "my tmp")

    def test_a_library_is_kept_only_in_target_and_for_the_same_inputs(self) -> None:
        def is_kept(parent: Path | None, source: str) -> bool:
            folder = Path(self.enterContext(tempfile.TemporaryDirectory(dir=parent))).resolve()
            empty_if_stale(folder, {"lib.rs": "old"})
            (folder / "library").touch()
            empty_if_stale(folder, {"lib.rs": source})
            return (folder / "library").exists()

        self.assertTrue(is_kept(CRATE / "target", "old"))
        self.assertFalse(is_kept(CRATE / "target", "new"))
        self.assertFalse(is_kept(None, "old"))


class Death(unittest.TestCase):
    def assert_explained(self, script: str, message: str) -> None:
        """Start a kernel that is only this shell script."""
        cache = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (cache / "evcxr_jupyter").write_text(f"#!/bin/sh\n{script}\n")
        (cache / "evcxr_jupyter").chmod(0o755)
        with mock.patch.dict(os.environ, PENCILBEAM_CACHE=str(cache), JUPYTER_PATH=str(cache)):
            write_specs(cache / "kernels")
            with self.assertRaisesRegex(NotebookError, message), session():
                pass

    def test_a_missing_library(self) -> None:
        # As evcxr words it. The reason has to come from the system's loader.
        script = "echo LOAD_AND_RUN /no/libcode_1.so run, got error: dlopen failed >&2; exit 1"
        reason = "(cannot open shared|no such file)"
        self.assert_explained(script, f"status 1.\n.*\n.*{reason}.*\n.*NETCDF=static")

    def test_a_missing_library_on_macos(self) -> None:
        script = "echo Library not loaded: @rpath/{}.dylib >&2; exit 1"
        self.assert_explained(script.format("libnetcdf.22"), "NETCDF=static")
        self.assert_explained(script.format("libstd-0"), "shared standard library")

    def test_a_kill(self) -> None:
        self.assert_explained("kill -9 $$", "signal 9.\n.*want of memory")

    def test_an_unknown_cause(self) -> None:
        self.assert_explained("echo puzzling >&2; exit 3", "puzzling\nRun `make clean`")
