"""The Rust source as pages, and the line at which a name is defined."""

import re
from html import escape
from itertools import groupby
from pathlib import Path

from archive import ARCHIVE
from checkout import CRATE, SourceError, read, write
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.rust import RustLexer

FOLDERS = ("examples", "src", "tests", "benches")
# A link's text that names an item: `best`, or `Sweep::best`.
ITEM = re.compile(r"`(?:(?:\w+::)*(?P<owner>\w+)::)?(?P<name>\w+)`")
KEYWORDS = "fn|struct|enum|trait|type|const|static|macro_rules!"
QUALIFIERS = r"(?:pub(?:\([\w: ]+\))? )?(?:(?:const|unsafe) )*"

LISTING = """# The source

<a class="reference download" href="{archive}" download>Download the source</a>, with the notebooks,
data and tests that made this site. [Set-up](docs/setup.md) says what it needs. Then:

```sh
tar xzf {archive}
cd pencilbeam
make figures   # every table and figure, then the verdicts
make           # the same through the notebooks
make test      # the quick tests
```

To read it here, start from [an equation](docs/method.md#from-equation-to-code), from
[a figure or table](figures/README.md), or from [the layout](docs/extending.md).

## Every Rust file

{folders}
"""

# These pages are many and long, so they do without the theme, and stay out of its search.
# They follow its choice of light or dark, whose colours apply to a .highlight inside the body.
PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name} - pencilbeam</title>
<link rel="stylesheet" href="{root}_static/pygments.css">
<link rel="stylesheet" href="{root}_static/source.css">
</head>
<body>
<script>document.body.dataset.theme = localStorage.getItem("theme") || "auto";</script>
<div class="highlight">
<header><b>{name}</b> <nav><a href="{root}index.html">pencilbeam</a> ·
<a href="{root}docs/method.html#from-equation-to-code">Equations</a> ·
<a href="{root}source.html">All files</a></nav></header>
<main>
{lines}
</main>
</div>
</body>
</html>
"""


def rust_files() -> list[Path]:
    files = (sorted((CRATE / folder).rglob("*.rs"), key=by_folder) for folder in FOLDERS)
    return [path for folder in files for path in folder]


def by_folder(path: Path) -> tuple[Path, str]:
    return path.parent, path.name


def is_shown(path: Path) -> bool:
    return path.suffix == ".rs" and any(path.is_relative_to(CRATE / name) for name in FOLDERS)


def line_of(code: str, name: str, owner: str | None = None) -> int:
    """The line that defines `name`: in an `impl` of `owner`, if one is given and has it."""
    definition = re.compile(rf"\s*{QUALIFIERS}(?:{KEYWORDS}) {name}\b")
    found: dict[int, str] = {}
    block = ""
    for number, line in enumerate(code.splitlines(), 1):
        if line[:1].isalpha() and not line.startswith("where"):
            block = line
        if definition.match(line):
            found[number] = block
    owned = [line for line, block in found.items() if re.match(rf"impl\b.* {owner}\b", block)]
    # A test's helper may share its name with the function under test.
    outside_tests = [line for line, block in found.items() if not block.startswith("mod tests")]
    lines = owned or outside_tests or list(found)
    if not lines:
        raise SourceError(f"the file defines no `{name}`")
    if len(lines) > 1:
        raise SourceError(f"the file defines `{name}` {len(lines)} times; write `Type::{name}`")
    return lines[0]


def address_of(path: Path, text: str = "") -> str:
    """A file's page, from the site's root; at the item that a link's `text` names, if any."""
    if not path.is_file():
        raise SourceError(f"there is no {path.relative_to(CRATE)}")
    page = f"source/{path.relative_to(CRATE).as_posix()}.html"
    item = ITEM.fullmatch(text)
    if not item:
        return page
    try:
        return f"{page}#L{line_of(read(path), item['name'], item['owner'])}"
    except SourceError:
        if item["name"] == path.stem:
            return page
        raise


def address_of_function(function: str) -> str:
    """The same for a function's path in the crate, such as paper::design::timing::figure."""
    *modules, name = function.split("::")
    module = CRATE.joinpath("src", *modules)
    path = module.with_suffix(".rs") if module.with_suffix(".rs").is_file() else module / "mod.rs"
    try:
        return address_of(path, f"`{name}`")
    except SourceError as error:
        raise SourceError(f"figures/README.md: {function}: {error}") from None


def listing() -> str:
    items = []
    for folder, paths in groupby(rust_files(), key=lambda path: path.parent):
        links = ", ".join(f'<a href="{address_of(path)}">{path.name}</a>' for path in paths)
        items.append(f"- `{folder.relative_to(CRATE).as_posix()}/`: {links}")
    return LISTING.format(archive=ARCHIVE, folders="\n".join(items))


def page_of(path: Path) -> str:
    code = read(path)
    coloured = highlight(code, RustLexer(stripnl=False), HtmlFormatter(nowrap=True))
    # White space needs no colour, and is a third of the markup.
    coloured = re.sub(r'<span class="w">(\s*)</span>', r"\1", coloured)
    lines = (
        f'<div id="L{number}"><a href="#L{number}">{number}</a><code>{line}</code></div>'
        for number, line in enumerate(coloured.splitlines(), 1)
    )
    name = path.relative_to(CRATE)
    root = "../" * len(name.parts)
    return PAGE.format(name=escape(name.as_posix()), root=root, lines="\n".join(lines))


def write_source_pages(site: Path) -> None:
    for path in rust_files():
        page = site / address_of(path)
        page.parent.mkdir(parents=True, exist_ok=True)
        write(page, page_of(path))
