"""Link the paper's equations, by their numbers, to the index in docs/method.md and to the code."""

import os
import re

from checkout import CRATE, SourceError
from links import LINK
from source_pages import address_of, is_shown

METHOD = CRATE / "docs" / "method.md"
INDEX = re.compile(r"(?ms)^## From equation to code\n.*?(?P<table>(?:^\|[^\n]*\n)+)")
NUMBERS = r"\d+(?:(?:–|, | to |,? and )\d+\b(?![.,]\d|%))*"
CITATION = rf"\b[Ee]q\.\s(?P<one>\d+)\b|\b[Ee]qs\.\s(?P<several>{NUMBERS})"
# Headings, formulas, links, tags and code are matched too, so that they are passed over.
CITATION_IN_PROSE = re.compile(
    rf"(?ms)^#[^\n]*|\$\$.*?\$\$|\$[^$]*\$|\[[^\[\]]*\]\([^()]*\)|<a .*?</a>|(`+).+?\1|{CITATION}"
)
# A table whose first column is the equation's number, and that column's cell in a row.
NUMBERED_TABLE = re.compile(r"(?m)^\| *Eqs?\. *\|.*(?:\n\|.*)+")
FIRST_CELL = re.compile(rf"(?m)^\| *({NUMBERS}) *\|")
# A paragraph, and the displayed equations that it introduces.
DISPLAY = re.compile(r"(?m)(?P<lead>(?:^(?!\$\$).+\n)+)(?:\n*^\$\$[^$]+\$\$ *$)+")


def numbers_in(text: str) -> list[int]:
    """Those that "1–3 and 7" stands for."""
    spans = re.findall(r"(\d+)(?:(?:–| to )(\d+))?", text)
    return [number for low, high in spans for number in range(int(low), int(high or low) + 1)]


def with_anchors(method: str) -> str:
    """The page of the method, with an anchor for each equation in its index."""

    def anchored(cell: re.Match[str]) -> str:
        anchors = "".join(f'<span id="eq-{number}"></span>' for number in numbers_in(cell[1]))
        return f"| {anchors}{cell[1]} |"

    table = index_in(method)
    boxed = f'<div class="equation-index">\n\n{FIRST_CELL.sub(anchored, table)}\n</div>\n'
    return method.replace(table, boxed)


def index_in(method: str) -> str:
    if not (index := INDEX.search(method)):
        raise SourceError('docs/method.md has no table under "## From equation to code"')
    return index["table"]


class EquationIndex:
    """Rewrites the prose of notebooks, whose pages lie at the site's root."""

    def __init__(self, method: str) -> None:
        # For each equation, its functions as links in HTML.
        self.functions: dict[int, list[str]] = {}
        for row in index_in(method).splitlines()[2:]:
            _, numbers, _what, functions, *_ = row.split("|")
            links = []
            for link in LINK.finditer(functions):
                path = CRATE / os.path.normpath(f"docs/{link['path']}")
                if is_shown(path):
                    links.append(f'<a href="{address_of(path, link["text"])}">{link["text"]}</a>')
            self.functions |= dict.fromkeys(numbers_in(numbers), links)

    def to_rows(self, text: str) -> str:
        def link(number: re.Match[str]) -> str:
            if int(number[1]) not in self.functions:
                raise SourceError(f"the index in docs/method.md has no row for eq. {number[1]}")
            return f'<a class="cited" href="docs/method.html#eq-{number[1]}">{number[0]}</a>'

        return re.sub(r"(?:[Ee]qs?\.\s)?(\d+)", link, text)

    def with_code(self, display: re.Match[str]) -> str:
        """Under equations, the functions of those that their paragraph cites."""
        cited = CITATION_IN_PROSE.finditer(display["lead"])
        numbers = numbers_in(" ".join(found["one"] or found["several"] or "" for found in cited))
        sharing: dict[str, list[str]] = {}
        for number in sorted(set(numbers)):
            if links := self.functions.get(number):
                sharing.setdefault(", ".join(links), []).append(str(number))
        if not sharing:
            return display[0]
        parts = (
            f"{links} ({'eqs.' if numbers[1:] else 'eq.'} {', '.join(numbers)})"
            for links, numbers in sharing.items()
        )
        return f'{display[0]}\n\n<span class="in-code">In the code: {"; ".join(parts)}</span>\n'

    def linked(self, markdown: str) -> str:
        def citation(found: re.Match[str]) -> str:
            return self.to_rows(found[0]) if found["one"] or found["several"] else found[0]

        def table(found: re.Match[str]) -> str:
            return FIRST_CELL.sub(lambda cell: self.to_rows(cell[0]), found[0])

        markdown = CITATION_IN_PROSE.sub(citation, DISPLAY.sub(self.with_code, markdown))
        return NUMBERED_TABLE.sub(table, markdown)
