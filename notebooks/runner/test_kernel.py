"""Where the kernel builds."""

import os
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from kernel import builds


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
