"""A planner's questions on Porto Alegre with its streets, against a skim of the same study."""

import itertools

import numpy as np

from benchmarks import cases
from benchmarks.timing import THREADS, interleaved
from transitnet import open_project


def by_transit(table, folder):
    _against_a_skim(table, folder, "transit")


def by_car(table, folder):
    _against_a_skim(table, folder, "car")


def _against_a_skim(table, folder, by):
    """The study is prepared once. Each isochrone starts from a new place."""
    project = open_project(cases.porto_alegre_with_streets(folder))
    study = project.study(by=by, date=cases.PORTO_ALEGRE_DATE, quickest=True)
    zones, case, work = project.zones, f"Porto Alegre by {by}", {"threads": THREADS}
    clinics = zones[zones.healthcare > 0]
    starts = itertools.cycle(zones.id[zones.population > 1000].sample(frac=1, random_state=0))
    tasks = {
        "skim": lambda: study.skim(["cost"], **work),
        "access": lambda: study.access("jobs", [30, 45], **work),
        "nearest": lambda: study.nearest(clinics, **work),
        "isochrones": lambda: study.isochrones(next(starts), [15, 30], **work),
    }
    first = {name: task() for name, task in tasks.items()}
    times, jobs = first["skim"]["cost"], zones.jobs.fillna(0).to_numpy()
    same = np.allclose(first["access"].to_frame().jobs_30, (times <= 30 * (1 + 3e-6)) @ jobs)
    table.check(case, "access, against a sum over the skim", bool(same))
    least = np.fmin.reduce(times[:, zones.healthcare > 0], axis=1)
    same = np.allclose(first["nearest"].to_frame().time, least[~np.isnan(least)], rtol=1e-5)
    table.check(case, "nearest, against the least of the skim", bool(same))
    seconds = interleaved(tasks)
    table.measure(case, "`cost` skim, quickest", skim := seconds.pop("skim"), " s")
    for name, taken in seconds.items():
        table.ratio(case, f"{name} against that", taken / skim, "≤ 2")
