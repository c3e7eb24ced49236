"""Debian's Chromium, for the tests of the report and of the served page."""

import os
import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("these tests need chromium on the PATH")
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
