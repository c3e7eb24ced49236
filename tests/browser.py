"""Debian's Chromium, for the tests of the report and of the served page."""

import os
import shutil

import pytest

SIZES = {"phone": (390, 844), "tablet": (768, 1024), "laptop": (1366, 768)}


def program(*names):
    """The first that is on the PATH. In CI one must be."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing(f"this test needs {names[0]} on the PATH")
    return found


@pytest.fixture(scope="module")
def browser():
    chromium = program("chromium", "chromium-browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium)
        yield launched
        launched.close()


def settled(page):
    """Wait until the page has its answers, and has drawn them."""
    page.locator("body[aria-busy=false]").wait_for()
    page.evaluate("() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    return page


def painted(page, pane="areas"):
    """The pixels of one of the map's canvases."""
    canvas = settled(page).locator(f".leaflet-{pane}-pane canvas")
    return canvas.evaluate("(canvas) => canvas.toDataURL()") if canvas.count() else None


def rows_of(page, selector):
    """A table's cells, by the first of each row."""
    rows = settled(page).locator(f"{selector} tbody tr").all()
    cells = (row.locator("td").all_text_contents() for row in rows)
    return {name: rest for name, *rest in cells}
