"""Where the site's sources lie, and where it is built."""

from pathlib import Path

CRATE = Path(__file__).resolve().parents[2]
FIGURES = CRATE / "figures"
SITE = CRATE / "target" / "html"


class SourceError(Exception):
    """A fault in a page or a notebook, in words for its author."""


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8")
