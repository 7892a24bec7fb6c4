"""The built site's files: run `make html` first."""

import json
import re
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from archive import ARCHIVE
from bs4 import BeautifulSoup, Tag
from checkout import CRATE, FIGURES, SITE, read
from exhibits import CITED, catalogue, label_of
from tables import MARKDOWN

Pages = dict[Path, BeautifulSoup]


def parsed(site: Path) -> Pages:
    # The source's colours would take most of the time.
    def text(path: Path) -> str:
        is_code = path.name.endswith(".rs.html")
        return re.sub('</?span[^>]*>|<a href="#L.*?</a>', "", read(path)) if is_code else read(path)

    return {path: BeautifulSoup(text(path), "html.parser") for path in site.rglob("*.html")}


def faults(site: Path, pages: Pages) -> Iterator[str]:
    """Each address that leads nowhere in the site, or that a page loads from outside it."""
    anchors = {path: {tag["id"] for tag in page.select("[id]")} for path, page in pages.items()}
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            address = str(tag.get("href", tag.get("src")))
            url = urlsplit(address)
            if url.scheme or url.netloc:
                if tag.name != "a":
                    yield f"{path.name} loads {address}"
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if not (target.is_file() and target.is_relative_to(site)):
                yield f"{path.name} links to the missing {address}"
            elif url.fragment and unquote(url.fragment) not in anchors.get(target, ()):
                yield f"{path.name} links to the missing anchor {address}"


def cells_of(notebook: Path) -> list[dict[str, Any]]:
    return list(json.loads(read(notebook))["cells"])


def titled_links(markdown: str) -> int:
    spans = [span for block in MARKDOWN.parse(markdown) for span in block.children or []]
    return sum(span.type == "link_open" and "title" in span.attrs for span in spans)


class Site(unittest.TestCase):
    site: Path
    pages: Pages

    @classmethod
    def setUpClass(cls) -> None:
        cls.site = SITE.resolve()
        cls.pages = parsed(cls.site)

    def test_links_work_and_nothing_comes_from_the_network(self) -> None:
        self.assertIn(self.site / "index.html", self.pages)
        self.assertEqual(list(faults(self.site, self.pages)), [])
        for sheet in self.site.rglob("*.css"):
            self.assertNotRegex(read(sheet), r"""(url\(|@import )["']?(https?:)?//""", sheet)

    def test_every_notebook_is_linked_and_shows_its_figures(self) -> None:
        index = self.pages[self.site / "index.html"]
        for path in CRATE.glob("notebooks/*.ipynb"):
            with self.subTest(path.name):
                self.assertTrue(index.select(f'article a[href="{path.stem}.html"]'))
                outputs = [output for cell in cells_of(path) for output in cell.get("outputs", [])]
                kinds = [kind for output in outputs for kind in output.get("data", [])]
                shown = self.pages[self.site / f"{path.stem}.html"].select(".cell_output img")
                self.assertEqual(len(shown), sum(kind.startswith("image/") for kind in kinds))

    def test_every_equation_is_set(self) -> None:
        equations = [math for page in self.pages.values() for math in page.select("math")]
        self.assertTrue(equations)
        # The converter passes a command that it does not know through as text.
        self.assertEqual([math.text for math in equations if "\\" in math.text], [])

    def test_the_gallery_offers_every_file(self) -> None:
        gallery = self.pages[self.site / "figures" / "README.html"]
        offered = {Path(str(link["href"])).name for link in gallery.select("article a")}
        files = {path.name for path in FIGURES.iterdir() if path.suffix != ".md"}
        self.assertEqual(files - offered, set())
        self.assertEqual(len(gallery.select("article table")), len(list(FIGURES.glob("*.csv"))))

    def test_the_first_page_opens_as_the_readme_and_adds_no_table(self) -> None:
        readme = BeautifulSoup(MARKDOWN.render(read(CRATE / "README.md")), "html.parser")
        index = self.pages[self.site / "index.html"]
        opening = next(words.text for words in readme.select("p") if words.text)
        self.assertEqual(
            next(words.text for words in index.select("article p") if words.text), opening
        )
        self.assertEqual(len(index.select("article table")), len(readme.select("table")))

    def test_the_notebooks_and_example_studies_can_be_downloaded(self) -> None:
        links = self.pages[self.site / "index.html"].select("article a[download]")
        offered = {
            read(self.site / str(link["href"]))
            for link in links
            if link.text.endswith((".ipynb", ".toml"))
        }
        for path in [*CRATE.glob("notebooks/*.ipynb"), *CRATE.glob("examples/*.toml")]:
            self.assertTrue(read(path) in offered, path.name)

    def test_every_picture_has_alt_text_and_opens(self) -> None:
        for path, page in self.pages.items():
            for picture in page.select("article img"):
                with self.subTest(page=path.name, picture=picture["src"]):
                    self.assertTrue(picture["alt"])
                    link = picture.find_parent("a")
                    self.assertRegex(str(link and link["href"]), r"\.(png|svg)$")

    def test_each_labelled_exhibit_is_in_a_notebook_with_its_caption_and_file(self) -> None:
        notebooks = [
            self.pages[self.site / f"{path.stem}.html"] for path in CRATE.glob("notebooks/*.ipynb")
        ]
        figures = [figure for page in notebooks for figure in page.select("figure")]
        exhibits = catalogue(read(FIGURES / "README.md")).values()
        labelled = [exhibit for exhibit in exhibits if label_of(exhibit.caption)]
        self.assertTrue(labelled)
        for exhibit in labelled:
            with self.subTest(exhibit.file.name):
                link = f'a[href="figures/{exhibit.file.name}"]'
                shown = [figure for figure in figures if figure.select(link)]
                self.assertTrue(shown)
                captions = {caption.text for caption in shown[0].select("figcaption")}
                alts = {str(picture["alt"]) for picture in shown[0].select("img")}
                self.assertEqual(captions | alts, {exhibit.caption})

    def test_every_linked_number_of_the_sources_is_one_on_the_site(self) -> None:
        pages = [CRATE / "README.md", *CRATE.glob("docs/*.md"), *CRATE.glob("data/*.md")]
        cells = [cell for path in CRATE.glob("notebooks/*.ipynb") for cell in cells_of(path)]
        prose = [read(page) for page in pages]
        prose += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
        linked = sum(len(page.select("a.linked")) for page in self.pages.values())
        self.assertEqual(linked, sum(map(titled_links, prose)))

    def target_of(self, page: Path, link: Tag) -> Tag:
        url = urlsplit(str(link["href"]))
        return self.pages[(page.parent / url.path).resolve()].select(f'[id="{url.fragment}"]')[0]

    def test_the_archive_is_the_checkout_and_has_what_its_commands_need(self) -> None:
        page = self.pages[self.site / "source.html"]
        self.assertTrue(page.select(f'article a[download][href="{ARCHIVE}"]'))
        self.assertTrue(self.pages[self.site / "index.html"].select('p a[href="source.html"]'))
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / ARCHIVE).symlink_to(self.site / ARCHIVE)
        commands = page.select("pre")[0].text
        script = re.sub("(?m)^make ", "make --dry-run ", commands)
        self.assertNotEqual(script, commands)
        subprocess.run(["sh", "-ec", script], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        # A reader who has only the archive has no repository to compare it with.
        if (CRATE / ".git").exists():
            tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=CRATE, text=True)
            names = [name for name in tracked.split("\0") if (CRATE / name).is_file()]
            lacking = [name for name in names if not (folder / "pencilbeam" / name).is_file()]
            self.assertEqual(lacking, [], "add these to CONTENTS in archive.py")

    def test_each_name_in_the_index_of_equations_lands_on_its_definition(self) -> None:
        method = self.site / "docs" / "method.html"
        links = self.pages[method].select(".equation-index a:has(code)")
        self.assertGreaterEqual(len(links), 29)
        for link in links:
            name = link.text.split("::")[-1]
            self.assertRegex(self.target_of(method, link).text, rf"\b[a-z]+ {name}\b")

    def test_a_notebook_links_each_equation_that_it_cites(self) -> None:
        pages = [self.pages[self.site / f"{path.stem}.html"] for path in CRATE.glob("*/*.ipynb")]
        self.assertTrue(any(page.select(".in-code a") for page in pages))
        for page in pages:
            for words in page.find_all(string=re.compile(r"\b[Ee]qs?\.\s\d")):
                if words.find_parent("p") and not words.find_parent(class_="cell"):
                    self.assertTrue(words.find_parent("a"), words)

    def test_a_caption_links_each_exhibit_that_it_cites(self) -> None:
        captions = [
            caption for page in self.pages.values() for caption in page.select("figcaption")
        ]
        self.assertTrue(any(caption.a for caption in captions))
        for caption in captions:
            for words in caption.find_all(string=CITED, recursive=False):
                self.fail(f"{caption.text} has no link in: {words}")

    def test_the_gallery_is_headed_by_number_and_the_manual_starts_with_set_up(self) -> None:
        headings = self.pages[self.site / "figures" / "README.html"].select("article h3")
        self.assertEqual([each.text for each in headings if not CITED.match(each.text)], [])
        menu = self.pages[self.site / "index.html"].select('.sidebar-tree a[href^="docs/"]')
        self.assertEqual(menu[0]["href"], "docs/setup.html")

    def test_a_linked_number_lands_under_words(self) -> None:
        cells = [cell for page in self.pages.values() for cell in page.select("td[data-title]")]
        self.assertTrue(any(cell.find_parent(class_="view") for cell in cells))
        for cell in cells:
            self.assertNotRegex(str(cell["data-title"]), "→.*_")


class Faults(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()

    def test_faults_are_found(self) -> None:
        (self.folder / "a.html").write_text(
            '<a id="here" href="#here"></a><a href="https://example.org"></a><a href="b.html"></a>'
            '<a href="a.html#there"></a><script src="https://example.org/a.js"></script>'
        )
        expected = [
            "a.html links to the missing b.html",
            "a.html links to the missing anchor a.html#there",
            "a.html loads https://example.org/a.js",
        ]
        self.assertEqual(list(faults(self.folder, parsed(self.folder))), expected)
