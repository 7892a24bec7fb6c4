"""Build the web site from the stored notebooks, figures and docs. Nothing is computed."""

import shutil
import sys
import tempfile
from pathlib import Path

from archive import write_twins
from checkout import SITE, SourceError
from pages import write_pages
from sphinx.cmd.build import build_main


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch) / "pages"
        built = Path(scratch) / "site" / "html"
        write_pages(source, built)
        settings = ["--conf-dir", str(Path(__file__).parent), "--doctree-dir", f"{scratch}/trees"]
        status = build_main([*settings, "--quiet", "--fail-on-warning", str(source), str(built)])
        if status == 0:
            write_twins(built)
            shutil.rmtree(SITE, ignore_errors=True)
            shutil.copytree(built, SITE)
        return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except SourceError as error:
        sys.exit(f"{error}.")
