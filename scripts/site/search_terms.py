"""A Sphinx extension by which a search finds an exhibit by its number, and a term's definition.

Sphinx drops numbers from a query, reads no formula, and finds a heading only by half of its length.
So these are added to its index as short headings.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from checkout import read, write
from docutils import nodes
from sphinx.application import Sphinx

NUMBERED = re.compile(r"(Fig\.|Table) ([A-Z]?\d+): ")
SPELLINGS = {"Fig.": ("Fig.", "Fig", "Figure"), "Table": ("Table",)}
START, END = "Search.setIndex(", ")"


def terms_of(section: nodes.section) -> Iterator[str]:
    heading = section[0].astext()
    if label := NUMBERED.match(heading):
        yield from (f"{kind} {label[2]}" for kind in SPELLINGS[label[1]])
    elif heading == "Glossary":
        for body in section.findall(nodes.tbody):
            for row in body.findall(nodes.row):
                # As one would type it: K_p is Kp, and \sigma^0 is sigma0.
                yield from re.sub(r"[\\_^{}]", "", row[0].astext()).split(", ")


def add_terms(app: Sphinx, error: Exception | None) -> None:
    if error is not None:
        return
    path = Path(app.outdir) / "searchindex.js"
    index = json.loads(read(path).removeprefix(START).removesuffix(END))
    for number, page in enumerate(index["docnames"]):
        for section in app.env.get_doctree(page).findall(nodes.section):
            for term in terms_of(section):
                index["alltitles"].setdefault(term, []).append([number, section["ids"][0]])
    write(path, f"{START}{json.dumps(index)}{END}")


def setup(app: Sphinx) -> None:
    app.connect("build-finished", add_terms)
