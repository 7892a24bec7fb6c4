"""What the site offers for download."""

import base64
import tarfile
from fnmatch import fnmatch
from pathlib import Path

from checkout import CRATE, write

ARCHIVE = "pencilbeam.tar.gz"
# Named one by one, so that a reader's own results in the checkout are not published.
CONTENTS = (
    *(".ci", ".git?*", "CITATION.cff", "Cargo.lock", "Cargo.toml", "LICENSE"),
    *("Makefile", "README.md", "ruff.toml", "rustfmt.toml", "benches", "data", "docs"),
    *("examples", "figures", "notebooks", "scripts", "snapshots", "src", "tests"),
)
LEFT_OUT = ("target", "__pycache__", ".*_cache", ".ipynb_checkpoints", "*.snap.new", "*.draft")


def published(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
    if any(fnmatch(Path(member.name).name, pattern) for pattern in LEFT_OUT):
        return None
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def write_archive(site: Path) -> None:
    with tarfile.open(site / ARCHIVE, "w:gz", compresslevel=6) as archive:
        for path in sorted(path for name in CONTENTS for path in CRATE.glob(name)):
            archive.add(path, f"pencilbeam/{path.name}", filter=published)


def write_twins(site: Path) -> None:
    """Beside each download, a script that holds it. site.js says why."""
    for path in [*site.glob("notebooks/*"), *site.glob("_downloads/*/*")]:
        content = base64.b64encode(path.read_bytes()).decode()
        write(path.with_name(f"{path.name}.js"), f'document.currentScript.base64 = "{content}";\n')
