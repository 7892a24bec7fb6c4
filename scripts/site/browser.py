"""A headless browser for the built site. As a command, it saves a picture of one page."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from checkout import SITE
from chromium import find_chromium
from playwright.sync_api import Page, ViewportSize, sync_playwright

DESKTOP: ViewportSize = {"width": 1280, "height": 800}
PHONE: ViewportSize = {"width": 390, "height": 800}
COSTLY_FEATURES = (
    "InitialWebUI",
    "PaintHolding",
    "RenderDocument",
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxPopup",
)
FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    # The pages are local files, so the browser need look up no host.
    "--host-resolver-rules=MAP * ~NOTFOUND",
    # Together these cut the cost of loading a page.
    "--disable-software-rasterizer",
    "--disable-site-isolation-trials",
    f"--disable-features={','.join(COSTLY_FEATURES)}",
)
# Fonts are loaded, and site.js has answered that and any change of size.
SETTLED = "document.fonts.ready.then(() => new Promise(requestAnimationFrame))"


@contextmanager
def open_tab() -> Iterator[Page]:
    program = find_chromium()
    with sync_playwright() as playwright:
        # A reader's scroll bar takes some of the width.
        browser = playwright.chromium.launch(
            executable_path=program, args=FLAGS, ignore_default_args=["--hide-scrollbars"]
        )
        yield browser.new_page()
        browser.close()


def visit(tab: Page, address: str, screen: ViewportSize) -> None:
    tab.set_viewport_size(screen)
    tab.goto(address)
    tab.evaluate(SETTLED)


def resize(tab: Page, screen: ViewportSize) -> None:
    tab.set_viewport_size(screen)
    tab.evaluate(SETTLED)


def main() -> None:
    parser = argparse.ArgumentParser(description="Save a picture of a page of the built site.")
    parser.add_argument("page", help="such as index.html; with an #anchor, only that screenful")
    parser.add_argument("width", type=int, help="in pixels")
    parser.add_argument("png", type=Path)
    arguments = parser.parse_args()
    page, mark, anchor = arguments.page.partition("#")
    if not (SITE / page).is_file():
        parser.error(f"there is no {SITE / page}; run make html, and name one of its pages")
    with open_tab() as tab:
        screen: ViewportSize = {"width": arguments.width, "height": DESKTOP["height"]}
        visit(tab, (SITE / page).as_uri() + mark + anchor, screen)
        tab.screenshot(path=arguments.png, full_page=not anchor)


if __name__ == "__main__":
    main()
