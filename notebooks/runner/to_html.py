"""Render notebooks as web pages whose links to each other and to the tables still work."""

import re
import shutil
import sys
from pathlib import Path

from kernel import CRATE
from nbconvert import HTMLExporter


def main(folder: Path, notebooks: list[Path]) -> None:
    for linked in ("figures", "docs"):
        shutil.copytree(CRATE / linked, folder / linked, dirs_exist_ok=True)
    for path in notebooks:
        page, _ = HTMLExporter().from_filename(str(path))
        page = re.sub(r'href="(\w+)\.ipynb"', r'href="\1.html"', page).replace(
            'href="../', 'href="'
        )
        target = folder / path.with_suffix(".html").name
        target.write_text(page, encoding="utf-8")
        print(target)


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
