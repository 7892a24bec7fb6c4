"""Which notebooks have run, on what contents, so that `make` does not run them again."""

import hashlib
import json
import os
import subprocess
import threading
from collections.abc import Iterable
from pathlib import Path

from crate import CRATE, features

# A SHA-256 for each file, by its path from the checkout.
Digests = dict[str, str]

LIBRARY = ("Cargo.toml", "Cargo.lock", "build.rs", ".cargo/*", "src/**/*", "data/**/*")
# What else can change a notebook's outputs.
SURROUNDINGS = (
    "examples/**/*",
    "notebooks/evcxr.toml",
    "notebooks/library/*.rs",
    "notebooks/library/Cargo.toml",
    "notebooks/runner/*.py",
    "scripts/setup.sh",
)
FIGURES = ("figures/*",)


def digest(path: Path) -> str:
    """Empty for a missing file."""
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def digests(root: Path, patterns: Iterable[str]) -> Digests:
    """Leaves out hidden files, such as an editor's and those half written."""
    paths = sorted(path for pattern in patterns for path in root.glob(pattern))
    files = (path for path in paths if path.is_file() and not path.name.startswith("."))
    return {path.relative_to(root).as_posix(): digest(path) for path in files}


def toolchain() -> Digests:
    command = [os.environ.get("RUSTC", "rustc"), "-vV"]
    compiler = subprocess.check_output(command, cwd=CRATE, text=True)
    return {"rustc": compiler, "features": features()}


def read_stamp(path: Path) -> dict[str, Digests]:
    try:
        stamp: dict[str, Digests] = json.loads(path.read_text())
    except (OSError, ValueError):
        return {}
    return stamp


def write_stamp(path: Path, stamp: dict[str, Digests]) -> None:
    path.parent.mkdir(exist_ok=True)
    draft = path.with_suffix(".draft")
    draft.write_text(json.dumps(stamp, indent=1) + "\n")
    draft.replace(path)


class Runs:
    """The notebooks that have run to their end on these inputs, and the figures that they left.

    Any notebook may have written any figure, so one that has changed since voids them all.
    """

    def __init__(self, root: Path, tools: Digests) -> None:
        self.root = root
        self.path = root / "target" / "notebooks.json"
        self.lock = threading.Lock()
        self.inputs = digests(root, LIBRARY + SURROUNDINGS) | tools
        stamp = read_stamp(self.path)
        figures = digests(root, FIGURES)
        is_intact = stamp.get("figures", {}).items() <= figures.items()
        is_current = is_intact and stamp.get("inputs") == self.inputs
        self.notebooks = stamp["notebooks"] if is_current else {}

    def is_fresh(self, notebook: Path) -> bool:
        return notebook.is_file() and self.notebooks.get(notebook.name) == digest(notebook)

    def forget(self, notebooks: Iterable[Path]) -> None:
        """Call before running them, so that an interrupted run does not count."""
        with self.lock:
            for notebook in notebooks:
                self.notebooks.pop(notebook.name, None)
            self.save()

    def record(self, notebook: Path, contents: bytes) -> None:
        with self.lock:
            self.notebooks[notebook.name] = hashlib.sha256(contents).hexdigest()
            self.save()

    def save(self) -> None:
        figures = digests(self.root, FIGURES)
        stamp = {"inputs": self.inputs, "figures": figures, "notebooks": self.notebooks}
        write_stamp(self.path, stamp)
