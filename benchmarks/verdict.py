"""``compare`` on the timetable, in CPU seconds, against a prepared skim of the median time."""

import functools
import statistics
import time

from benchmarks import cases
from benchmarks.process import run_transitnet
from transitnet import open_project

_CASE = "Porto Alegre, compare on the timetable"
_EDITS = {
    "frequency_factor": ('route = "T4"\nfrequency_factor = 2', "≤ 6"),
    "headway": ('route = "T11"\nheadway = 12', "≤ 12"),
}


def timetable_verdict(table, folder):
    """Each comparison starts from opening the project, and ends with its summary and its text."""
    path, options = cases.porto_alegre_with_streets(folder), {"date": cases.PORTO_ALEGRE_DATE}

    def study():
        return open_project(path).study(method="timetable", **options)

    def compare(plan):
        change = study().compare(plan, to="jobs", within=45, threads=1)
        return change.summary, str(change)

    prepared, skims = study(), {}
    for name in ("time_p50", "cost"):
        skim = functools.partial(prepared.skim, [name], threads=1)
        skim()
        skims[name] = statistics.median(_cpu(skim) for _ in range(3))
    table.measure(_CASE, "time_p50, prepared", unit := skims["time_p50"], " s")
    table.ratio(_CASE, "cost alone, prepared, against that", skims["cost"] / unit, "≤ 2")
    for name, (edit, target) in _EDITS.items():
        (plan := folder / f"{name}.toml").write_text(f'[[edit]]\naction = "change"\n{edit}\n')
        taken = _cpu(functools.partial(compare, plan))
        table.ratio(_CASE, f"one route's {name}, against that", taken / unit, target)
        flags = "--method=timetable", f"--date={options['date']}", "--to=jobs", "--within=45"
        peak = run_transitnet("compare", path, "base", plan, *flags).megabytes
        table.measure(_CASE, "  peak memory of the command", peak, " MB", "< 700")


def _cpu(task):
    start = time.process_time()
    task()
    return time.process_time() - start
