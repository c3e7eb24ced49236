"""``--method timetable`` through the public API, in CPU seconds, against cafein."""

import functools
import statistics
import time

import numpy as np

import transitnet
from benchmarks import cases, synthetic
from benchmarks.process import run_transitnet
from benchmarks.table import Times

WALKS = {"walk_speed": 3.6, "walk_detour": 1, "access_radius": 1200, "transfer_radius": 1200}
"""Twenty minutes on the streets, as in cafein and R5."""
WINDOW, ONE_MINUTE = "07:00-09:00", "07:00-07:01"
FIVE = [f"time_p{percent}" for percent in (5, 25, 50, 75, 95)]
PARTS = ["cost", "time", "in_vehicle", "first_wait", "transfer_wait", "walk", "boardings"]
PARTS += ["distance", "served"]
_ROUNDS = 3
_SAMPLES = {WINDOW: (8, 72), ONE_MINUTE: (8, 1227)}
"""cafein is timed on so many origins, and scaled along the line through the two."""


def porto_alegre_timetable(table, folder):
    case, path = "Porto Alegre, timetable", folder / "porto_alegre_streets.gpkg"
    feeds = [cases.real(feed) for feed in cases.PORTO_ALEGRE_FEEDS]
    streets, zones = cases.real("osm/porto_alegre.osm.pbf"), cases.real(cases.PORTO_ALEGRE_ZONES)
    imported, project = _cpu(lambda: transitnet.import_network(path, *feeds, streets))
    project.set_zones(zones)
    run = functools.partial(_ours, path, date=cases.PORTO_ALEGRE_DATE, params=WALKS)
    ours = _measured(
        table,
        case,
        {
            "time_p50": lambda: run(["time_p50"]),
            "time_p50, one departure": lambda: run(["time_p50"], period=ONE_MINUTE),
            "five percentiles": lambda: run(FIVE),
            "cost with all its parts": lambda: run(PARTS),
            "  and fare": lambda: run([*PARTS, "fare"]),
            "time_p50, at most 2 transfers": lambda: run(
                ["time_p50"], params=WALKS | {"max_transfers": 2}
            ),
        },
    )
    for what, target in (("five percentiles", "≤ 1.5"), ("cost with all its parts", "≤ 5")):
        table.ratio(
            case, f"{what} against time_p50", ours[what].total / ours["time_p50"].total, target
        )
    day = run(["time_p50"], period="00:00-24:00")
    table.times(case, "time_p50, the whole day", 1, day)
    settings = [f"--set={name}={value}" for name, value in WALKS.items()]
    command = "skim", path, "--method=timetable", f"--date={cases.PORTO_ALEGRE_DATE}", *settings
    peak = run_transitnet(*command, "-o", folder / "timetable.omx").megabytes
    table.measure(case, "peak memory of the command, all the usual matrices", peak, " MB", "< 1000")

    try:
        peer = _Cafein(feeds, streets, project.zones)
    except ImportError as reason:
        table.say(case, f"cafein is left out: {reason}")
        return
    table.times(case, "reading the files: transitnet import", 1, Times(imported, 0))
    table.times(case, "reading the files: cafein, with its footpaths", 1, Times(peer.reading, 0))
    for period, own, target in (
        (WINDOW, "time_p50", "≥ 30"),
        (ONE_MINUTE, "time_p50, one departure", "≥ 20"),
    ):
        theirs = {router: peer.times(router, period) for router in ("raptor", "tbtr")}
        for router, times in theirs.items():
            table.times(case, f"cafein, {router}, {period}", 1, times)
        total, query = (
            min(getattr(each, it) for each in theirs.values()) for it in ("total", "query")
        )
        table.ratio(case, f"{own} against cafein's fastest", total / ours[own].total, target)
        table.ratio(case, "  with preparation left out of both", query / ours[own].query)
    table.note(
        "Timetable rows are CPU seconds. Our preparation opens the project and finds every walk; "
        "cafein's is its trip-based transfers, since it finds its walks as it reads the files. "
        f"Its window is scaled from {_SAMPLES[WINDOW][1]} origins. It fills blank times in another "
        "way and ignores pickup rules, so its results are not compared."
    )


def sao_paulo_timetable(table, folder):
    """All its service is headways, so five draws are pooled."""
    path = folder / "sao_paulo_timetable.gpkg"
    transitnet.import_network(path, cases.real("gtfs/sao_paulo.zip"))
    _alone(table, "São Paulo, timetable", path, date="2008-01-17")


def timetable_10x(table, folder):
    path = folder / "timetable_10x.gpkg"
    (tables := folder / "timetable_10x").mkdir()
    transitnet.import_network(path, synthetic.write_transit(tables, 8, 2_000))
    _alone(table, "Synthetic timetable 10×", path)


def _alone(table, case, path, **options):
    _ours(path, ["time_p50"], period=ONE_MINUTE, **options)
    table.times(case, "time_p50, 5 draws", 1, _ours(path, ["time_p50"], **options))
    listed = _ours(path, ["time_p50"], params={"draws": 0}, **options)
    table.times(case, "time_p50, as listed", 1, listed)


def _measured(table, case, tasks):
    """The round of each task whose total is the median, after one that loads the kernels."""
    rounds = [{name: task() for name, task in tasks.items()} for _ in range(1 + _ROUNDS)][1:]
    times = {}
    for name in tasks:
        middle = statistics.median_low(each[name].total for each in rounds)
        times[name] = next(each[name] for each in rounds if each[name].total == middle)
        table.times(case, name, 1, times[name])
    return times


def _ours(path, matrices, period=WINDOW, **options):
    """From opening the project. The query alone is the same skim again, on the prepared study."""

    def first():
        study = transitnet.open_project(path).study(method="timetable", period=period, **options)
        study.skim(matrices, threads=1)
        return study

    total, study = _cpu(first)
    query, _ = _cpu(lambda: study.skim(matrices, threads=1))
    return Times(max(total - query, 0), min(query, total))


def _cpu(task):
    start = time.process_time()
    result = task()
    return time.process_time() - start, result


class _Cafein:
    def __init__(self, feeds, streets, zones):
        import cafein

        self._matrix, self._zones = cafein.TravelTimeMatrix, zones[["id", "geometry"]]
        bare = {"trip_distances": False, "leg_geometries": False, "street_modes": ()}
        self.reading, self._network = _cpu(
            lambda: cafein.TransportNetwork.from_gtfs(feeds, osm_pbf=str(streets), **bare)
        )
        self._linking, _ = _cpu(
            lambda: self._network.compute_tbtr_transfers(cases.PORTO_ALEGRE_DATE)
        )

    def times(self, router, period):
        zones, (few, more) = self._zones, _SAMPLES[period]
        shuffled = np.random.default_rng(0).permutation(len(zones))
        query = functools.partial(
            self._matrix,
            self._network,
            destinations=zones,
            departure=f"{cases.PORTO_ALEGRE_DATE} {period[:5]}",
            departure_time_window=120 if period == WINDOW else None,
            router=router,
            max_walking_time=20,
            workers=1,
        )
        short, long = (
            _cpu(functools.partial(query, zones.iloc[shuffled[:count]]))[0] for count in (few, more)
        )
        each = (long - short) / (more - few)
        return Times(self._linking * (router == "tbtr"), long + each * (len(zones) - more))
