"""The exhibits that figures/README.md lists, and how a page shows one."""

import re
from dataclasses import dataclass
from html import escape, unescape
from pathlib import Path

from checkout import FIGURES, read
from tables import MARKDOWN, MARKDOWN_TABLE, framed

# How a caption starts: "Fig. 9. " or "Table A1. ".
LABEL = re.compile(r"((?:Fig\.|Table) [A-Z]?\d+)\. ")
# An exhibit in the gallery: its heading, its caption, and its picture or the links to its table.
SECTION = re.compile(
    r"^(?P<heading>#+ (?P<name>\w+))\n\n(?P<caption>.+)\n\n"
    r"(?:!\[.*\]|\[Table\]\(.+\), \[CSV\])\((?P<file>[^()\s]+)\)$",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Exhibit:
    caption: str
    # The picture or the CSV, in figures/.
    file: Path
    # As the gallery's list has it: "Fig. 9: short title".
    title: str

    @property
    def is_table(self) -> bool:
        return self.file.suffix == ".csv"


def plain(markdown: str) -> str:
    """The text that a line of Markdown without markup stands for."""
    return unescape(re.sub(r"\\(\W)", r"\1", markdown))


def label_of(caption: str) -> str | None:
    label = LABEL.match(caption)
    return label[1] if label else None


def catalogue(gallery: str) -> dict[str, Exhibit]:
    """Every exhibit of the gallery, by name."""
    items = re.findall(r"^- \[(.+?)\]\(#(\w+)\)(: .+)$", gallery, re.MULTILINE)
    titles = {name: label + words for label, name, words in items}
    return {
        section["name"]: Exhibit(
            caption=plain(section["caption"]),
            file=FIGURES / section["file"],
            title=titles.get(section["name"]) or section["name"],
        )
        for section in SECTION.finditer(gallery)
    }


def caption_html(caption: str) -> str:
    words = re.sub(f"^{LABEL.pattern}", r"<b>\1.</b> ", escape(caption))
    return f"<figcaption>{words}</figcaption>"


def picture_html(source: str, full_size: str, caption: str | None, width: int | None = None) -> str:
    """A picture that opens the file `full_size`."""
    alt = escape(caption or "The figure that the code above draws")
    size = f' width="{width}"' if width else ""
    picture = f'<img src="{source}" alt="{alt}"{size}>'
    link = f'<a href="{full_size}" title="Open at full size">{picture}</a>'
    return f'<figure class="exhibit">{link}{caption_html(caption) if caption else ""}</figure>'


def csv_link(address: str) -> str:
    return f'<a class="reference download" href="{address}" download>CSV</a>'


def table_html(table: str, caption: str | None, stem: str | None) -> str:
    """A table's view. `stem` is the address of its files, less their extension."""
    parts = [caption_html(caption)] if caption else []
    parts.append(framed(table, "view"))
    if stem:
        page = f'<a href="{stem}.html">The whole table</a>'
        parts.append(f'<p class="files">{page} · {csv_link(f"{stem}.csv")}</p>')
    return f'<figure class="exhibit">{"".join(parts)}</figure>'


def in_gallery(exhibit: Exhibit) -> str:
    if not exhibit.is_table:
        return picture_html(exhibit.file.name, exhibit.file.name, exhibit.caption)
    view, *_whole = MARKDOWN_TABLE.findall(read(exhibit.file.with_suffix(".md")))
    return table_html(MARKDOWN.render(view), exhibit.caption, exhibit.file.stem)
