"""Find the browser that checks the site. Set-up runs this to learn whether there is one."""

import os
import shutil
import sys

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


def find_chromium() -> str:
    if named := os.environ.get("CHROMIUM"):
        return shutil.which(named) or sys.exit(
            f"CHROMIUM is {named}, which is not a program. Give the path of Chromium or Chrome."
        )
    return next(filter(None, map(shutil.which, NAMES)), None) or sys.exit(
        "Checking the site needs Chromium or Chrome, and neither is on the PATH. Install one (on "
        "Debian, the package chromium), or name it: make test-html CHROMIUM=/path/to/chrome."
    )


if __name__ == "__main__":
    find_chromium()
