"""Start evcxr with this crate loaded, in a build folder of its own."""

import fcntl
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import relay
from crate import CRATE, NOTEBOOKS, features, rustc_path
from spec import SETTINGS
from stamps import LIBRARY, Digests, digests, read_stamp, toolchain, write_stamp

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
    """A folder that no other running kernel uses."""
    parent = builds()
    for slot in itertools.count():
        lock = os.open(parent / f"{slot}.lock", os.O_CREAT | os.O_RDWR)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            continue
        break
    return parent / str(slot)


def empty_if_stale(folder: Path, inputs: Digests) -> None:
    """Keep the shared library that an earlier kernel linked only if it had the same inputs."""
    stamp = folder / "inputs.json"
    # Any other folder may outlive the build that its library needs.
    is_in_target = folder.is_relative_to((CRATE / "target").resolve())
    if not is_in_target or read_stamp(stamp).get("inputs") != inputs:
        shutil.rmtree(folder, ignore_errors=True)
        write_stamp(stamp, {"inputs": inputs})


def library_inputs() -> Digests:
    settings = {name: os.environ.get(name, "") for name in SETTINGS}
    return digests(CRATE, LIBRARY) | toolchain() | settings | {"checkout": str(CRATE)}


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
    empty_if_stale(folder, library_inputs())
    # evcxr reads this copy unless it starts beside the original.
    shutil.copy(NOTEBOOKS / "evcxr.toml", folder)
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
    relayed = relay.start(Path(connection_file), folder)
    status = subprocess.call([kernel, "--control_file", relayed], env=environment)
    # End as evcxr did, and at once, since the relay's threads never do.
    if status < 0:
        os.kill(os.getpid(), -status)
    os._exit(status)


if __name__ == "__main__":
    main(sys.argv[1])
