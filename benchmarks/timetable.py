"""``--method timetable`` through the public API, in CPU seconds, against cafein."""

import functools
import time

import numpy as np
import pandas as pd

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
_CASE, _STREETS = "Porto Alegre, timetable", "osm/porto_alegre.osm.pbf"
_SAMPLES = {WINDOW: (4, 44), ONE_MINUTE: (4, 404)}
"""cafein is timed on so many origins, and scaled along the line through the two."""


def porto_alegre_timetable(table, folder):
    path = cases.porto_alegre_with_streets(folder)
    run = functools.partial(_ours, path, date=cases.PORTO_ALEGRE_DATE, params=WALKS)
    run(["time_p50", "cost"], period=ONE_MINUTE)  # loads the kernels
    asked = {"time_p50": ["time_p50"], "five percentiles": FIVE, "cost with its parts": PARTS}
    rounds = [{what: run(names) for what, names in asked.items()} for _ in range(3)]
    ours = {what: _median(each[what] for each in rounds) for what in asked}
    for what, times in ours.items():
        table.times(_CASE, what, 1, times)
    for what, target in (("five percentiles", "≤ 1.5"), ("cost with its parts", "≤ 5")):
        ratio = ours[what].total / ours["time_p50"].total
        table.ratio(_CASE, f"{what} against time_p50", ratio, target)
    table.times(_CASE, "time_p50, the whole day", 1, run(["time_p50"], period="00:00-24:00"))
    settings = [f"--set={name}={value}" for name, value in WALKS.items()]
    command = "skim", path, "--method=timetable", f"--date={cases.PORTO_ALEGRE_DATE}", *settings
    for what, flags in (
        ("all 11 matrices", ()),
        ("time_p50", ("--matrices=time_p50",)),
        ("time_p50 between all stops, 11× the cells", ("--matrices=time_p50", "--between=nodes")),
    ):
        peak = run_transitnet(*command, *flags, "-o", folder / "timetable.omx").megabytes
        table.measure(_CASE, f"peak memory: {what}", peak, " MB", "< 1000")


def against_cafein(table, folder):
    path = cases.porto_alegre_with_streets(folder)
    project, options = transitnet.open_project(path), {"date": cases.PORTO_ALEGRE_DATE}
    try:
        peer = _Cafein(project.zones)
    except ImportError as reason:
        table.say(_CASE, f"cafein is left out: {reason}")
        return
    table.times(_CASE, "cafein reads the files and finds its walks", 1, Times(peer.reading, 0))
    options["params"] = WALKS
    for period, what, target in ((WINDOW, "time_p50", "≥ 30"), (ONE_MINUTE, "one minute", "≥ 20")):
        study = project.study(method="timetable", period=period, **options)
        cells = study.skim(["time_p50"]).to_frame().set_index(["origin", "destination"])
        ours = _median(_ours(path, ["time_p50"], period, **options) for _ in range(3))
        table.times(_CASE, f"{what}: transitnet", 1, ours)
        theirs = {router: peer.run(router, period) for router in ("raptor", "tbtr")}
        for router, (times, _) in theirs.items():
            table.times(_CASE, f"{what}: cafein, {router}", 1, times)
        fastest, minutes = min(theirs.values(), key=lambda each: each[0].total)
        table.ratio(_CASE, f"{what} against cafein's fastest", fastest.total / ours.total, target)
        again = _median(_another_date(study, day) for day in ("08", "09", "10"))
        table.ratio(_CASE, "  with the walks already found on both", fastest.total / again.total)
        apart = (cells["time_p50"] - minutes).abs().dropna()
        table.measure(_CASE, "  median difference from its cells", apart.median(), " min")
    table.note(
        "Timetable rows are CPU seconds. Our preparation opens the project and finds every walk. "
        "That of cafein is its trip-based transfers alone: reading the files is left out of the "
        f"ratio. Its queries are scaled from {_SAMPLES[WINDOW][1]} origins, or "
        f"{_SAMPLES[ONE_MINUTE][1]} for one minute. It fills blank times in another way, ignores "
        "pickup rules and has no board_slack, so its cells are near ours but not equal."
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
    _ours(path, ["time_p50"], ONE_MINUTE, params={"draws": 0, "max_time": 20}, **options)
    table.times(case, "time_p50, 5 draws", 1, _ours(path, ["time_p50"], **options))


def _median(runs):
    ordered = sorted(runs, key=lambda times: times.total)
    return ordered[len(ordered) // 2]


def _ours(path, matrices, period=WINDOW, **options):
    """From opening the project. A study keeps what its router prepares, which splits the time."""
    start = time.process_time()
    study = transitnet.open_project(path).study(method="timetable", period=period, **options)
    study._router.plan(matrices, 1)
    return Times(time.process_time() - start, _cpu(lambda: study.skim(matrices, threads=1))[0])


def _another_date(study, day):
    """A study that shares its walks with one already made, and nothing of the timetable."""
    other = study.replace(date=cases.PORTO_ALEGRE_DATE[:-2] + day)
    return Times(0, _cpu(lambda: other.skim(["time_p50"], threads=1))[0])


def _cpu(task):
    start = time.process_time()
    result = task()
    return time.process_time() - start, result


class _Cafein:
    def __init__(self, zones):
        import cafein

        self._matrix, self._zones = cafein.TravelTimeMatrix, zones[["id", "geometry"]]
        feeds, streets = list(map(cases.real, cases.PORTO_ALEGRE_FEEDS)), str(cases.real(_STREETS))
        bare = {"trip_distances": False, "leg_geometries": False, "street_modes": ()}
        self.reading, self._network = _cpu(
            lambda: cafein.TransportNetwork.from_gtfs(feeds, osm_pbf=streets, **bare)
        )
        self._linking, _ = _cpu(
            lambda: self._network.compute_tbtr_transfers(cases.PORTO_ALEGRE_DATE)
        )

    def run(self, router, period):
        """Its times, and the sampled pairs' minutes."""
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
            output_time_units="seconds",
            workers=1,
        )
        (short, _), (long, cells) = (
            _cpu(functools.partial(query, zones.iloc[shuffled[:count]])) for count in (few, more)
        )
        whole = long + (long - short) / (more - few) * (len(zones) - more)
        pairs = pd.MultiIndex.from_frame(cells.iloc[:, :2], names=["origin", "destination"])
        minutes = pd.Series(cells.iloc[:, 2].to_numpy() / 60, pairs)
        return Times(self._linking * (router == "tbtr"), whole), minutes
