"""Start evcxr with this crate loaded, at its locked versions and optimisation levels."""

import contextlib
import fcntl
import itertools
import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

CRATE = Path(__file__).resolve().parents[2]
BUILDS = CRATE / "target" / "kernels"
CELLS = "libcode_*"


def claim_build_folder() -> Path:
    """A lasting build folder that no other running kernel uses."""
    BUILDS.mkdir(parents=True, exist_ok=True)
    for slot in itertools.count():
        lock = os.open(BUILDS / f"{slot}.lock", os.O_CREAT | os.O_RDWR)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            continue
        os.set_inheritable(lock, True)
        break
    folder, first = BUILDS / str(slot), BUILDS / "0"
    if folder != first and first.exists():
        # A copy saves building the crate again. Whatever it misses is rebuilt.
        shutil.rmtree(folder, ignore_errors=True)
        with contextlib.suppress(shutil.Error):
            shutil.copytree(first, folder, ignore=shutil.ignore_patterns("incremental", CELLS))
    folder.mkdir(exist_ok=True)
    remove_compiled_cells(folder)
    return folder


def remove_compiled_cells(folder: Path) -> None:
    """evcxr leaves a library of tens of megabytes for each cell."""
    for library in folder.rglob(CELLS):
        library.unlink(missing_ok=True)


def cargo_profile() -> str:
    """Give the crate and its dependencies their release settings; cells stay unoptimised."""
    manifest = tomllib.loads((CRATE / "Cargo.toml").read_text())
    packages = manifest["profile"]["release"]["package"] | {"pencilbeam": {"opt-level": 3}}
    lines = ["[profile.dev]", 'strip = "symbols"', "[profile.dev.package]"]
    for name, settings in packages.items():
        checks = "debug-assertions = false, overflow-checks = false, incremental = false"
        lines.append(f'"{name}" = {{ opt-level = {settings["opt-level"]}, {checks} }}')
    return "\n".join(lines) + "\n"


def rust_string(path: Path) -> str:
    return json.dumps(str(path), ensure_ascii=False)


def main(connection_file: str) -> None:
    folder = claim_build_folder()
    (BUILDS / ".cargo").mkdir(exist_ok=True)
    (BUILDS / ".cargo" / "config.toml").write_text(cargo_profile())
    # evcxr's first, empty build would prune a lock file. So init.evcxr, which runs after it,
    # copies ours in, and prelude.rs, which runs next, adds the crate. Its `?` matters too: evcxr
    # cannot display a cell's value if that line has the session's first `?`.
    settings = folder / "settings"
    shutil.rmtree(settings, ignore_errors=True)
    settings.mkdir()
    locks = ", ".join(rust_string(place / "Cargo.lock") for place in (CRATE, folder))
    (settings / "init.evcxr").write_text(f"std::fs::copy({locks})?;\n")
    setup = ["sh", str(CRATE / "scripts" / "setup.sh"), "features"]
    features = json.dumps(subprocess.check_output(setup, text=True).split())
    (settings / "prelude.rs").write_text(
        f":opt 0\n:dep pencilbeam = {{ path = {rust_string(CRATE)}, features = {features} }}\n"
    )
    kernel = Path(os.environ["PENCILBEAM_CACHE"]) / "evcxr_jupyter"
    environment = os.environ | {"EVCXR_TMPDIR": str(folder), "EVCXR_CONFIG_DIR": str(settings)}
    os.execve(kernel, [str(kernel), "--control_file", connection_file], environment)


if __name__ == "__main__":
    main(sys.argv[1])
