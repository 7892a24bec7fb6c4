"""What set-up makes of other machines, whose tools are mocked."""

import re

from machine import Machine

# It logs what it is asked. `installed` stands for the pinned toolchain, and OFFLINE for no network.
RUSTUP = """
echo "$*" >>"$ROOT/asked"
case $1 in
which) echo "$ROOT/bin/rustc";;
run) [ -e "$ROOT/installed" ];;
toolchain) [ -z "$OFFLINE" ] && touch "$ROOT/installed";;
component) [ -z "$OFFLINE" ] && echo "ran $*";;
esac
"""


class Toolchain(Machine):
    def test_a_whole_one_passes_in_silence(self) -> None:
        for name in ("rust", "check-kernel"):
            result = self.step(name)
            self.assertEqual((result.returncode, result.stdout, result.stderr), (0, "", ""))

    def test_an_earlier_one_is_refused(self) -> None:
        self.mock_rust("1.94.1")
        self.assert_stops(self.execute("make", "figures"), "Rust 1.95 or later is needed")

    def test_a_later_one_passes_with_a_warning(self) -> None:
        self.mock_rust("1.100.0")
        self.assert_passes(self.step("rust"))
        self.assertIn("this is 1.100", self.assert_passes(self.step("check-kernel")))

    def test_no_shared_libstd(self) -> None:
        self.libstd.rename(self.libstd.with_suffix(".rlib"))
        self.assert_stops(self.step("check-kernel"), "install Rust from https://rustup.rs")

    def test_no_source_and_no_rustup(self) -> None:
        self.source.rmdir()
        self.assert_stops(self.step("check-kernel"), "Install the rust-src package")

    def test_no_source_and_a_rustup_that_has_another_toolchain(self) -> None:
        self.source.rmdir()
        self.mock("rustup", 'echo "$ROOT/bin/cargo"')
        self.assert_stops(self.step("check-kernel"), "Install the rust-src package")

    def test_rustup_is_asked_openly(self) -> None:
        self.source.rmdir()
        self.mock("rustup", RUSTUP)
        printed = self.assert_passes(self.step("check-kernel"))
        self.assertRegex(printed, "needs rust-src.*\nran component add rust-src")

    def test_rustup_fails(self) -> None:
        self.source.rmdir()
        self.mock("rustup", RUSTUP)
        self.assert_stops(self.step("check-kernel", OFFLINE="1"), "with a network")


class Pin(Machine):
    """The user has rustup, whose default is a later Rust."""

    def setUp(self) -> None:
        super().setUp()
        self.mock("rustup", RUSTUP)
        self.mock_rust("1.100.0")
        self.asked = self.write("asked")

    def rust_after_set_up(self, **settings: str) -> str:
        self.assert_passes(self.execute("make", "rust", **settings))
        return self.execute("rustc", "--version").stdout.split()[1]

    def downloads(self) -> int:
        return self.asked.read_text().count("toolchain install 1.95.0")

    def test_ours_is_installed_once_and_used(self) -> None:
        self.assertEqual(self.rust_after_set_up(), "1.95.0")
        self.assertEqual(self.rust_after_set_up(), "1.95.0")
        self.assertEqual(self.downloads(), 1)

    def test_the_same_version_under_another_name_needs_no_download(self) -> None:
        self.mock_rust("1.95.1")
        self.assertEqual((self.rust_after_set_up(), self.downloads()), ("1.95.1", 0))

    def test_offline_ours_is_used_only_while_it_is_installed(self) -> None:
        installed = self.write("installed")
        self.assertEqual(self.rust_after_set_up(OFFLINE="1"), "1.95.0")
        installed.unlink()
        self.assertEqual(self.rust_after_set_up(OFFLINE="1"), "1.100.0")

    def test_the_users_own_choice_stands(self) -> None:
        self.assertEqual(self.rust_after_set_up(RUSTUP_TOOLCHAIN="stable"), "1.100.0")
        self.write("checkout/rust-toolchain.toml", '[toolchain]\nchannel = "1.99.0"\n')
        self.assertEqual((self.rust_after_set_up(), self.downloads()), ("1.99.0", 0))


class Netcdf(Machine):
    def setUp(self) -> None:
        super().setUp()
        (self.root / "conda/conda-meta").mkdir(parents=True)
        self.mock("nc-config", 'echo "$ROOT"')
        self.hdf5 = self.write("usr/include/H5pubconf.h")
        self.write("elsewhere/include/H5pubconf.h")
        # Set-up's own Python, whose pip has nothing to do.
        self.mock("python", "echo Python 3.11.0", folder="python/bin")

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

    def test_one_whose_hdf5_cannot_be_found_is_left_aside_openly(self) -> None:
        self.hdf5.unlink()
        self.assertEqual(self.features(), "static")
        self.assertRegex(self.assert_passes(self.step("netcdf")), "HDF5_DIR.\n.*from source")

    def test_hdf5_is_found_by_its_folder_or_by_pkg_config(self) -> None:
        self.hdf5.unlink()
        self.assertEqual(self.features(HDF5_DIR=str(self.root / "elsewhere")), "")
        self.mock("pkg-config", "echo -I/no/such/folder -I../elsewhere/include")
        self.assertEqual(self.features(), "")

    def test_on_macos_only_homebrews_hdf5_is_found(self) -> None:
        self.mock("uname", "echo Darwin")
        self.assertEqual(self.features(), "static")
        self.mock("brew", 'echo "$ROOT/elsewhere"')
        self.assertEqual(self.features(), "")

    def test_a_wrong_hdf5_folder_is_refused(self) -> None:
        self.assert_stops(self.step("netcdf", HDF5_DIR="/no/such/folder"), "or unset it")

    def test_source_is_built_with_our_cmake_and_not_the_systems(self) -> None:
        self.mock("cmake", "echo cmake version 3.25.1")
        self.mock("cmake", "echo cmake version 4.0.0", folder="python/bin")
        # This is how the cmake crate chooses.
        self.mock("cargo", 'case $1 in build) "${CMAKE:-cmake}";; *) echo cargo 1.95.0;; esac')
        printed = self.assert_passes(self.execute("make", "library", "NETCDF=static"))
        self.assertIn("cmake version 4.0.0", printed)


class Order(Machine):
    def notebooks_run(self, *goal: str) -> list[str]:
        command = self.assert_passes(self.execute("make", "--dry-run", *goal))
        return re.findall(r"notebooks/(\w+)\.ipynb", command)

    def test_the_papers_notebooks_come_first_or_alone(self) -> None:
        for name in ("appendix_a", "5_last", "1_first"):
            self.write(f"checkout/notebooks/{name}.ipynb")
        self.assertEqual(self.notebooks_run("paper"), ["1_first", "5_last"])
        self.assertEqual(self.notebooks_run(), ["1_first", "5_last", "appendix_a"])
