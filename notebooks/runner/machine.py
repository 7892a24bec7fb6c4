"""A mock of somebody else's machine, for the tests of set-up."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from crate import CRATE

# All that set-up may find besides the mocks.
UTILITIES = "cat cksum cut dirname grep head ln make mkdir rm sed sh sort touch"
SET_UP = ("Makefile", "Cargo.toml", "scripts/setup.sh", "scripts/constraints.txt")

Result = subprocess.CompletedProcess[str]


class Machine(unittest.TestCase):
    """It starts with a whole toolchain and a checkout, and with neither rustup nor netCDF."""

    def setUp(self) -> None:
        folder = self.enterContext(tempfile.TemporaryDirectory(prefix="a machine"))
        self.root = Path(folder).resolve()
        self.checkout = self.root / "checkout"
        for name in SET_UP:
            # The system's folders are the mock's too.
            text = (CRATE / name).read_text().replace(" /usr/", ' "$ROOT"/usr/')
            self.write(f"checkout/{name}", text)
        self.libstd = self.write("lib/libstd-0.so")
        self.source = self.root / "lib/rustlib/src/rust/library/core"
        self.source.mkdir(parents=True)
        self.mock("id", "echo 1000")
        self.mock("uname", "echo Linux")
        self.mock("cc", "true")
        self.mock("c++", "true")
        self.mock_rust("1.95.0")
        for name in UTILITIES.split():
            (self.root / "bin" / name).symlink_to(str(shutil.which(name)))

    def write(self, name: str, text: str = "") -> Path:
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def mock(self, name: str, script: str, folder: str = "bin") -> None:
        self.write(f"{folder}/{name}", f"#!/bin/sh\n{script}\n").chmod(0o755)

    def mock_rust(self, version: str) -> None:
        """As with rustup, a toolchain file in the checkout prevails."""
        pinned = """$(sed -n 's/^channel = "\\(.*\\)"/\\1/p' rust-toolchain.toml 2>/dev/null)"""
        choose = f"pinned={pinned}; version=${{pinned:-{version}}}"
        self.mock("cargo", f"{choose}; echo cargo $version")
        paths = 'case $* in *sysroot) echo "$ROOT";; *libdir) echo "$ROOT/lib";;'
        self.mock("rustc", f"{choose}; {paths} *) echo rustc $version;; esac")

    def execute(self, *command: str, **settings: str) -> Result:
        root = str(self.root)
        environment = {"PATH": f"{root}/bin", "ROOT": root, "PENCILBEAM_CACHE": root}
        return subprocess.run(
            command,
            cwd=self.checkout,
            env=environment | {"HOME": root} | settings,
            capture_output=True,
            text=True,
            check=False,
        )

    def step(self, *arguments: str, **settings: str) -> Result:
        return self.execute("sh", "scripts/setup.sh", *arguments, **settings)

    def with_real_tools(self) -> str:
        """A PATH on which the mocks come first."""
        return f"{self.root / 'bin'}{os.pathsep}{os.environ['PATH']}"

    def assert_passes(self, result: Result) -> str:
        """Returns what it printed."""
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def assert_stops(self, result: Result, remedy: str) -> None:
        self.assertNotEqual(result.returncode, 0)
        self.assertIn(remedy, result.stderr)
