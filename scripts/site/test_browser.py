"""The built site in a real browser: run `make html` first. The checks are in layout.js."""

import re
import unittest
from collections import defaultdict
from pathlib import Path
from typing import Literal
from urllib.parse import quote, urldefrag

from archive import ARCHIVE
from browser import DESKTOP, PHONE, SETTLED, open_tab, resize, visit
from checkout import CRATE, SITE, read
from playwright.sync_api import Page, ViewportSize

ON_ANY_SCREEN = ("equations", "captions", "silentScrolling", "lostNames", "crowdedValues")
# WCAG's level AA for small text.
LEAST_CONTRAST = 4.5
LINKED_NUMBER = "a.linked"
# As layout.js takes them.
DESCRIBE_LINKS = """(links, page) =>
    links.map(link => ({address: link.href, text: link.textContent, page}))"""

tab: Page


def setUpModule() -> None:
    global tab
    tab = unittest.enterModuleContext(open_tab())
    tab.add_init_script(path=Path(__file__).with_name("layout.js"))


def pages_with(markup: str) -> list[Path]:
    pages = [path for path in sorted(SITE.rglob("*.html")) if markup in read(path)]
    assert pages, f"no page has {markup}"
    return pages


def faults(check: str, argument: object = None) -> list[str]:
    return list(tab.evaluate(f"argument => checks.{check}(argument)", argument))


def click_first_number() -> str:
    """Clicks it with the mouse, and returns its text."""
    link = tab.locator(LINKED_NUMBER).first
    text = link.inner_text()
    with tab.expect_navigation():
        link.click()
    tab.evaluate(SETTLED)
    return text


class Layout(unittest.TestCase):
    # A failure lists its faults once, one a line.
    longMessage = False

    def test_views_fit_a_desktop_and_equations_and_captions_a_phone(self) -> None:
        found = []
        for page in pages_with("<article"):
            visit(tab, page.as_uri(), DESKTOP)
            for screen, checks in (DESKTOP, ("views", *ON_ANY_SCREEN)), (PHONE, ON_ANY_SCREEN):
                resize(tab, screen)
                place = f"{page.name} at {screen['width']} px"
                found += [f"{place}, {check}: {text}" for check in checks for text in faults(check)]
        self.assertFalse(found, "\n".join(["", *found]))

    def test_every_linked_number_is_marked_and_in_sight(self) -> None:
        # The mouse clicks one on each page. To save loads, all are then followed table by table.
        found = []
        by_table = defaultdict(list)
        for page in pages_with('class="linked"'):
            visit(tab, page.as_uri(), DESKTOP)
            for link in tab.locator(LINKED_NUMBER).evaluate_all(DESCRIBE_LINKS, page.name):
                by_table[urldefrag(link["address"]).url].append(link)
            text = click_first_number()
            found += [f"{page.name}: {text} {fault}" for fault in faults("landing", text)]
        for links in by_table.values():
            visit(tab, links[0]["address"], DESKTOP)
            found += [
                f"{links[0]['page']}: on loading, {fault}"
                for fault in faults("landing", links[0]["text"])
            ]
            for screen in DESKTOP, PHONE:
                resize(tab, screen)
                found += [f"{fault} at {screen['width']} px" for fault in faults("landings", links)]
        self.assertFalse(found, "\n".join(["", *found]))


class SourcePages(unittest.TestCase):
    def test_they_follow_the_theme_and_every_colour_can_be_read(self) -> None:
        pages = sorted(SITE.rglob("*.rs.html"))
        classes = {name for page in pages for name in re.findall(r'span class="(.+?)"', read(page))}
        self.addCleanup(tab.emulate_media, color_scheme="light")
        self.addCleanup(tab.evaluate, "localStorage.removeItem('theme')")
        systems: tuple[Literal["light", "dark"], ...] = "light", "dark"
        for system in systems:
            tab.emulate_media(color_scheme=system)
            # The theme's button stores the reader's choice.
            for chosen in "auto", "light", "dark":
                visit(tab, pages[1].as_uri(), DESKTOP)
                tab.evaluate("theme => localStorage.setItem('theme', theme)", chosen)
                visit(tab, f"{pages[0].as_uri()}#L2", DESKTOP)
                found = tab.evaluate("classes => checks.sourceColours(classes)", sorted(classes))
                with self.subTest(system=system, chosen=chosen):
                    self.assertGreaterEqual(found["contrast"], LEAST_CONTRAST, found["faintest"])
                    theme = system if chosen == "auto" else chosen
                    self.assertEqual(found["isDark"], theme == "dark")


class Use(unittest.TestCase):
    def test_downloads_work_from_disk(self) -> None:
        originals = {
            "index.html": ("notebooks/1_introduction.ipynb", "examples/authors.toml"),
            "figures/table3_design.html": ("figures/table3_design.csv",),
            "source.html": (f"target/html/{ARCHIVE}",),
        }
        for page, files in originals.items():
            visit(tab, (SITE / page).as_uri(), DESKTOP)
            for file in (CRATE / name for name in files):
                with self.subTest(file.name):
                    with tab.expect_download(timeout=15_000) as download:
                        tab.locator(f'a[download][href$="{file.name}"]').first.click()
                    self.assertEqual(download.value.suggested_filename, file.name)
                    self.assertTrue(download.value.path().read_bytes() == file.read_bytes())

    def test_a_figure_opens_large_on_a_phone(self) -> None:
        for page in "index.html", "4_results.html", "figures/README.html":
            visit(tab, (SITE / page).as_uri(), PHONE)
            tab.locator("article img").first.click()
            picture = tab.locator("dialog[open] img")
            picture.evaluate("picture => picture.decode()", timeout=15_000)
            self.assertGreater(picture.evaluate("picture => picture.width"), 2 * PHONE["width"])
            tab.get_by_role("button", name="Close").click()
            tab.locator("dialog").wait_for(state="detached")

    def test_a_search_finds_exhibits_and_terms_first(self) -> None:
        wanted = {
            "Fig. 10": "figures/README.html#fig10",
            "figure 1": "figures/README.html#fig1",
            "Table 3": "figures/README.html#table3",
            "Kp": "1_introduction.html#glossary",
        }
        for query, address in wanted.items():
            visit(tab, f"{(SITE / 'search.html').as_uri()}?q={quote(query)}", DESKTOP)
            self.assertEqual(tab.locator("ul.search a").first.get_attribute("href"), address)


class ChecksCanFail(unittest.TestCase):
    """Each spoils a page of the site, and expects a fault that was not there before."""

    def assert_finds(self, check: str, markup: str, screen: ViewportSize, *styles: str) -> None:
        visit(tab, pages_with(markup)[0].as_uri(), screen)
        before = faults(check)
        for style in styles:
            with self.subTest(style):
                sheet = tab.add_style_tag(content=style)
                self.assertGreater(len(faults(check)), len(before))
                sheet.evaluate("sheet => sheet.remove()")

    def test_a_wide_view(self) -> None:
        self.assert_finds("views", "table-box view", DESKTOP, ".view table { width: 1100px }")

    def test_a_cut_equation(self) -> None:
        too_wide = ".equation math { font-size: 60px }"
        too_low = ".equation { height: 4px }"
        self.assert_finds("equations", 'class="equation"', PHONE, too_wide, too_low)

    def test_a_caption_that_does_not_wrap(self) -> None:
        self.assert_finds("captions", "<figcaption", PHONE, "figcaption { white-space: pre }")

    def test_scrolling_that_does_not_show(self) -> None:
        self.assert_finds("silentScrolling", "<pre", PHONE, ".scrolls { display: none }")

    def test_names_that_scroll_away(self) -> None:
        loose = "td { position: static !important }"
        first_only = ".stack > div + div { display: none }"
        self.assert_finds("lostNames", "table-box whole", PHONE, loose, first_only)

    def test_names_that_leave_no_room(self) -> None:
        wide_names = ".pinned { min-width: 60vw }"
        wide_values = "td:last-child { min-width: 70vw }"
        self.assert_finds("crowdedValues", "table-box whole", PHONE, wide_names, wide_values)

    def test_a_bad_landing(self) -> None:
        visit(tab, pages_with('class="linked"')[0].as_uri(), PHONE)
        click_first_number()
        tab.evaluate("document.querySelector('td:has(> :target)').firstChild.data = '-1.25 ± 0.31'")
        self.assertEqual(faults("landing", "-1.25"), [])
        for wrong in "1.25", "-1.2", "31":
            self.assertEqual(faults("landing", wrong), ["lands on -1.25 ± 0.31"])
        spoilers = {
            "td:has(> :target) { translate: 100vw }": "is off the screen",
            "td:has(> :target) { translate: 0 100vh }": "is off the screen",
            "td:has(> :target)::after { top: 0 }": "is off the screen",
            "body::after { content: ''; position: fixed; inset: 0 }": "is off the screen",
            "article td, article td:has(> :target) { background: none !important }": "is not marked",
            "td:has(> :target)::after { content: 'Marked' }": "lacks its title or its row",
        }
        for style, fault in spoilers.items():
            sheet = tab.add_style_tag(content=style)
            self.assertEqual(faults("landing", "-1.25"), [fault], style)
            sheet.evaluate("sheet => sheet.remove()")
        stray = {"address": f"{urldefrag(tab.url).url}#nowhere", "text": "1", "page": "a"}
        self.assertEqual(faults("landings", [stray]), ["a: 1 leads to no cell"])
