"""Import speed and memory: ``python -m benchmarks.imports [--most MILLIONS]``.

Each import is the whole command, in a process of its own.
"""

import argparse
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np

from benchmarks.process import run_transitnet
from benchmarks.timing import interleaved
from tests.inputs import DATA

CALLS_A_TRIP, TRIPS_A_ROUTE, TIMINGS_A_ROUTE, STOPS_A_ROUTE = 25, 200, 20, 15


def timed_import(folder, *files, repeats=3):
    runs = []
    for _ in range(repeats):
        runs.append(run_transitnet("import", folder / "project.gpkg", *files))
        (folder / "project.gpkg").unlink()
    return sorted(runs)[repeats // 2]


def write_feed(path, stop_times):
    """A zipped feed whose trips have a dwell and a time at every call.

    Each route has several timings, as running times differ through the day.
    """
    chance = np.random.default_rng(1)
    routes = stop_times // (CALLS_A_TRIP * TRIPS_A_ROUTE)
    stops = chance.uniform((9, 49), (11, 51), (routes * STOPS_A_ROUTE, 2))
    clock = [f"{t // 3600:02d}:{t // 60 % 60:02d}:{t % 60:02d}" for t in range(30 * 3600)]
    tables = {
        "agency": ["agency_name,agency_url,agency_timezone", "A,https://example.org,UTC"],
        "calendar_dates": ["service_id,date,exception_type", "s,20260302,1"],
        "stops": ["stop_id,stop_name,stop_lon,stop_lat"]
        + [f"{n},Stop {n},{x:.6f},{y:.6f}" for n, (x, y) in enumerate(stops)],
        "routes": ["route_id,route_type"] + [f"{route},3" for route in range(routes)],
        "trips": ["route_id,service_id,trip_id"]
        + [f"{r},s,trip-{r}-{trip}" for r in range(routes) for trip in range(TRIPS_A_ROUTE)],
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, lines in tables.items():
            archive.writestr(f"{name}.txt", "\n".join(lines) + "\n")
        with archive.open("stop_times.txt", "w", force_zip64=True) as stream:
            stream.write(b"trip_id,arrival_time,departure_time,stop_id,stop_sequence\n")
            for route in range(routes):
                called = chance.choice(len(stops), CALLS_A_TRIP, replace=False).tolist()
                timings = chance.integers(40, 180, (TIMINGS_A_ROUTE, CALLS_A_TRIP)).cumsum(axis=1)
                starts = np.sort(chance.integers(5 * 60, 24 * 60, TRIPS_A_ROUTE)) * 60
                times = timings.repeat(TRIPS_A_ROUTE // TIMINGS_A_ROUTE, axis=0) + starts[:, None]
                lines = (
                    f"trip-{route}-{trip},{clock[arrival]},{clock[arrival + 15]},{stop},{call}\n"
                    for trip, arrivals in enumerate(times.tolist())
                    for call, (stop, arrival) in enumerate(zip(called, arrivals, strict=True))
                )
                stream.write("".join(lines).encode())


def timetables(folder, most):
    print(f"{'GTFS import':<28}{'seconds':>9}{'a million':>11}{'peak MB':>9}")
    feeds = [DATA / "gtfs" / f"porto_alegre_{mode}.zip" for mode in ("bus", "rail")]
    if all(feed.exists() for feed in feeds):
        seconds, peak = timed_import(folder, *feeds)
        print(f"{'Porto Alegre, two feeds':<28}{seconds:>9.2f}{'':>11}{peak:>9.0f}")
    for millions in (each for each in (1, 5, 10, 20) if each <= most):
        write_feed(folder / "feed.zip", millions * 1_000_000)
        repeats = 3 if millions == 1 else 1
        seconds, peak = timed_import(folder, folder / "feed.zip", repeats=repeats)
        name = f"{millions} million stop times"
        print(f"{name:<28}{seconds:>9.2f}{seconds / millions:>11.2f}{peak:>9.0f}", flush=True)


def streets(folder):
    """Both read the same XML file of highways.

    OSMnx makes one graph in memory. We simplify and store three: for cars, bicycles and walkers.
    """
    extract = DATA / "osm" / "porto_alegre.osm.pbf"
    try:
        import osmium
        import osmnx
    except ImportError as error:
        print(f"Streets: left out, for {error.name} is not installed")
        return
    if not extract.exists():
        print(f"Streets: left out, for there is no {extract}")
        return
    from transitnet import import_network

    xml = folder / "streets.osm"
    with osmium.BackReferenceWriter(xml, ref_src=extract, remove_tags=False) as writer:
        ways = osmium.FileProcessor(extract, osmium.osm.WAY)
        for way in ways.with_filter(osmium.filter.KeyFilter("highway")):
            writer.add_way(way)

    def ours(path):
        (folder / "streets.gpkg").unlink(missing_ok=True)
        import_network(folder / "streets.gpkg", path, profile="walk")

    def theirs():
        osmnx.graph_from_xml(xml, bidirectional=True, simplify=False, retain_all=True)

    runs = {
        "OSMnx, XML to a graph": theirs,
        "ours, XML to a project": lambda: ours(xml),
        "ours, PBF to a project": lambda: ours(extract),
    }
    with warnings.catch_warnings(action="ignore"):
        medians = interleaved(runs)
    print(f"\n{'Porto Alegre streets':<28}{'seconds':>9}{'x OSMnx':>11}")
    for name, seconds in medians.items():
        print(f"{name:<28}{seconds:>9.2f}{next(iter(medians.values())) / seconds:>11.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most", type=int, default=20, help="millions of stop times")
    with tempfile.TemporaryDirectory() as scratch:
        timetables(Path(scratch), parser.parse_args().most)
        streets(Path(scratch))
