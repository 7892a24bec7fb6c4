"""Where the crate is, how it is built, and how a notebook loads it."""

import json
import os
import subprocess
import tomllib
from pathlib import Path

CRATE = Path(__file__).resolve().parents[2]
NOTEBOOKS = CRATE / "notebooks"
SETUP = ("sh", str(CRATE / "scripts" / "setup.sh"))


def dependency(library: Path = NOTEBOOKS / "library") -> str:
    """The line with which a notebook loads the crate, by default made good for any folder."""
    path = json.dumps(str(library), ensure_ascii=False)
    return f":dep pencilbeam-notebooks = {{ path = {path} }}"


def prelude() -> str:
    lines: str = tomllib.loads((NOTEBOOKS / "evcxr.toml").read_text())["evcxr"]["prelude"]
    return lines


def features() -> str:
    """The Cargo features that this machine's netCDF calls for."""
    return subprocess.check_output([*SETUP, "features"], text=True).strip()


def rustc_path(name: str) -> str:
    """A folder of the toolchain that builds the checkout."""
    command = [os.environ.get("RUSTC", "rustc"), "--print", name]
    return subprocess.check_output(command, cwd=CRATE, text=True).strip()
