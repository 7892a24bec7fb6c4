"""Start evcxr with this crate loaded, in a build folder of its own."""

import fcntl
import itertools
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

CRATE = Path(__file__).resolve().parents[2]
NOTEBOOKS = CRATE / "notebooks"
SETUP = ("sh", str(CRATE / "scripts" / "setup.sh"))
LIBRARY_PATH = "DYLD_FALLBACK_LIBRARY_PATH" if sys.platform == "darwin" else "LD_LIBRARY_PATH"
# evcxr overwrites these, and library/build.rs needs the user's own to reuse what make has built.
SAVED = ("CARGO_BUILD_BUILD_DIR", "RUSTFLAGS")


def builds(checkout: Path = CRATE) -> Path:
    """Where kernels build. evcxr cannot load a cell whose path has a space in it."""
    target = (checkout / "target").resolve()
    cache = Path(os.environ["PENCILBEAM_CACHE"]).resolve()
    spare = Path(tempfile.gettempdir()).resolve() / f"pencilbeam-{os.getuid()}"
    for parent in (target, cache, spare):
        if " " not in str(parent):
            parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Anyone could have made the spare folder first.
            if parent != spare or parent.lstat().st_uid == os.getuid():
                (parent / "kernels").mkdir(exist_ok=True)
                return parent / "kernels"
    sys.exit("The kernel needs a folder with no space in its path; name one in PENCILBEAM_CACHE.")


def claim_build_folder() -> Path:
    """An empty folder that no other running kernel uses."""
    parent = builds()
    for slot in itertools.count():
        lock = os.open(parent / f"{slot}.lock", os.O_CREAT | os.O_RDWR)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            continue
        os.set_inheritable(lock, True)
        break
    # An earlier kernel's folder holds the library as it was then.
    folder = parent / str(slot)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    return folder


def dependency() -> str:
    """The line with which a notebook loads the crate, made good for any folder."""
    library = json.dumps(str(NOTEBOOKS / "library"), ensure_ascii=False)
    return f":dep pencilbeam-notebooks = {{ path = {library} }}"


def prelude() -> str:
    lines: str = tomllib.loads((NOTEBOOKS / "evcxr.toml").read_text())["evcxr"]["prelude"]
    return lines


def write_configuration(folder: Path) -> None:
    """Give the kernel what the stock one gets from evcxr.toml and a first cell."""
    # With our lock file, type inference reads the versions that were built.
    copy_lock = shlex.join(["cp", str(CRATE / "Cargo.lock"), str(folder)])
    commands = [line for line in prelude().splitlines() if line.startswith(":")]
    opening = "\n".join([f"!{copy_lock}", *commands, dependency()])
    (folder / "init.evcxr").write_text(opening, encoding="utf-8")
    # evcxr reads this copy unless it starts beside the original.
    shutil.copy(NOTEBOOKS / "evcxr.toml", folder)


def features() -> str:
    """The Cargo features that this machine's netCDF calls for."""
    return subprocess.check_output([*SETUP, "features"], text=True).strip()


def rustc_path(name: str) -> str:
    """A folder of the toolchain that builds the checkout."""
    command = [os.environ.get("RUSTC", "rustc"), "--print", name]
    return subprocess.check_output(command, cwd=CRATE, text=True).strip()


def toolchain_settings() -> dict[str, str]:
    """What makes evcxr use the checkout's compiler, and find that compiler's shared libstd."""
    # A cell's own path to libstd is relative, and evcxr loads the cell from the wrong folder.
    searched = [rustc_path("target-libdir"), os.environ.get(LIBRARY_PATH, "")]
    return {
        LIBRARY_PATH: os.pathsep.join(filter(None, searched)),
        # evcxr would take rustup's default, even if another Rust comes first on the PATH.
        "RUSTUP_TOOLCHAIN": rustc_path("sysroot"),
    }


def main(connection_file: str) -> None:
    folder = claim_build_folder()
    write_configuration(folder)
    environment = os.environ | {"EVCXR_TMPDIR": str(folder), "EVCXR_CONFIG_DIR": str(folder)}
    environment |= toolchain_settings()
    for name in os.environ.keys() & SAVED:
        environment[f"PENCILBEAM_SAVED_{name}"] = os.environ[name]
    # evcxr would replace any `rust` spec that it found on this path, or in the user's folder.
    environment["JUPYTER_PATH"] = str(folder)
    if features() == "static":
        environment["NETCDF"] = "static"
    kernel = Path(os.environ["PENCILBEAM_CACHE"]) / "evcxr_jupyter"
    if not kernel.exists():
        sys.exit(f"{kernel} is missing; run `make kernel`.")
    os.execve(kernel, [str(kernel), "--control_file", connection_file], environment)


if __name__ == "__main__":
    main(sys.argv[1])
