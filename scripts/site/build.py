"""Build the web site from the stored notebooks, figures and docs. Nothing is computed."""

import shutil
import sys
import tempfile
from pathlib import Path

from pages import CRATE, write_pages
from sphinx.cmd.build import build_main


def main(site: Path) -> int:
    shutil.rmtree(site, ignore_errors=True)
    # A script can then fetch any exhibit by its own name.
    shutil.copytree(CRATE / "figures", site / "figures")
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch) / "pages"
        write_pages(source)
        settings = ["--conf-dir", str(Path(__file__).parent), "--doctree-dir", f"{scratch}/trees"]
        return build_main([*settings, "--quiet", "--fail-on-warning", str(source), str(site)])


if __name__ == "__main__":
    sys.exit(main(CRATE / "target" / "html"))
