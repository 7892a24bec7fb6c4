"""What set-up makes of other machines, whose tools are mocked."""

import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from kernel import CRATE

# All that setup.sh may find besides the mocks.
UTILITIES = ("dirname", "grep", "head", "ls", "sed", "sh", "sort")


class Machine(unittest.TestCase):
    """It starts with a whole toolchain, and with neither rustup nor netCDF."""

    def setUp(self) -> None:
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="a machine")))
        self.libstd = self.root / "lib/libstd-0.so"
        self.source = self.root / "lib/rustlib/src/rust/library/core"
        self.source.mkdir(parents=True)
        self.libstd.touch()
        (self.root / "bin").mkdir()
        for name in UTILITIES:
            (self.root / "bin" / name).symlink_to(str(shutil.which(name)))
        self.mock("cc", "true")
        self.mock("cargo", "echo cargo 1.100.0")
        self.mock(
            "rustc",
            'case $* in *sysroot) echo "$ROOT";; *libdir) echo "$ROOT/lib";; '
            "*) echo rustc 1.100.0;; esac",
        )

    def mock(self, name: str, script: str) -> None:
        tool = self.root / "bin" / name
        tool.write_text(f"#!/bin/sh\n{script}\n")
        tool.chmod(0o755)

    def step(self, name: str, **settings: str) -> subprocess.CompletedProcess[str]:
        root = str(self.root)
        environment = {"PATH": f"{root}/bin", "ROOT": root, "PENCILBEAM_CACHE": root} | settings
        command = ["sh", str(CRATE / "scripts/setup.sh"), name]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


class Toolchain(Machine):
    def assert_stops(self, remedy: str) -> None:
        result = self.step("check-kernel")
        self.assertEqual(result.returncode, 1)
        self.assertIn(remedy, result.stderr)

    def test_a_whole_one_passes_in_silence(self) -> None:
        result = self.step("check-kernel")
        self.assertEqual((result.returncode, result.stdout, result.stderr), (0, "", ""))

    def test_no_shared_libstd(self) -> None:
        self.libstd.rename(self.libstd.with_suffix(".rlib"))
        self.assert_stops("install Rust from https://rustup.rs")

    def test_no_source_and_no_rustup(self) -> None:
        self.source.rmdir()
        self.assert_stops("Install the rust-src package")

    def test_no_source_and_a_rustup_that_has_another_toolchain(self) -> None:
        self.source.rmdir()
        self.mock("rustup", 'echo "$ROOT/bin/cargo"')
        self.assert_stops("Install the rust-src package")

    def test_rustup_is_asked_openly(self) -> None:
        self.source.rmdir()
        self.mock("rustup", 'case $1 in which) echo "$ROOT/bin/rustc";; *) echo "ran $*";; esac')
        result = self.step("check-kernel")
        self.assertEqual(result.returncode, 0)
        self.assertRegex(result.stdout, "needs rust-src.*\nran component add rust-src")

    def test_rustup_fails(self) -> None:
        self.source.rmdir()
        self.mock("rustup", '[ "$1" = which ] && echo "$ROOT/bin/rustc"')
        self.assert_stops("with a network")


class Netcdf(Machine):
    def setUp(self) -> None:
        super().setUp()
        (self.root / "conda/conda-meta").mkdir(parents=True)
        self.mock("nc-config", 'echo "$ROOT"')

    def features(self, **settings: str) -> str:
        return self.step("features", **settings).stdout.strip()

    def test_the_systems_is_used_unless_refused(self) -> None:
        self.assertEqual(self.features(), "")
        self.assertEqual(self.features(NETCDF="static"), "static")

    def test_condas_is_left_aside_unless_named(self) -> None:
        self.mock("nc-config", 'echo "$ROOT/conda"')
        self.assertEqual(self.features(), "static")
        self.assertEqual(self.features(NETCDF_DIR=str(self.root / "conda")), "")

    def test_condas_hdf5_is_not_paired_with_the_systems_netcdf(self) -> None:
        self.mock("pkg-config", 'echo "$ROOT/conda"')
        self.assertEqual(self.features(), "static")
