"""Counting a day's service, against skims of the same study."""

import numpy as np

from benchmarks import cases
from benchmarks.timing import THREADS, interleaved
from transitnet import open_project


def porto_alegre_service(table, folder):
    """Each call counts afresh, with coverage, and gives all that ``--json`` prints."""
    study = open_project(cases.porto_alegre_project(folder)).study(date=cases.PORTO_ALEGRE_DATE)
    tasks = {
        "skim": lambda: study.skim(["cost"], threads=THREADS),
        "service": lambda: study.service(weight="population").summary,
    }
    _, found = (task() for task in tasks.values())
    hours, seconds = found["totals"]["by_mode"]["bus"]["vehicle_hours"], interleaved(tasks)
    table.check("Porto Alegre", f"service: {hours:,.0f} bus-hours", abs(hours / 6875 - 1) < 0.01)
    ratio = seconds["service"] / seconds["skim"]
    table.ratio("Porto Alegre", "service, in prepared cost skims", ratio, "≤ 3")


def all_routes_edited(table, folder):
    """A new headway and speed for every route, in an edit each, against a project's first skim."""
    path, date = cases.porto_alegre_project(folder), cases.PORTO_ALEGRE_DATE
    edit = {"action": "change", "headway": 12, "speed_factor": 1.1}
    edits = {"edit": [edit | {"route": route} for route in open_project(path).routes.id]}

    def first_skim(**options):
        return open_project(path).study(date=date, **options).skim(threads=THREADS)

    tasks = {"plain": first_skim, "edited": lambda: first_skim(scenario=edits)}
    before, after = (task()["in_vehicle"] for task in tasks.values())
    seconds = interleaved(tasks)
    table.check("Porto Alegre", "every route 10% faster", np.nanmedian(after / before) < 0.95)
    what = f"editing all {len(edits['edit'])} routes, with the first skim, in first skims"
    table.ratio("Porto Alegre", what, seconds["edited"] / seconds["plain"], "< 2")
