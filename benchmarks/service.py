"""Counting a day's service, against skims of the same study."""

from functools import partial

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
    """An edit for every route, with the skim that follows, against a project's first skim."""
    path, date = cases.porto_alegre_project(folder), cases.PORTO_ALEGRE_DATE
    routes = list(open_project(path).routes.id)

    def first_skim(**keys):
        edits = [{"action": "change", "route": route} | keys for route in routes]
        study = open_project(path).study(date=date, scenario={"edit": edits} if keys else None)
        return study.skim(threads=THREADS)

    changes = {"": {}, "a headway": {"headway": 12}, "a speed": {"speed_factor": 1.1}}
    tasks = {name: partial(first_skim, **keys) for name, keys in changes.items()}
    before, _, after = (task()["in_vehicle"] for task in tasks.values())
    table.check(
        "Porto Alegre", "faster routes shorten rides", np.nanmean(after) < np.nanmean(before)
    )
    seconds = interleaved(tasks)
    for name in list(changes)[1:]:
        what = f"{name} for each of {len(routes)} routes, with its skim, in first skims"
        table.ratio("Porto Alegre", what, seconds[name] / seconds[""], "< 2")
