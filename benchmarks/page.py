"""The served page in a real browser: from the click to the repainted map."""

import contextlib
import shutil
import signal
import statistics
import subprocess
import sys
import tomllib

import numpy as np

from benchmarks import cases
from benchmarks.table import Times
from benchmarks.timing import THREADS, timed
from transitnet import open_project
from transitnet.maps.views.view import figure

CASE, CLICKS = "Porto Alegre, served", 9
_WATCH = """(marks) => {
  const click = new Promise((done) => addEventListener("click", (it) => done(it.timeStamp), true));
  const painted = (mark) => new Promise((done) => {
    const watcher = new PerformanceObserver((found) => {
      if (!found.getEntriesByName(mark).length) return;
      watcher.disconnect();
      requestAnimationFrame(() => setTimeout(() => done(performance.now())));
    });
    watcher.observe({ type: "mark" });
  });
  window.taken = Promise.all([click, ...marks.map(painted)])
    .then(([start, ...ends]) => ends.map((end) => (end - start) / 1000));
}"""
"""The page sets a mark when it has an answer drawn. The frame after that has it on the screen."""


def served_page(table, folder):
    """Each click is at a new place, so no answer is one that the server has given before."""
    if (chromium := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        raise cases.MissingData("needs chromium on the PATH")
    path = cases.porto_alegre_with_streets(folder)
    study = open_project(path).study(date=cases.PORTO_ALEGRE_DATE)
    study.skim(["cost"], threads=THREADS)
    skims, places = [], iter(np.random.default_rng(0).uniform(-150, 150, (3 * CLICKS, 2)))

    def click(page, *marks):
        page.locator("body[aria-busy=false]").wait_for()
        page.wait_for_timeout(300)  # for the browser's last frame to leave the processors
        skims.extend(timed(lambda: study.skim(["cost"], threads=THREADS))[0] for _ in range(3))
        box, (x, y) = page.locator("#map").bounding_box(), next(places)
        page.evaluate(_WATCH, [f"{mark} drawn" for mark in marks])
        page.mouse.click(box["x"] + box["width"] / 2 + x, box["y"] + box["height"] / 2 + y)
        return page.evaluate("window.taken")

    with _opened(path, chromium) as page:
        page.fill("[name=date]", cases.PORTO_ALEGRE_DATE)
        origins = []
        for _ in range(CLICKS + 1):
            page.evaluate("document.querySelector('#clear').click()")
            origins.append(click(page, "times", "isochrones"))
        origin = page.locator("#commands code").last.inner_text().split()[3]
        within = float(page.input_value("[name=within]"))
        jobs = open_project(path).zones.jobs[study.times_from(origin)["cost"][0] <= within].sum()
        table.check(CASE, "the jobs in reach, against the API", _facts(page)[0] == figure(jobs))

        page.click("#tools [value=draw]")
        click(page)
        edits = [click(page, "change") for _ in range(CLICKS + 1)]
        with page.expect_download() as saving:
            page.click("#downloads [value=scenario]")
        sketch = study.replace(scenario=tomllib.loads(saving.value.path().read_text()))
        change = study.compare(sketch, to="jobs", within=within).summary["access"]
        gain = change[f"jobs_{within:g}"]["population"]["better"]
        table.check(CASE, "those who gain, against the API", _facts(page)[1] == figure(gain))

    skim, (colours, outlines) = statistics.median(skims), np.median(origins[1:], axis=0)
    table.times(CASE, "a warm cost skim", THREADS, Times(0, skim))
    for what, seconds, target in (
        ("a new origin: click to repainted zones", colours, "≤ 3"),
        ("  and to its isochrones", outlines, ""),
        ("  the first origin of all, with its isochrones", origins[0][1], ""),
        ("one more stop on a drawn route: click to who gains", np.median(edits[1:]), "≤ 10"),
    ):
        table.measure(CASE, what, seconds, " s")
        table.ratio(CASE, "    in warm cost skims", seconds / skim, target)


def _facts(page):
    page.locator("body[aria-busy=false]").wait_for()
    return page.locator("#facts b").all_inner_texts()


@contextlib.contextmanager
def _opened(path, chromium):
    """``transitnet serve`` in a process of its own, and its page at a laptop's size."""
    from playwright.sync_api import sync_playwright

    command = [sys.executable, "-m", "transitnet", "serve", path, "--port", "0", "--no-open"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen(command, **pipes) as server, sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=chromium)
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(300_000)
            page.goto(server.stdout.readline().strip())
            page.locator("body[aria-busy=false]").wait_for()
            yield page
        finally:
            server.send_signal(signal.SIGINT)
