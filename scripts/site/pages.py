"""Lay the checkout out as Sphinx's sources, with the notebooks at the top beside the index."""

import csv
import json
import re
import shutil
from pathlib import Path

CRATE = Path(__file__).resolve().parents[2]
FIGURES = CRATE / "figures"
# What a page may link to. A file that is not a page is offered for download.
LINKED = ("benches", "data", "docs", "examples", "figures", "scripts", "src", "tests")
TOP_FILES = ("CITATION.cff", "Cargo.toml", "LICENSE", "Makefile", "README.md")
VERDICT_COLUMNS = ("claim", "method", "verdict", "overall", "share", "holds_when")
ORPHAN = "---\norphan: true\n---\n\n"

INDEX = """# Does the paper hold?

A reproduction of Zhou et al. 2021,
[IEEE Access 9, 31726](https://doi.org/10.1109/ACCESS.2021.3059797), which designs a rotating
pencil-beam scatterometer and simulates the winds that it would measure. Start with
[the introduction]({introduction}), or see [every table and figure](figures/README.md).

{verdicts}

The [table of verdicts](figures/extra_verdicts.md) ([CSV](figures/extra_verdicts.csv)) gives each
claim's measure, interval and threshold.

## Read on

{contents}
"""

CLAIM_BY_CLAIM = """## Claim by claim

The *verdict* judges the inputs that we assumed. *Overall* judges the plausible studies, and *share*
is the part of them in which the claim holds, with its interval.
"""


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8")


def table_row(cells: list[str]) -> str:
    escaped = (re.sub(r"([\\|*[`$<])", r"\\\1", cell) for cell in cells)
    return f"| {' | '.join(escaped)} |"


def verdict_table(path: Path) -> str:
    """Each claim under each method, in whichever of our columns the file has."""
    rows = list(csv.DictReader(read(path).splitlines()))
    for row in rows:
        if row.get("share_low"):
            row["share"] += f" ({row['share_low']}–{row['share_high']})"
    columns = [column for column in VERDICT_COLUMNS if column in rows[0]]
    lines = [table_row([column.replace("_", " ") for column in columns])]
    lines.append(table_row(["---"] * len(columns)))
    lines += [table_row([row[column] for column in columns]) for row in rows]
    return "\n".join(lines)


def verdicts(figures: Path) -> str:
    each = verdict_table(figures / "extra_verdicts.csv")
    answer = figures / "extra_answer.md"
    return f"{read(answer)}\n{CLAIM_BY_CLAIM}\n{each}" if answer.exists() else each


def contents(caption: str, pages: list[str]) -> str:
    return "\n".join(["```{toctree}", f":caption: {caption}", ":maxdepth: 1", "", *pages, "```"])


def index() -> str:
    notebooks = sorted(path.name for path in CRATE.glob("notebooks/*.ipynb"))
    docs = sorted(f"docs/{path.name}" for path in CRATE.glob("docs/*.md"))
    lists = [
        contents("Notebooks", notebooks),
        contents("Exhibits", ["figures/README.md"]),
        contents("The program", ["Overview <README.md>", *docs, "data/README.md"]),
    ]
    return INDEX.format(
        introduction=notebooks[0], verdicts=verdicts(FIGURES), contents="\n\n".join(lists)
    )


def caption_and_table(path: Path) -> tuple[str, str]:
    """The table is marked for site.css."""
    caption, table = read(path).split("\n\n", maxsplit=1)
    return caption, f"{{.exhibit}}\n{table}"


def gallery() -> str:
    """The exhibits' own index, with each table in place, and a link to every file."""

    def with_table(link: re.Match[str]) -> str:
        _caption, table = caption_and_table(FIGURES / link[1])
        return f"{table}\n{link[0]}"

    page = re.sub(r"\[Table\]\((.+?)\)", with_table, read(FIGURES / "README.md"))
    page = re.sub(r"!\[.*?\]\((.+?)\)", r"\g<0>\n\n[Download](\1)", page)
    names = sorted(path.name for path in FIGURES.iterdir() if path.suffix != ".md")
    others = [f"- [{name}]({name})" for name in names if f"]({name})" not in page]
    return "\n".join([page, "## Other files", "", *others, ""])


def table_page(path: Path) -> str:
    caption, table = caption_and_table(path)
    words = path.stem.removeprefix("extra_").replace("_", " ")
    title = re.sub(r"^table(\d+)", r"table \1:", words).capitalize()
    links = f"[CSV]({path.stem}.csv), [all tables and figures](README.md)"
    return f"{ORPHAN}# {title}\n\n{caption}\n\n{table}\n{links}\n"


def notebook_page(path: Path) -> str:
    notebook = json.loads(read(path))
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = "".join(cell["source"]).replace("](../", "](")
    return json.dumps(notebook)


def with_notebooks_moved(page: str) -> str:
    """Sphinx follows no link in raw HTML, so a linked picture there becomes Markdown."""
    picture = r'<a href="(.+?)"><img src="(.+?)".*? alt="(.*?)".*?></a>'
    page = re.sub(picture, r"[![\3](\2)](\1)", page)
    return re.sub(r"\]\((\.\./)?notebooks/(?=[^/)]+\.ipynb)", r"](\1", page)


def write_pages(source: Path) -> None:
    for folder in LINKED:
        shutil.copytree(CRATE / folder, source / folder)
    for name in TOP_FILES:
        shutil.copy(CRATE / name, source)
    for page in source.rglob("*.md"):
        write(page, with_notebooks_moved(read(page)))
    for notebook in CRATE.glob("notebooks/*.ipynb"):
        write(source / notebook.name, notebook_page(notebook))
    for table in FIGURES.glob("*.csv"):
        page = table.with_suffix(".md")
        write(source / "figures" / page.name, table_page(page))
    write(source / "figures" / "README.md", gallery())
    write(source / "index.md", index())
