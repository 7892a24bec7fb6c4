"""What set-up makes of the user's settings for the real git, shell, pip and cargo."""

import os
import sys
import zipfile

from crate import CRATE, rustc_path
from machine import Machine


class Git(Machine):
    def test_a_clone_with_autocrlf_has_the_committed_bytes(self) -> None:
        names = (".gitattributes", "scripts/setup.sh", "Makefile", "figures/table3_design.csv")
        for name in names:
            self.write(f"checkout/{name}", (CRATE / name).read_text())
        script = (
            "git init && git add . && git -c core.autocrlf=true checkout-index -a --prefix=../new/"
        )
        self.assert_passes(self.execute("sh", "-c", script, PATH=self.with_real_tools()))
        for name in names:
            self.assertEqual((self.root / "new" / name).read_bytes(), (CRATE / name).read_bytes())


class Shell(Machine):
    def test_cdpath(self) -> None:
        self.write("projects/scripts/unrelated")
        for folder in (".", str(self.root / "projects")):
            result = self.step("rust", CDPATH=folder)
            self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_what_would_mislead_cd_or_python_reaches_no_recipe(self) -> None:
        self.mock("python", 'echo Python 3.11.0 "<$CDPATH$PYTHONPATH$PYTHONHOME>"', "python/bin")
        settings = dict.fromkeys(("CDPATH", "PYTHONPATH", "PYTHONHOME"), "/theirs")
        self.assertIn("<>", self.assert_passes(self.execute("make", "html", **settings)))


class Pip(Machine):
    def write_wheel(self, name: str, needs: str = "") -> None:
        files = {
            "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n{needs}",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n",
            "RECORD": "",
        }
        with zipfile.ZipFile(self.write(f"wheels/{name}-1-py3-none-any.whl"), "w") as wheel:
            wheel.writestr(f"{name}.py", "")
            for file, text in files.items():
                wheel.writestr(f"{name}-1.dist-info/{file}", text)

    def test_settings_choose_where_packages_come_from_but_not_where_they_go(self) -> None:
        self.write_wheel("wanted", needs="Requires-Dist: needed\n")
        self.write_wheel("needed")
        places = "".join(f"{name} = {self.root}/theirs\n" for name in ("target", "prefix", "root"))
        settings = {
            "PATH": self.with_real_tools(),
            "PYTHON": sys.executable,
            "PIP_NO_INDEX": "true",
            "PIP_FIND_LINKS": (self.root / "wheels").as_uri(),
            "PIP_USER": "true",
            "PIP_NO_DEPS": "true",
            "PIP_CONSTRAINT": self.write("their-versions.txt", "wanted==2").as_uri(),
            "PIP_CONFIG_FILE": str(self.write("pip.conf", f"[install]\n{places}")),
        }
        self.assert_passes(self.step("python", "wanted", **settings))
        python = str(self.root / "python/bin/python")
        self.assert_passes(self.execute(python, "-c", "import wanted, needed"))


class Cargo(Machine):
    """The crate is a program of one line."""

    def figures(self, says: str, **settings: str) -> str:
        """What `make figures` prints last."""
        self.write("checkout/src/main.rs", f'fn main() {{ println!("{says}"); }}')
        path = os.pathsep.join([f"{rustc_path('sysroot')}/bin", os.environ["PATH"]])
        # With netCDF taken as set up.
        result = self.execute("make", "--old-file=netcdf", "figures", PATH=path, **settings)
        return self.assert_passes(result).splitlines()[-1]

    def test_the_latest_program_is_run_whatever_the_build_target(self) -> None:
        package = 'name = "pencilbeam"\nversion = "0.1.0"\n'
        self.write("checkout/Cargo.toml", f"[package]\n{package}[features]\nstatic = []\n")
        self.write("checkout/Cargo.lock", f"version = 4\n[[package]]\n{package}")
        host = rustc_path("host-tuple")
        self.assertEqual(self.figures("first", CARGO_BUILD_TARGET=host), "first")
        self.assertEqual(self.figures("second"), "second")
        self.write(".cargo/config.toml", f'[build]\ntarget = "{host}"\n')
        self.assertEqual(self.figures("third"), "third")
