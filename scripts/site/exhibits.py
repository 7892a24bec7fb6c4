"""The exhibits that figures/README.md lists, and how a page shows one."""

import re
from dataclasses import dataclass
from html import escape, unescape
from pathlib import Path

from checkout import FIGURES, read
from source_pages import address_of_function
from tables import MARKDOWN, MARKDOWN_TABLE, framed

NUMBER = r"[A-Z]?\d+\b"
# How a caption starts: "Fig. 9. " or "Table A1. ".
LABEL = re.compile(rf"((?:Fig\.|Table) {NUMBER})\. ")
# How a caption cites others: "Fig. 7", or "Tables 6 to 8".
CITED = re.compile(
    rf"\b(?:Fig\.|Table) {NUMBER}|\b(?:Figs\.|Tables) {NUMBER}(?:(?:, |–| to | and ){NUMBER})*"
)
# An exhibit in the gallery: its anchor, its heading, its caption, its picture or the links to its
# table, and its function.
SECTION = re.compile(
    r'^<a id="(?P<name>\w+)"></a>\n\n### (?P<title>.+)\n\n(?P<caption>.+)\n\n'
    r"(?:!\[.*\]|\[Table\]\(.+\), \[CSV\])\((?P<file>[^()\s]+)\)\n\n"
    r".*`(?P<function>paper::[\w:]+)`.*$",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Exhibit:
    caption: str
    # The picture or the CSV, in figures/.
    file: Path
    # "Fig. 9: short title".
    title: str
    # Its path in the crate.
    function: str

    @property
    def is_table(self) -> bool:
        return self.file.suffix == ".csv"

    def source_link(self, root: str) -> str:
        address = root + address_of_function(self.function)
        return f'<a href="{address}" title="{self.function}">The code that makes it</a>'


def plain(markdown: str) -> str:
    """The text that a line of Markdown without markup stands for."""
    return unescape(re.sub(r"\\(\W)", r"\1", markdown))


def label_of(caption: str) -> str | None:
    label = LABEL.match(caption)
    return label[1] if label else None


def catalogue(gallery: str) -> dict[str, Exhibit]:
    """Every exhibit of the gallery, by name."""
    return {
        section["name"]: Exhibit(
            caption=plain(section["caption"]),
            file=FIGURES / section["file"],
            title=plain(section["title"]),
            function=section["function"],
        )
        for section in SECTION.finditer(gallery)
    }


def csv_link(address: str) -> str:
    return f'<a class="reference download" href="{address}" download>CSV</a>'


class Gallery:
    """Shows exhibits as HTML. Each `root` is the way from the page to the site's root."""

    def __init__(self, exhibits: dict[str, Exhibit]) -> None:
        self.exhibits = exhibits
        self.names = {label_of(exhibit.caption): name for name, exhibit in exhibits.items()}

    def labelled(self, caption: str | None) -> Exhibit | None:
        return self.exhibits.get(self.names.get(label_of(caption or ""), ""))

    def with_links(self, text: str, root: str) -> str:
        """The text, with a link to each exhibit that it cites."""

        def link(kind: str, number: re.Match[str]) -> str:
            if not (name := self.names.get(f"{kind} {number[1]}")):
                return number[0]
            exhibit = self.exhibits[name]
            # Sphinx spells an anchor with hyphens.
            in_gallery = f"README.html#{name.replace('_', '-')}"
            page = f"{exhibit.file.stem}.html" if exhibit.is_table else in_gallery
            return f'<a href="{root}figures/{page}">{number[0]}</a>'

        def links(cited: re.Match[str]) -> str:
            kind = "Table" if cited[0].startswith("Table") else "Fig."
            return re.sub(rf"(?:^\S+ )?({NUMBER})", lambda number: link(kind, number), cited[0])

        return CITED.sub(links, text)

    def caption_html(self, caption: str | None, root: str) -> str:
        if not caption:
            return ""
        label = label_of(caption)
        words = self.with_links(escape(caption.removeprefix(f"{label}. ")), root)
        return f"<figcaption>{f'<b>{label}.</b> ' if label else ''}{words}</figcaption>"

    def picture_html(
        self, source: str, full_size: str, caption: str | None, root: str, width: int | None = None
    ) -> str:
        """A picture that opens the file `full_size`."""
        alt = escape(caption or "The figure that the code above draws")
        size = f' width="{width}"' if width else ""
        picture = f'<img src="{source}" alt="{alt}"{size}>'
        files = [f'<a href="{full_size}">Enlarge</a>']
        if exhibit := self.labelled(caption):
            files.append(exhibit.source_link(root))
        return (
            f'<figure class="exhibit"><a href="{full_size}" title="Enlarge">{picture}</a>'
            f'{self.caption_html(caption, root)}<p class="files">{" · ".join(files)}</p></figure>'
        )

    def table_html(self, table: str, caption: str | None, stem: str | None, root: str) -> str:
        """A table's view. `stem` is the address of its files, less their extension."""
        files = []
        if stem:
            files += [f'<a href="{stem}.html">The whole table</a>', csv_link(f"{stem}.csv")]
        if exhibit := self.labelled(caption):
            files.append(exhibit.source_link(root))
        parts = [self.caption_html(caption, root), framed(table, "view")]
        if files:
            parts.append(f'<p class="files">{" · ".join(files)}</p>')
        return f'<figure class="exhibit">{"".join(parts)}</figure>'

    def section(self, section: re.Match[str]) -> str:
        """One SECTION of the gallery, with its picture or its table's view in place."""
        name = section["name"]
        exhibit = self.exhibits[name]
        file = exhibit.file
        if exhibit.is_table:
            view, *_rest = MARKDOWN_TABLE.findall(read(file.with_suffix(".md")))
            html = self.table_html(MARKDOWN.render(view), exhibit.caption, file.stem, "../")
        else:
            html = self.picture_html(file.name, file.name, exhibit.caption, "../")
        command = f" · <code>pencilbeam reproduce {name}</code></p></figure>"
        return f"({name})=\n### {section['title']}\n\n{html.removesuffix('</p></figure>')}{command}"
