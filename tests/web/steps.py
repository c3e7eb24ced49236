"""A planner's steps on the served page, and the API's figures to set against it."""

import shlex
import tomllib

import numpy as np
import pytest

from tests.browser import settled
from transitnet.maps.views.view import figure

WEST, EAST, NORTH = (-170, 40), (150, 20), (-40, -130)


def middle(page, selector="#map"):
    box = page.locator(selector).bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def click(page, *offsets):
    for offset in offsets:
        page.mouse.click(*(middle(page) + offset).tolist())
    return settled(page)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    return settled(page)


def enter(page, selector, text):
    page.fill(selector, text)
    page.press(selector, "Enter")
    return settled(page)


def facts(page):
    return settled(page).locator("#facts b").all_inner_texts()


def edits(page):
    return settled(page).locator("#edits span").all_inner_texts()


def shown_command(page, verb):
    lines = page.locator("#commands code").all_inner_texts()
    return next(shlex.split(line)[1:] for line in lines if line.split()[1] == verb)


def downloaded(page, name):
    with page.expect_download() as saving:
        assert press(page, name).is_hidden("#problem"), page.inner_text("#problem")
    return saving.value.path()


def within_reach(study, origin, zones, limit):
    skim = study.times_from(origin)
    times = skim[skim.matrices[0]][0]
    near = zones[times <= limit]
    return [figure(it) for it in (near.jobs.sum(), near.population.sum(), np.nanmedian(times))]


def gains(project, scenario, limit, **options):
    base = project.study(**options)
    change = base.compare(base.replace(scenario=scenario), to="jobs", within=limit)
    found = change.summary["access"][f"jobs_{limit}"]["population"]
    return [figure(found["better"]), figure(found["worse"])]


def keys(page, selector, *presses, text=""):
    """Tab to a control, type over what it holds, and press some keys."""
    for _ in range(60):
        if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
            break
        page.keyboard.press("Tab")
    else:
        pytest.fail(f"Tab does not reach {selector}")
    if text:
        page.keyboard.press("Control+a")
        page.keyboard.insert_text(text)
    for key in presses:
        settled(page).keyboard.press(key)
    return settled(page)


def drag(page, start, end):
    page.mouse.move(*start.tolist())
    page.mouse.down()
    page.mouse.move(*end.tolist(), steps=4)
    page.mouse.up()
    return settled(page)


def open_scenario(page, label):
    page.focus("#open")
    settled(page).select_option("#open", label=label)
    return press(page, "Open")


def pick(page, route):
    press(page, "Change").select_option("#route-list", route)
    return settled(page)


def sketch(page):
    return tomllib.loads(downloaded(page, "Scenario").read_text())
