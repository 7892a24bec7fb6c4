"""The built site: run `make html` first."""

import json
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from pages import CRATE, FIGURES, read, verdicts

SITE = CRATE / "target" / "html"
Pages = dict[Path, BeautifulSoup]


def parsed(site: Path) -> Pages:
    return {path: BeautifulSoup(read(path), "html.parser") for path in site.rglob("*.html")}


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
                cells = json.loads(read(path))["cells"]
                outputs = [output for cell in cells for output in cell.get("outputs", [])]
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
        offered = {Path(str(link["href"])).name for link in gallery.select("article a.download")}
        self.assertEqual(offered, {path.name for path in FIGURES.iterdir() if path.suffix != ".md"})
        self.assertEqual(len(gallery.select("article table")), len(list(FIGURES.glob("*.csv"))))


class Parts(unittest.TestCase):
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

    def test_the_index_leads_with_the_answer_and_gives_each_share(self) -> None:
        (self.folder / "extra_answer.md").write_text("The answer.\n")
        (self.folder / "extra_verdicts.csv").write_text(
            "id,method,verdict,overall,share,share_low,share_high,holds_when,claim\n"
            "kp,printed,holds,depends,0.6,0.5,0.7,|kp| small,Kp is met\n"
        )
        page = verdicts(self.folder)
        self.assertTrue(page.startswith("The answer."))
        row = r"| Kp is met | printed | holds | depends | 0.6 (0.5–0.7) | \|kp\| small |"
        self.assertIn(row, page)
