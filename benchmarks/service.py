"""Counting a day's service, against skims of the same study."""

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
