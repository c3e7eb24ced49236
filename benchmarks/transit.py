"""Cost matrices of transit networks, against peers on the route-expanded graph."""

import itertools
from functools import partial

import h5py
import numpy as np
import pandas as pd

from benchmarks import cases, peers, synthetic
from benchmarks.bare import transit_graph
from benchmarks.contest import against, contest
from benchmarks.process import run_transitnet
from benchmarks.ratios import own_ratios
from benchmarks.skims import Skims
from benchmarks.timing import THREADS, interleaved, timed
from tests.inputs import CASES
from tests.oracles.gtfs import read_gtfs
from tests.oracles.places import read_zones
from tests.oracles.service import read_transit_tables
from transitnet import import_network, open_project, read_network
from transitnet.routers.methods import router_for

PEERS = {"path": (peers.SciPy, peers.AequilibraE), "strategies": (peers.AequilibraEStrategies,)}


def porto_alegre(table, folder):
    date, path = cases.PORTO_ALEGRE_DATE, cases.porto_alegre_project(folder)
    service = read_gtfs([cases.real(feed) for feed in cases.PORTO_ALEGRE_FEEDS], date)
    service.zones = read_zones(cases.real(cases.PORTO_ALEGRE_ZONES))
    for case, skims in _against_peers(table, "Porto Alegre", path, service, date=date).items():
        own_ratios(table, case, skims)


def quick_edits(table, folder):
    """New frequencies or weights in a prepared structure."""
    project = open_project(cases.porto_alegre_project(folder))
    study, steps = project.study(date=cases.PORTO_ALEGRE_DATE), itertools.count(1)
    edit = {"action": "change", "route": project.routes.id[5]}
    changes = {
        "the same": lambda step: {},
        "a new headway": lambda step: {"scenario": {"edit": [edit | {"headway": 5 + step}]}},
        "a new weight": lambda step: {"params": {"walk_weight": 2 + step}},
    }

    def skim(change):
        return study.replace(**change(next(steps) / 1000)).skim(["cost"], threads=THREADS)

    tasks = {name: partial(skim, change) for name, change in changes.items()}
    for task in tasks.values():
        task()
    seconds = interleaved(tasks)
    for name in list(changes)[1:]:
        what = f"{name} with its cost skim, against a skim of the prepared study"
        table.ratio("Porto Alegre", what, seconds[name] / seconds["the same"], "≤ 1.3")

    search = router_for(read_network(CASES / "mandl")._study()).repeated
    frequency = np.random.default_rng(0).uniform(0.05, 0.3, (1000, len(search.frequency)))
    search.under(frequency[0]).costs()
    seconds = interleaved({"": lambda: [search.under(each).costs(1) for each in frequency]})
    what = "new frequencies with their cost skim, through the inner interface"
    table.measure("Mandl", what, len(frequency) / seconds[""], " a second", "≥ 3000")


def crowding(table, folder):
    """Gravity trips on the buses, with 80 places each."""
    project = open_project(cases.porto_alegre_project(folder))
    study = project.study(
        date=cases.PORTO_ALEGRE_DATE, modes="bus", params={"vehicle_capacity": 80}
    )
    trips = study.distribute("population", "jobs", beta=0.04, main_part=True).trips
    trips = np.nan_to_num(trips) * (80_810 / np.nansum(trips))
    for method in PEERS:
        load = partial(study.replace(method=method).assign, trips, threads=THREADS)
        before, case = load(), f"Porto Alegre's buses, {method}"
        load(equilibrium=True, gap=0.9)
        plain = interleaved({"": load})[""]
        seconds, after = timed(partial(load, equilibrium=True, gap=1e-4))
        table.ratio(
            case, "crowding to a gap of 1e-4, against a plain load", seconds / plain, "≤ 30"
        )
        for what, loads in (("uncrowded", before), ("at equilibrium", after)):
            table.measure(
                case, f"  the highest load, {what}", loads.volumes["volume_capacity"].max()
            )


def homes_by_transit(table, folder):
    """The whole command, with the default matrices and walks along the streets.

    Some of its cells are checked against a small skim, which takes no short cut.
    """
    project, files = cases.porto_alegre_with_streets(folder), cases.porto_alegre_places(folder)
    date, out = cases.PORTO_ALEGRE_DATE, folder / "homes.omx"
    few = {count: pd.read_csv(path).head(100) for count, path in files.items()}
    for rows, columns, method in (
        (100_000, 15, "strategies"),
        (15, 100_000, "strategies"),
        (15, 100_000, "path"),
    ):
        study = open_project(project).study(date=date, method=method)
        small = study.skim(origins=few[rows], destinations=few[columns])["cost"]
        sides = "--origins", files[rows], "--destinations", files[columns]
        run = run_transitnet("skim", project, "--date", date, "--method", method, *sides, "-o", out)
        with h5py.File(out) as file:
            equal = np.allclose(file["data/cost"][:100, :100], small, rtol=1e-5, equal_nan=True)
        case, what = f"Porto Alegre, {method}", f"{rows:,} origins to {columns:,} destinations"
        table.measure(case, what, run.seconds, " s")
        table.measure(case, "  peak memory", run.megabytes, " MB", "< 1000")
        table.check(case, "  the costs of 100 of the places, skimmed alone", equal)


def few_to_many(table, folder):
    """The default matrices, each way between 15 places and 100,000."""
    project, files = cases.porto_alegre_with_streets(folder), cases.porto_alegre_places(folder)
    for method in ("strategies", "timetable"):

        def skim(rows, columns, method=method):
            study = open_project(project).study(date=cases.PORTO_ALEGRE_DATE, method=method)
            return study.skim(origins=files[rows], destinations=files[columns], threads=THREADS)

        skim(15, 15)
        there, back = timed(partial(skim, 15, 100_000))[0], timed(partial(skim, 100_000, 15))[0]
        case = f"Porto Alegre, {method}"
        table.measure(case, "15 origins to 100,000 destinations, in memory", there, " s")
        table.ratio(case, "  against the reverse", there / back, "≤ 1")


def sao_paulo(table, folder):
    _between_stations(table, folder, "São Paulo", "sao_paulo", "2008-01-17")


def new_york(table, folder):
    _between_stations(table, folder, "New York subway", "nyc_subway", "2018-07-10")


def transit_10x(table, folder):
    """About ten times the stops and calls of Porto Alegre."""
    _synthetic(table, folder, "Synthetic transit 10×", synthetic.write_transit(folder, 8, 2_000))


def transit_100x(table, folder):
    _synthetic(table, folder, "Synthetic transit 100×", synthetic.write_transit(folder, 25, 512))


def _between_stations(table, folder, case, name, date):
    feed, path = cases.real(f"gtfs/{name}.zip"), folder / f"{name}.gpkg"
    import_network(path, feed)
    _against_peers(table, case, path, read_gtfs([feed], date), date=date)


def _synthetic(table, folder, case, tables):
    import_network(path := folder / f"{case}.gpkg", tables)
    _against_peers(table, case, path, read_transit_tables(tables))


def _against_peers(table, city, path, service, **options):
    """Returns each method's skims, by the name of its case."""
    table.note("On transit, finding the peers' walks and building their graph is not timed.")
    methods = {each: Skims(path, "boarding_penalty", method=each, **options) for each in PEERS}
    ids = methods["path"].prepared().ids
    calls = [stop for line in service.lines for stop in line.stops]
    table.say(city, f"**{len(set(calls)):,} stops, {len(calls):,} calls, {len(ids):,} centroids**")
    graph = transit_graph(service, ids)
    for method, theirs in (("path", graph.with_single_waits()), ("strategies", graph)):
        case, skims = f"{city}, {method}", methods[method]
        costs = skims.first()["cost"]
        against(table, case, *contest(table, case, theirs, PEERS[method], costs, skims.tasks()))
    return {f"{city}, {method}": skims for method, skims in methods.items()}
